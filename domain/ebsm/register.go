package ebsm

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// RegisterSchema returns the form that says what the waste register sums.
func RegisterSchema() *field.Schema { return registerSchema() }

var registerSchema = sync.OnceValue(func() *field.Schema {
	return field.NewSchema(field.Section{Fields: []field.Field{
		{Path: "from", Label: i18n.T("Empfang ab", "Received since"), Type: field.Date{}},
		{Path: "to", Label: i18n.T("Empfang bis", "Received until"), Type: field.Date{}},
		{Path: "by", Label: i18n.T("Gliederung", "Grouped by"), Wide: true, Type: field.Enum{
			{Value: "", Label: i18n.T("Abfallart", "Waste type")},
			{Value: "party", Label: i18n.T("Partner", "Partner")},
			{Value: "month", Label: i18n.T("Monat", "Month")},
			{Value: "category,party", Label: i18n.T("Abfallart und Partner", "Waste type and partner")},
			{Value: "category,month", Label: i18n.T("Abfallart und Monat", "Waste type and month")},
			{Value: "category,party,month", Label: i18n.T("Abfallart, Partner und Monat", "Waste type, partner and month")},
		}},
		{Path: "direction", Label: i18n.T("Richtung", "Direction"), Wide: true, Type: field.Enum{
			{Value: "", Label: i18n.T("Übernahmen", "Taken over")},
			{Value: string(Outgoing), Label: i18n.T("Übergaben", "Handed over")},
			{Value: string(Passing), Label: i18n.T("Zwischen Dritten", "Between others")},
		}},
		{Path: "notes", Label: i18n.T("Begleitscheine", "Notes"), Wide: true, Type: field.Enum{
			{Value: "", Label: i18n.T("Alle außer stornierten", "All but the cancelled")},
			{Value: "accepted", Label: i18n.T("Nur angenommene", "Only the accepted")},
		}},
		{Path: "waste", Label: i18n.T("Abfallart", "Waste type"), Type: code(codelist.WasteTypes), Wide: true},
		{Path: "party", Label: i18n.T("Beteiligter", "Party"), Type: code(Partners), Wide: true},
	}})
})

// Register is masses by groups, each note with its corrected type and mass if it has them.
// One direction is summed at a time, or a chain's waste would count twice.
type Register struct {
	Groups []report.Dimension
	Rows   []report.Total
	Count  int
	Mass   decimal.Decimal
	// Unreported counts the notes among them whose latest revision the EDM lacks.
	Unreported int
}

// Headings returns the titles of the groups.
func (r Register) Headings() []i18n.Text {
	headings := make([]i18n.Text, len(r.Groups))
	for i, g := range r.Groups {
		headings[i] = map[report.Dimension]i18n.Text{
			report.ByCategory: i18n.T("Abfallart", "Waste type"), report.ByParty: i18n.T("Partner", "Partner"), report.ByMonth: i18n.T("Monat", "Month"),
		}[g]
	}
	return headings
}

// Register sums the notes that a valid RegisterSchema form selects.
func (d *Desk) Register(ctx context.Context, by account.Actor, form field.Values) (Register, error) {
	var r Register
	for group := range strings.SplitSeq(cmp.Or(form.Get("by"), string(report.ByCategory)), ",") {
		r.Groups = append(r.Groups, report.Dimension(group))
	}
	q := report.Query{
		Kind: KindName, From: cmp.Or(form.Date("from"), "0000-01-01"), To: form.Date("to"), Category: form.Get("waste"),
		Status: cmp.Or(form.Get("direction"), string(Incoming)),
	}
	if form.Has("party") {
		q.Tags = []report.Tag{{Name: PartyTag, Value: form.Get("party")}}
	}
	// Grouping by state as well gives the unreported ones in the same pass.
	totals, err := d.Reports.Totals(ctx, by, q, append(slices.Clone(r.Groups), report.ByState)...)
	for _, t := range totals {
		n := len(r.Groups)
		state := report.State(t.Codes[n])
		if state == report.Cancelled || state != report.Accepted && form.Has("notes") {
			continue
		}
		if state != report.Accepted {
			r.Unreported += t.Count
		}
		r.Count, r.Mass, t.Codes, t.Names = r.Count+t.Count, r.Mass.Add(t.Amount), t.Codes[:n], t.Names[:n]
		if last := len(r.Rows) - 1; last >= 0 && slices.Equal(r.Rows[last].Codes, t.Codes) {
			r.Rows[last].Count, r.Rows[last].Amount = r.Rows[last].Count+t.Count, r.Rows[last].Amount.Add(t.Amount)
			continue
		}
		for i := range t.Names {
			t.Names[i] = cmp.Or(t.Names[i], t.Codes[i], "–")
		}
		r.Rows = append(r.Rows, t)
	}
	slices.SortStableFunc(r.Rows, func(a, b report.Total) int { return slices.Compare(a.Names, b.Names) })
	return r, err
}
