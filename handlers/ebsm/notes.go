// Package ebsm has the pages for consignment notes.
package ebsm

import (
	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/records"
)

// Pages are the pages of the area.
type Pages struct {
	Records *records.Pages
	Notes   *ebsm.Notes
	Desk    *ebsm.Desk

	book *records.Book
}

// Group is the area's heading in the navigation.
func Group() i18n.Text { return i18n.T("Abfall", "Waste") }

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	p.book = &records.Book{
		Path: "notes", Kind: p.Notes, New: i18n.T("Neuer Begleitschein", "New consignment note"),
		Columns: columns(), Filters: filters(),
		Defaults:  func(r *site.Request) (field.Values, error) { return p.Desk.Defaults(r.Context(), r.Actor.Tenant) },
		Copy:      func(r *site.Request, of report.Record) (field.Values, error) { return p.Desk.Copy(r.Context(), of) },
		Dress:     p.dress,
		Act:       p.remember,
		Actions:   []records.Part[report.Record]{p.actions},
		Panels:    []records.Part[report.Record]{p.collision, p.chain, p.parts, p.deadlines},
		Selection: []records.Part[*records.Book]{printButton},
	}
	p.Records.MountBook(s, p.book)
	p.Records.ListTools = append(p.Records.ListTools, p.listTools)

	area := s.Area(ebsm.Area)
	area.Link(site.Nav{Order: 100, Group: Group(), Label: p.Notes.Describe().Plural, Path: "notes"})
	note := func(role account.Role, pattern string, h records.RecordHandler) {
		area.Handle(role, pattern, p.Records.With(p.book, h))
	}
	note(account.Reader, "GET /notes/{id}/pdf", p.printOne)
	area.Handle(account.Clerk, "POST /notes/pdf", p.printMany)
	note(account.Clerk, "GET /notes/{id}/split", p.splitForm)
	note(account.Clerk, "POST /notes/{id}/split", p.split)
	note(account.Clerk, "POST /notes/{id}/renumber", p.renumber)
	note(account.Clerk, "GET /notes/{id}/cancel", p.cancelForm)
	note(account.Clerk, "POST /notes/{id}/cancel", p.cancel)
	note(account.Clerk, "POST /notes/{id}/compare", p.compare)
	area.Handle(account.Clerk, "GET /notes/fetch", p.fetchForm)
	area.Handle(account.Clerk, "POST /notes/fetch", p.fetch)
	s.Schema("ebsm-split", ebsm.SplitSchema())

	p.mountTrips(s)
	p.mountRegister(s)
	p.mountDirectory(s)
}

func columns() []view.Column {
	return []view.Column{
		{Title: i18n.T("Empfang", "Received"), Class: "nowrap", Labelled: true, Text: func(r report.Record) i18n.Localizer { return r.Date }},
		{Title: i18n.T("Übergeber", "Sender"), Text: func(r report.Record) i18n.Localizer { return i18n.Same(ebsm.PartyName(r.Values(), "sender")) }},
		{Title: i18n.T("Abfallart", "Waste type"), Text: func(r report.Record) i18n.Localizer { return i18n.Same(r.CategoryName) }},
		{Title: i18n.T("Masse", "Mass"), Class: "number", Text: func(r report.Record) i18n.Localizer {
			if r.Amount.IsZero() {
				return i18n.Text{}
			}
			return ebsm.Mass().Format(r.Amount)
		}},
	}
}

func filters() []records.Filter {
	gs1 := field.Digits{Length: 13}
	return []records.Filter{
		{
			Field: field.Field{Path: "party", Label: i18n.T("Beteiligter", "Party"), Type: field.Code{Source: ebsm.Partners, Unlisted: gs1}, Wide: true},
			Apply: func(q *report.Query, gln string) {
				q.Tags = append(q.Tags, report.Tag{Name: ebsm.PartyTag, Value: gln})
			},
		},
		{
			Field: field.Field{Path: "waste", Label: i18n.T("Abfallart", "Waste type"), Type: field.Code{Source: codelist.WasteTypes, Unlisted: gs1}, Wide: true},
			Apply: func(q *report.Query, code string) { q.Category = code },
		},
	}
}
