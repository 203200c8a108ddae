// Package ebsm has the pages for consignment notes.
package ebsm

import (
	"meldeportal/domain/codelist"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

// Pages are the pages of the area.
type Pages struct {
	Records *records.Pages
	Notes   *ebsm.Notes
	Desk    *ebsm.Desk
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	s.Area(ebsm.Area).Link(site.Nav{Order: 100, Group: i18n.T("Abfall", "Waste"), Label: p.Notes.Describe().Plural, Path: "notes"})
	p.Records.MountBook(s, &records.Book{
		Path: "notes", Kind: p.Notes, New: i18n.T("Neuer Begleitschein", "New consignment note"),
		Columns: columns(), Filters: filters(),
		Defaults: func(r *site.Request) (field.Values, error) { return p.Desk.Defaults(r.Context(), r.Actor.Tenant) },
		Copy:     func(r *site.Request, of report.Record) (field.Values, error) { return p.Desk.Copy(r.Context(), of) },
		Dress:    p.proposeNumber,
	})
}

// proposeNumber shows the next number without taking it. It is drawn when the
// note is saved, so two clerks with open forms cannot collide.
func (p *Pages) proposeNumber(r *site.Request, record report.Record, form *ui.Form) error {
	next, err := ebsm.NextNumber(r.Context(), p.Records.Reports.Subject(r.Actor.Tenant, record, form.Values))
	if record.AcceptedRevision == 0 && next.Serial != "" {
		form.Hint("number.serial", i18n.T("Leer lassen für die nächste freie, derzeit %s.", "Leave empty for the next free one, now %s.").With(next))
	}
	return err
}

func columns() []view.Column {
	return []view.Column{
		{Title: i18n.T("Empfang", "Received"), Class: "nowrap", Text: func(r report.Record) i18n.Localizer { return r.Date }},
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
