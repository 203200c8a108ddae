package ebsm

import (
	"regexp"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

var (
	countryPattern = regexp.MustCompile(`^([A-Z]{2}|\d{3})$`)
	yearPattern    = regexp.MustCompile(`^(?:20)?(\d\d)$`)
)

// country is an ISO 3166-1 code. The description's sample has AT, while the
// EDM's list of countries is keyed by number, so both are taken.
type country struct{ field.Text }

func (country) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if code := strings.ToUpper(text); countryPattern.MatchString(code) {
		return code, i18n.Text{}
	}
	return "", i18n.T("„%s“ ist kein Ländercode. Schreiben Sie zwei Buchstaben, etwa AT.",
		"“%s” is not a country code. Write two letters, such as AT.").With(field.Excerpt(text))
}

// year is the two digits in a note's number.
type year struct{ field.Text }

func (year) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if len(text) == 1 { // a spreadsheet drops the zero of 09
		text = "0" + text
	}
	if m := yearPattern.FindStringSubmatch(text); m != nil {
		return m[1], i18n.Text{}
	}
	return "", i18n.T("„%s“ ist keine Jahreszahl. Schreiben Sie zwei Ziffern, etwa 26.",
		"“%s” is not a year. Write two digits, such as 26.").With(field.Excerpt(text))
}
