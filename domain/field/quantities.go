package field

import (
	"errors"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
)

// Decimal is an exact number with at most Digits before the decimal mark and
// Scale after it.
type Decimal struct {
	Digits, Scale int
	// Fixed shows all the decimals, as is usual for money.
	Fixed bool
	Unit  string
}

// Bare returns text without the unit that may stand before or after the number.
func (d Decimal) Bare(text string) string {
	units := []string{d.Unit}
	if d.Unit == "€" {
		units = append(units, "EUR")
	}
	for _, unit := range units {
		text = strings.Replace(text, unit, "", 1)
	}
	return text
}

// Parse takes either decimal mark, grouped thousands and the field's unit.
func (d Decimal) Parse(text string, n Notation) (string, i18n.Text) {
	bare := d.Bare(text)
	mark := n.Mark
	// In a form, the language's own mark is certain. The other one can only
	// be grouping thousands if the field has no third decimal.
	if own := amount.MarkIn(n.Lang); n.Lang != "" && (d.Scale < 3 || strings.Contains(bare, string(own))) {
		mark = own
	}
	value, err := amount.Parse(bare, mark)
	switch {
	case errors.Is(err, amount.ErrAmbiguous):
		bare = strings.TrimSpace(bare)
		whole := strings.NewReplacer(".", "", ",", "").Replace(bare)
		return "", i18n.T(
			"„%s“ ist mehrdeutig: Tausender oder Nachkommastellen? Schreiben Sie %s oder %s0.",
			"“%s” is ambiguous: thousands or decimals? Write %s or %s0.").
			With(text, whole, i18n.T(strings.Replace(bare, ".", ",", 1), strings.Replace(bare, ",", ".", 1)))
	case err != nil:
		return "", i18n.T("„%s“ ist keine Zahl. Schreiben Sie zum Beispiel 1.240,5.",
			"“%s” is not a number. Write 1,240.5, for example.").With(Excerpt(text))
	case !value.Equal(value.Truncate(int32(d.Scale))): //nolint:gosec // a scale is a small constant
		return "", i18n.T("„%s“ hat mehr als %d Nachkommastellen. Bitte runden Sie.",
			"“%s” has more than %d decimals. Please round it.").With(text, d.Scale)
	case len(value.Abs().Truncate(0).String()) > d.Digits:
		return "", i18n.T("„%s“ hat mehr als %d Stellen vor dem Komma. Bitte prüfen Sie die Zahl.",
			"“%s” has more than %d digits before the decimal point. Please check it.").With(text, d.Digits)
	}
	return value.String(), i18n.Text{}
}

// Format writes a number with the field's decimals and unit.
func (d Decimal) Format(value decimal.Decimal) i18n.Text {
	unit := ""
	if d.Unit != "" {
		unit = "\u00a0" + d.Unit
	}
	return i18n.T(amount.Format(value, d.minScale(), i18n.DE)+unit, amount.Format(value, d.minScale(), i18n.EN)+unit)
}

// Show writes the number with its unit.
func (d Decimal) Show(v Value, l i18n.Lang) string {
	value, _ := decimal.NewFromString(v.Text)
	return d.Format(value).In(l)
}

// Edit leaves out the grouping, with which 1.240 would be ambiguous.
func (d Decimal) Edit(v Value, l i18n.Lang) string {
	value, _ := decimal.NewFromString(v.Text)
	return strings.ReplaceAll(amount.Format(value, d.minScale(), l), string(amount.MarkIn(l).Other()), "")
}

func (d Decimal) minScale() int {
	if d.Fixed {
		return d.Scale
	}
	return 0
}

// Date is a calendar day.
type Date struct{}

// Parse takes every form that civil.Parse does.
func (Date) Parse(text string, n Notation) (string, i18n.Text) {
	d, err := civil.Parse(text, n.Order)
	switch {
	case errors.Is(err, civil.ErrNoSuchDay):
		return "", i18n.T("Den Tag „%s“ gibt es nicht. Bitte prüfen Sie das Datum.",
			"There is no such day as “%s”. Please check the date.").With(text)
	case errors.Is(err, civil.ErrAmbiguous):
		return "", i18n.T("„%s“ ist mehrdeutig: Tag oder Monat zuerst? Schreiben Sie TT.MM.JJJJ.",
			"“%s” is ambiguous: day or month first? Write YYYY-MM-DD.").With(text)
	case err != nil:
		return "", i18n.T("„%s“ ist kein Datum. Schreiben Sie TT.MM.JJJJ, ohne Uhrzeit.",
			"“%s” is not a date. Write YYYY-MM-DD, without a time.").With(Excerpt(text))
	}
	return string(d), i18n.Text{}
}

// Show writes the date as readers of l expect it.
func (Date) Show(v Value, l i18n.Lang) string { return civil.Date(v.Text).In(l) }
