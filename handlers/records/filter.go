package records

import (
	"slices"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

// Filter is one field of a list's filter. Its Path is the parameter in the URL.
type Filter struct {
	field.Field
	// Apply narrows the query by the field's canonical value, which is not empty.
	Apply func(q *report.Query, value string)
}

func (b *Book) allFilters(today civil.Date) []Filter {
	plain := func(path string, label i18n.Text, t field.Type, apply func(*report.Query, string)) Filter {
		return Filter{field.Field{Path: path, Label: label, Type: t}, apply}
	}
	words := plain("q", i18n.T("Stichwort", "Keyword"), field.Text{Max: 200}, func(q *report.Query, v string) { q.Text = v })
	words.Wide = true
	filters := []Filter{words}
	conversational := b.Kind.Describe().Conversational
	if !conversational {
		states := report.States()
		for i, s := range states {
			states[i].Label = records.StateLabel(report.State(s.Value), b.Kind.Describe().Deletable)
		}
		unreported := field.Option{Value: "unreported", Label: i18n.T("Noch nicht gemeldet", "Not yet reported")}
		filters = append(filters, plain("state", i18n.T("Stand", "State"), append(states, unreported), func(q *report.Query, v string) {
			if q.States = []report.State{report.State(v)}; v == unreported.Value {
				q.States = report.UnreportedStates()
			}
		}))
	}
	filters = slices.Concat(filters, b.Filters, []Filter{
		plain("from", i18n.T("Datum von", "Date from"), field.Date{}, func(q *report.Query, v string) { q.From, q.Sort = civil.Date(v), report.DateDown }),
		plain("to", i18n.T("Datum bis", "Date to"), field.Date{}, func(q *report.Query, v string) { q.To, q.Sort = civil.Date(v), report.DateDown }),
	})
	sorts := field.Enum{
		{Label: i18n.T("Standard", "Default")},
		{Value: "entered", Label: i18n.T("Zuletzt erfasst", "Last entered")},
		{Value: string(report.DateDown), Label: i18n.T("Datum, neueste", "Date, newest")},
		{Value: string(report.DateUp), Label: i18n.T("Datum, älteste", "Date, oldest")},
	}
	if !conversational {
		sorts = append(sorts,
			field.Option{Value: string(report.DueFirst), Label: i18n.T("Offene Frist", "Open deadline")},
			field.Option{Value: string(report.AmountTop), Label: i18n.T("Größte zuerst", "Largest first")})
		filters = append(filters, plain("due", i18n.T("Frist", "Deadline"), field.Enum{
			{Value: "overdue", Label: i18n.T("Überfällig", "Overdue")},
			{Value: "soon", Label: i18n.T("Binnen %d Tagen", "Within %d days").With(records.DueSoonDays)},
			{Value: "open", Label: i18n.T("Noch offen", "Not yet met")},
		}, func(q *report.Query, v string) {
			q.DueBy = map[string]civil.Date{"overdue": today.AddDays(-1), "soon": today.AddDays(records.DueSoonDays), "open": "9999-12-31"}[v]
			if q.Sort = report.DueFirst; v == "soon" {
				q.DueFrom = today
			}
		}))
	}
	// Unless an order is chosen, a filter by date or deadline also sorts by it.
	return append(filters, plain("sort", i18n.T("Sortierung", "Sort by"), sorts, func(q *report.Query, v string) {
		if q.Sort = report.Sort(v); v == "entered" {
			q.Sort = report.Newest
		}
	}))
}

func (b *Book) filterSchema() *field.Schema {
	var section field.Section
	for _, f := range b.allFilters("") {
		section.Fields = append(section.Fields, f.Field)
	}
	return field.NewSchema(section)
}

// Query reads a list's filter from the URL. If the form has errors, the query is not to be used.
func (p *Pages) Query(r *site.Request, b *Book) (report.Query, ui.Form, error) {
	q := report.Query{Kind: b.Kind.Describe().Name, After: report.ParseCursor(r.URL.Query().Get("after"))}
	form, err := r.Read(b.filters, nil)
	if err != nil || !form.Valid() {
		return q, form, err
	}
	for _, f := range b.allFilters(p.Reports.Clock.Today()) {
		if value := form.Values.Get(f.Path); value != "" {
			f.Apply(&q, value)
		}
	}
	return q, form, nil
}
