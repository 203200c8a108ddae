// Package checkdigit verifies the check digits of official numbers.
package checkdigit

// GS1 reports whether s is a 13-digit GLN or GTIN with the right last digit.
func GS1(s string) bool {
	return Shaped(s) && s == WithGS1(s[:12])
}

// Shaped reports whether s has the 13 digits of a GLN or GTIN, whatever the last one is.
func Shaped(s string) bool { return len(s) == 13 && Digits(s) }

// WithGS1 appends the GS1 check digit to twelve digits.
func WithGS1(digits string) string {
	sum := 0
	for i := range len(digits) {
		sum += int(digits[i]-'0') * (1 + i%2*2)
	}
	return digits + string("0987654321"[sum%10])
}

// Digits reports whether s is one or more ASCII digits.
func Digits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}
