package tdb

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Money is the type of an amount in euros (table 11).
func Money() field.Decimal { return field.Decimal{Digits: 9, Scale: 2, Fixed: true, Unit: "€"} }

// The statuses that the rules name (table 11).
const (
	Granted   = "gewaehrt"
	reclaimed = "zurueckgefordert"
	Settled   = "abgerechnet"
)

// Statuses returns the six stages of a case.
func Statuses() field.Enum {
	return field.Enum{
		{Value: "beantragt", Label: i18n.T("beantragt", "applied for")},
		{Value: Granted, Label: i18n.T("gewährt", "granted")},
		{Value: "abgelehnt_eingestellt", Label: i18n.T("abgelehnt/eingestellt", "refused/discontinued")},
		{Value: "zurueckgezogen", Label: i18n.T("zurückgezogen", "withdrawn")},
		{Value: reclaimed, Label: i18n.T("zurückgefordert", "reclaimed")},
		{Value: Settled, Label: i18n.T("abgerechnet", "settled")},
	}
}

// Payable reports whether a case's status allows payments (1.2).
func Payable(v field.Values) bool {
	status := v.Get("status.value")
	return status == Granted || status == reclaimed || status == Settled
}

// verbatim shows a value as it is stored.
type verbatim struct{}

func (verbatim) Show(v field.Value, _ i18n.Lang) string { return v.Text }

// OKZ is the type of an Organisationskennzeichen. With Patterns it is a list of them, each of which may end in *.
type OKZ struct {
	verbatim
	Patterns bool
}

var okzForm = regexp.MustCompile(`^[0-9a-zA-Z_À-ÿ-]{1,50}$`)

// Parse implements field.Type.
func (t OKZ) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if !t.Patterns {
		if !okzForm.MatchString(text) {
			return "", i18n.T("„%s“ ist kein OKZ. Erlaubt sind bis zu 50 Buchstaben, Ziffern, _ und -, etwa XFN-261480f.",
				"“%s” is not an OKZ. It has up to 50 letters, digits, _ and -, such as XFN-261480f.").With(field.Excerpt(text))
		}
		return text, i18n.Text{}
	}
	patterns := Split(text)
	for _, pattern := range patterns {
		if pattern != "*" && !okzForm.MatchString(strings.TrimSuffix(pattern, "*")) {
			return "", i18n.T("„%s“ ist kein OKZ. Erlaubt sind Buchstaben, Ziffern, _ und -, ein * nur am Ende, etwa L6-BH*.",
				"“%s” is not an OKZ. Use letters, digits, _ and -, and a * only at the end, as in L6-BH*.").With(field.Excerpt(pattern))
		}
	}
	return strings.Join(patterns, ", "), i18n.Text{}
}

// Split returns the entries of a list that commas, semicolons or spaces separate.
func Split(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}

// programmeID is a LeistungsangebotID.
type programmeID struct{ verbatim }

func (programmeID) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if len(text) > 7 || !checkdigit.Digits(text) {
		return "", i18n.T("„%s“ ist keine Leistungsangebots-ID aus sieben Ziffern.", "“%s” is not a programme id of seven digits.").With(field.Excerpt(text))
	}
	return text, i18n.Text{}
}

// subjectList is the codes of a case's subjects.
type subjectList struct{ verbatim }

const maxSubjects = 100

var codeForm = regexp.MustCompile(`^[A-Z][0-9A-Z_-]{0,49}$`)

func (subjectList) Parse(text string, _ field.Notation) (string, i18n.Text) {
	var codes []string
	for _, code := range Split(text) {
		if !codeForm.MatchString(code) || len(codes) == maxSubjects {
			return "", i18n.T("„%s“ passt nicht: Erlaubt sind bis zu 100 Codes wie F0024Q0001.",
				"“%s” does not fit: up to 100 codes such as F0024Q0001 are allowed.").With(field.Excerpt(code))
		}
		if !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return strings.Join(codes, ", "), i18n.Text{}
}

// vbpk is an encrypted sector-specific personal identifier (table 22).
type vbpk struct{}

const vbpkLength = 172

func (vbpk) Parse(text string, _ field.Notation) (string, i18n.Text) {
	text = strings.Join(strings.Fields(text), "") // mail and XML wrap it
	if len(text) != vbpkLength || strings.ContainsFunc(text, func(r rune) bool { return !isPlain(r) && !strings.ContainsRune("+/=", r) }) {
		return "", i18n.T("Ein vbPK besteht aus 172 Buchstaben, Ziffern, +, / und =; hier stehen %d Zeichen. Bitte fügen Sie es vollständig ein.",
			"A vbPK consists of 172 letters, digits, +, / and =; there are %d characters here. Please paste all of it.").With(len([]rune(text)))
	}
	return text, i18n.Text{}
}

// Show gives enough to tell two apart.
func (vbpk) Show(v field.Value, _ i18n.Lang) string { return v.Text[:min(len(v.Text), 16)] + "…" }

func (vbpk) Edit(v field.Value, _ i18n.Lang) string { return v.Text }

func isPlain(r rune) bool {
	return r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
}

// bound is one end of a period: a year, a month or a day, as 2026, 2026-03 or 2026-03-05.
type bound struct{}

var (
	yearForm      = regexp.MustCompile(`^(19|2\d)\d\d$`)
	monthYearForm = regexp.MustCompile(`^(\d\d?)[./-](\d{4})$|^(\d{4})-(\d\d?)$`)
)

// IsDate tells readers of tables that a cell may hold a date.
func (bound) IsDate() {}

func (bound) Parse(text string, n field.Notation) (string, i18n.Text) {
	if yearForm.MatchString(text) {
		return text, i18n.Text{}
	}
	if parts := monthYearForm.FindStringSubmatch(text); parts != nil {
		year, _ := strconv.Atoi(parts[2] + parts[3])
		month, _ := strconv.Atoi(parts[1] + parts[4])
		if first, ok := civil.NewDate(year, month, 1); ok {
			return string(first[:len("2026-03")]), i18n.Text{}
		}
		return "", i18n.T("Den Monat „%s“ gibt es nicht.", "There is no such month as “%s”.").With(text)
	}
	if _, err := civil.Parse(text, n.Order); errors.Is(err, civil.ErrSyntax) {
		return "", i18n.T("„%s“ ist kein Jahr, Monat oder Tag. Schreiben Sie etwa 2026, 03.2026 oder 05.03.2026.",
			"“%s” is not a year, month or day. Write 2026, 2026-03 or 2026-03-05, for example.").With(field.Excerpt(text))
	}
	return field.Date{}.Parse(text, n)
}

func (bound) Show(v field.Value, l i18n.Lang) string {
	if unitOf(v.Text) == "Monat" && l == i18n.DE {
		return fmt.Sprintf("%s.%s", v.Text[5:], v.Text[:4])
	}
	return civil.Date(v.Text).In(l)
}

// unitOf returns how the elements of a period with this bound begin.
func unitOf(bound string) string {
	switch len(bound) {
	case len("2026"):
		return "Jahr"
	case len("2026-03"):
		return "Monat"
	}
	return "Tag"
}
