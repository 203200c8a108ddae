package checkdigit

import (
	"strconv"
	"strings"
)

// Luhn reports whether s is digits whose last is their Luhn check digit.
func Luhn(s string) bool {
	sum := 0
	for i := range len(s) {
		digit := int(s[len(s)-1-i] - '0')
		if i%2 == 1 {
			digit = digit*2%10 + digit/5
		}
		sum += digit
	}
	return Digits(s) && sum%10 == 0
}

// CompanyRegister reports whether s is a Firmenbuchnummer, such as 261480f, with the right letter.
func CompanyRegister(s string) bool {
	const letters = "abdfghikmpstvwxyz"
	if len(s) < 2 || !Digits(s[:len(s)-1]) {
		return false
	}
	number, err := strconv.Atoi(s[:len(s)-1])
	return err == nil && letters[number%len(letters)] == s[len(s)-1]
}

// Mod3736 reports whether s is digits and capitals that end in their ISO 7064 MOD 37,36 check character.
func Mod3736(s string) bool {
	const alphabet, modulus = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", 36
	product, sum := modulus, 0
	for _, r := range s {
		value := strings.IndexRune(alphabet, r)
		if value < 0 {
			return false
		}
		sum = (product+value-1)%modulus + 1
		product = sum * 2 % (modulus + 1)
	}
	return sum == 1
}
