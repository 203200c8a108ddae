package aval

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Kind is the report.Kind of matchings or of orders. Their records change only
// through steps, which are checked as they are taken.
//
// In the index, Category is our role, CategoryName describes the matching, and Status is the State.
type Kind struct{ description report.Description }

// Matchings returns the kind of matchings.
func Matchings() *Kind {
	return newKind(MatchingKind, i18n.T("Vereinbarung", "Matching"), i18n.T("Vereinbarungen", "Matchings"))
}

// Orders returns the kind of orders.
func Orders() *Kind {
	return newKind(OrderKind, i18n.T("Auftrag", "Order"), i18n.T("Aufträge", "Orders"))
}

func newKind(name string, title, plural i18n.Text) *Kind {
	return &Kind{report.Description{
		Name: name, Area: Area, Service: ServiceName, Title: title, Plural: plural, Schema: schemaOf(name), Conversational: true,
	}}
}

// Describe implements report.Kind.
func (k *Kind) Describe() report.Description { return k.description }

// Complete implements report.Kind.
func (*Kind) Complete(context.Context, report.Subject) error { return nil }

// Check implements report.Kind.
func (*Kind) Check(context.Context, report.Subject) (rule.Findings, error) { return nil, nil }

// Index implements report.Kind.
func (k *Kind) Index(ctx context.Context, s report.Subject) (report.Index, error) {
	v := s.Values
	key := strings.ToLower(v.Get("id"))
	short, _, _ := strings.Cut(key, "-")
	index := report.Index{
		Key: key, Title: short, Status: v.Get("state"), Category: v.Get("role"), Party: v.Get("partner"), PartyName: v.Label("partner"),
		Date: cmp.Or(dayOf(v), civil.DateOf(s.Record.CreatedAt)), Tags: tasksOf(v),
	}
	if s.Record.ID == 0 {
		index.Date = cmp.Or(dayOf(v), s.Today)
	}
	for _, f := range k.description.Schema.Fields(v) {
		switch f.Type.(type) {
		case field.Text, field.Code, shaped, identifier:
			const searched = 2000
			index.Text = append(index.Text, shorten(v[f.Path].Text, searched), shorten(v[f.Path].Label, searched))
		}
	}
	if k.description.Name == MatchingKind {
		index.CategoryName = describe(v)
		return index, nil
	}
	own := map[Side]string{Client: "orderNumberClient", Supplier: "orderNumberSupplier"}
	index.Title = shorten(cmp.Or(v.Get(own[Role(v)]), v.Get(own[Role(v).Other()]), short), 30)
	index.CategoryName = v.Label("avalId")
	quantity, _ := v.Decimal("materialAmount")
	index.Amount = quantity.Round(5)
	matching, err := find(ctx, s.Records, s.Tenant.ID, 0, v.Get("avalId"))
	index.Parent = matching.ID
	return index, err
}

// dayOf returns the day on which a job was done, or else is planned or wanted; for a contract, its first.
func dayOf(v field.Values) civil.Date {
	for _, path := range []string{
		"fulfillmentTimestamp", "plannedFulfillmentPeriod.start", "plannedFulfillmentPeriod.end",
		"operationPeriod.start", "operationPeriod.end", "period.start",
	} {
		if v.Has(path) {
			return civil.DateOf(TimeAt(v, path))
		}
	}
	return ""
}

// describe names a matching by its material and place, in our own wording where we have given one.
func describe(v field.Values) string {
	worded := func(name string) string {
		return cmp.Or(v.Get(string(Role(v))+"."+name), v.Get(string(Role(v).Other())+"."+name))
	}
	parts := []string{cmp.Or(worded("material"), worded("serviceType")), worded("performancePlace")}
	if SubjectOf(v) == Contract {
		parts = []string{cmp.Or(v.Label("material"), v.Get("localEwc"), v.Get("ewc"), v.Label("service")), v.Get("taskSite.name"), v.Get("taskSite.city")}
	}
	for i, part := range parts {
		parts[i] = excerpt(part)
	}
	return cmp.Or(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · "), v.Get("id"))
}

func excerpt(text string) string { return shorten(text, 60) }

// shorten makes a partner's text fit for one line of a list. The revision keeps all of it.
func shorten(text string, most int) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(text, ""), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	if runes := []rune(strings.Join(words, " ")); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return strings.Join(words, " ")
}
