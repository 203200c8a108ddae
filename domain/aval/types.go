package aval

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// moment is a point in time. People write it in Vienna's time; it is kept as RFC 3339 in UTC (4.2).
type moment struct {
	// end makes a day without a time mean its last minute instead of its first.
	end bool
}

var dayAndTime = regexp.MustCompile(`^(.+?),?[ T]+([01]?\d|2[0-3]):([0-5]\d)(?: Uhr)?$`)

func (m moment) Parse(text string, n field.Notation) (string, i18n.Text) {
	if canonical, ok := instant(text); ok {
		return canonical, i18n.Text{}
	}
	day, hour, minute := text, 0, 0
	if parts := dayAndTime.FindStringSubmatch(text); parts != nil {
		day = parts[1]
		hour, _ = strconv.Atoi(parts[2])
		minute, _ = strconv.Atoi(parts[3])
	} else if m.end {
		hour, minute = 23, 59
	}
	date, err := civil.Parse(day, n.Order)
	if err != nil {
		return "", i18n.T("„%s“ ist kein Zeitpunkt. Schreiben Sie TT.MM.JJJJ oder TT.MM.JJJJ hh:mm.",
			"“%s” is not a date or time. Write YYYY-MM-DD or YYYY-MM-DD hh:mm.").With(field.Excerpt(text))
	}
	year, month, dayOfMonth := date.Time().Date()
	t := time.Date(year, month, dayOfMonth, hour, minute, 0, 0, civil.Vienna())
	if t.Hour() != hour {
		return "", i18n.T("„%s“ entfällt durch die Umstellung auf Sommerzeit. Bitte wählen Sie eine andere Uhrzeit.",
			"“%s” is skipped by the change to summer time. Please choose another time.").With(text)
	}
	return Stamp(t), i18n.Text{}
}

func (moment) Show(v field.Value, l i18n.Lang) string {
	t, _ := time.Parse(time.RFC3339, v.Text)
	return civil.Moment(t).In(l)
}

// Stamp returns a time as a field holds it.
func Stamp(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

// TimeAt returns the time in a field, or the zero time.
func TimeAt(v field.Values, path string) time.Time {
	t, _ := time.Parse(time.RFC3339, v.Get(path))
	return t
}

func instant(text string) (canonical string, ok bool) {
	t, err := time.Parse(time.RFC3339, strings.ToUpper(text))
	return Stamp(t), err == nil && t.UTC().Year() >= 1 && t.UTC().Year() <= 9999
}

// count is a whole number that fits the API's int32.
type count struct{}

func (count) Parse(text string, _ field.Notation) (string, i18n.Text) {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return "", i18n.T("„%s“ ist keine Anzahl. Schreiben Sie eine ganze Zahl ab 0.",
			"“%s” is not a count. Write a whole number from 0.").With(field.Excerpt(text))
	}
	return strconv.FormatUint(n, 10), i18n.Text{}
}

func (count) Show(v field.Value, _ i18n.Lang) string { return v.Text }

// shaped is text of a fixed shape, in capitals.
type shaped struct{ pattern, example string }

func (s shaped) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if upper := strings.ToUpper(text); regexp.MustCompile(`^` + s.pattern + `$`).MatchString(upper) {
		return upper, i18n.Text{}
	}
	return "", i18n.T("„%s“ hat nicht die nötige Form. Schreiben Sie zum Beispiel %s.",
		"“%s” does not have the form that is needed. Write %s, for example.").With(field.Excerpt(text), s.example)
}

func (shaped) Show(v field.Value, _ i18n.Lang) string { return v.Text }

// identifier is a UUID.
type identifier struct{}

var uuidPattern = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

func (identifier) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if !uuidPattern.MatchString(text) {
		return "", i18n.T("„%s“ ist keine UUID.", "“%s” is not a UUID.").With(field.Excerpt(text))
	}
	return text, i18n.Text{}
}

func (identifier) Show(v field.Value, _ i18n.Lang) string { return v.Text }
