package directory

import (
	"regexp"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

var countryPattern = regexp.MustCompile(`^([A-Z]{2}|\d{3})$`)

// Country is an ISO 3166-1 code. The EBSM description's sample has AT, while the
// EDM's list of countries is keyed by number, so both are taken.
type Country struct{ field.Text }

// Parse implements field.Type.
func (Country) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if code := strings.ToUpper(text); countryPattern.MatchString(code) {
		return code, i18n.Text{}
	}
	return "", i18n.T("„%s“ ist kein Ländercode. Schreiben Sie zwei Buchstaben, etwa AT.",
		"“%s” is not a country code. Write two letters, such as AT.").With(field.Excerpt(text))
}
