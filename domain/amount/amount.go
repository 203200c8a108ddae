// Package amount reads and writes exact decimals as people do.
package amount

import (
	"errors"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/i18n"
)

// Mark is a decimal mark. The zero Mark means that it is not known.
type Mark byte

// The decimal marks.
const (
	Comma Mark = ','
	Point Mark = '.'
)

// Other returns the mark that groups thousands where m marks decimals.
func (m Mark) Other() Mark {
	if m == Comma {
		return Point
	}
	return Comma
}

// The ways in which Parse fails.
var (
	ErrSyntax    = errors.New("not a number")
	ErrAmbiguous = errors.New("the separator could mark decimals or thousands")
)

var (
	eitherWay = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	withComma = regexp.MustCompile(`^(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}( \d{3})+)(,\d+)?$`)
	withPoint = regexp.MustCompile(`^(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d{0,2}( \d{3})+)(\.\d+)?$`)
	blanks    = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "\u2212", "-", "–", "-")
)

const maxLength = 40

// Parse reads 1.240,5 and 1240.5 alike. Only a number such as 1.234, which
// can be read both ways, needs mark; without it, it is ErrAmbiguous.
func Parse(text string, mark Mark) (decimal.Decimal, error) {
	digits, negative := unsigned(text)
	if !eitherWay.MatchString(digits) {
		mark = Comma
		if !withComma.MatchString(digits) {
			mark = Point
		}
		if digits == "" || len(digits) > maxLength || mark == Point && !withPoint.MatchString(digits) {
			return decimal.Zero, ErrSyntax
		}
	}
	if mark == 0 {
		return decimal.Zero, ErrAmbiguous
	}
	digits = strings.ReplaceAll(digits, string(mark.Other()), "")
	digits = strings.ReplaceAll(digits, " ", "")
	d, err := decimal.NewFromString("0" + strings.Replace(digits, ",", ".", 1))
	if err != nil {
		return decimal.Zero, ErrSyntax
	}
	if negative {
		d = d.Neg()
	}
	return d, nil
}

// MarkOf returns the decimal mark that a number proves by itself, if any.
func MarkOf(text string) Mark {
	digits, _ := unsigned(text)
	switch comma, point := withComma.MatchString(digits), withPoint.MatchString(digits); {
	case comma == point:
		return 0
	case comma:
		return Comma
	}
	return Point
}

func unsigned(text string) (digits string, negative bool) {
	text = strings.TrimSpace(blanks.Replace(text))
	if whole := strings.TrimRight(text, "-"); whole != text && (strings.HasSuffix(whole, ",") || strings.HasSuffix(whole, ".")) {
		text = whole + "00" // a dash for no cents
	}
	// Accounting programs put the minus last, or the number in brackets.
	for _, sign := range [][2]string{{"-", ""}, {"", "-"}, {"(", ")"}} {
		if len(text) > 1 && strings.HasPrefix(text, sign[0]) && strings.HasSuffix(text, sign[1]) {
			return strings.TrimSpace(text[len(sign[0]) : len(text)-len(sign[1])]), true
		}
	}
	return strings.TrimPrefix(text, "+"), false
}

// Format writes d with grouped thousands and at least minScale decimals.
func Format(d decimal.Decimal, minScale int, l i18n.Lang) string {
	mark := MarkIn(l)
	whole, fraction, _ := strings.Cut(d.Abs().String(), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + string(mark.Other()) + whole[i:]
	}
	if fraction += strings.Repeat("0", max(0, minScale-len(fraction))); fraction != "" {
		whole += string(mark) + fraction
	}
	if d.IsNegative() {
		return "-" + whole
	}
	return whole
}

// MarkIn returns the decimal mark of a language.
func MarkIn(l i18n.Lang) Mark {
	if l == i18n.EN {
		return Point
	}
	return Comma
}
