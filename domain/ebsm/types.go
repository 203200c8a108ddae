package ebsm

import (
	"regexp"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

var (
	yearPattern    = regexp.MustCompile(`^(?:20)?(\d\d)$`)
	writtenPattern = regexp.MustCompile(`^(.*\S) */ *(?:20)?(\d\d)$`)
)

// reference is another note's serial and year. People write 17/26, and the wire has 1726.
type reference struct{}

func (reference) Parse(text string, n field.Notation) (string, i18n.Text) {
	// A slash in XML or JSON is part of the serial, and must survive (Vorgabe 6).
	if m := writtenPattern.FindStringSubmatch(text); m != nil && n != field.Machine() {
		text = m[1] + m[2]
	}
	if _, year := splitID(text); year == "" {
		return "", i18n.T("„%s“ ist keine Begleitscheinnummer. Schreiben Sie laufende Nummer und Jahr, etwa 17/26.",
			"“%s” is not a note's number. Write serial and year, such as 17/26.").With(field.Excerpt(text))
	}
	return field.Text{Max: maxID}.Parse(text, n)
}

func (reference) Show(v field.Value, _ i18n.Lang) string {
	serial, year := splitID(v.Text)
	return serial + "/" + year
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
