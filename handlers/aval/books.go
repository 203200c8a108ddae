package aval

import (
	"meldeportal/domain/aval"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	view "meldeportal/web/templates/aval"
	list "meldeportal/web/templates/records"
)

func matchingBook(kind *aval.Kind) *records.Book {
	return &records.Book{
		Path: "matchings", Kind: kind, New: i18n.T("Neue Vereinbarung", "New matching"), Filters: commonFilters(aval.MatchingKind),
		Columns: append(commonColumns(text("Gegenstand", "Subject", description)), stateColumn()),
	}
}

func orderBook(kind *aval.Kind) *records.Book {
	day := list.Column{Title: i18n.T("Tag", "Day"), Class: "nowrap", Text: func(r report.Record) i18n.Localizer { return r.Date }}
	quantity := list.Column{Title: i18n.T("Menge", "Quantity"), Class: "number", Text: view.Quantity}
	return &records.Book{
		Path: "orders", Kind: kind, New: i18n.T("Neuer Auftrag", "New order"), Filters: commonFilters(aval.OrderKind),
		Columns: append(append([]list.Column{day}, commonColumns(text("Vereinbarung", "Matching", description))...), quantity, stateColumn()),
	}
}

func text(de, en string, cell func(report.Record) i18n.Localizer) list.Column {
	return list.Column{Title: i18n.T(de, en), Text: cell}
}

func commonColumns(subject list.Column) []list.Column {
	return []list.Column{
		subject,
		text("Partner", "Partner", func(r report.Record) i18n.Localizer { return i18n.Same(r.PartyName) }),
		{Title: i18n.T("Unsere Rolle", "Our role"), Labelled: true, Text: func(r report.Record) i18n.Localizer { return aval.Roles().Label(r.Category) }},
	}
}

func description(r report.Record) i18n.Localizer { return i18n.Same(r.CategoryName) }

func stateColumn() list.Column { return list.Column{Title: i18n.T("Stand", "State"), Cell: view.State} }

func commonFilters(kind string) []records.Filter {
	return []records.Filter{
		{
			Field: field.Field{Path: "status", Label: i18n.T("Stand", "State"), Type: aval.States(kind)},
			Apply: func(q *report.Query, state string) { q.Status = state },
		},
		{
			Field: field.Field{Path: "partner", Label: i18n.T("Partner", "Partner"), Type: field.Code{Source: aval.PartnerSource, Few: true}},
			Apply: func(q *report.Query, id string) { q.Party = id },
		},
		{
			Field: field.Field{Path: "role", Label: i18n.T("Unsere Rolle", "Our role"), Type: aval.Roles()},
			Apply: func(q *report.Query, role string) { q.Category = role },
		},
	}
}
