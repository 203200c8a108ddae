package tdb

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// The tags by which records are found.
const (
	IDTag      = "id"
	CaseTag    = "case"
	ProcessTag = "process"
)

// Cases is the report.Kind of grant cases.
type Cases struct {
	store       Store
	description report.Description
}

// NewCases returns the kind, with the store of the programmes and bodies that it is checked against.
func NewCases(store Store) *Cases {
	return &Cases{store, report.Description{
		Name: CaseKind, Area: Area, Service: Service, Schema: caseSchema(), Rules: rules(CaseKind), Deletable: true, Transient: instructions(),
		Title: i18n.T("Förderungsfall", "Grant case"), Plural: i18n.T("Förderungsfälle", "Grant cases"),
	}}
}

// Describe implements report.Kind.
func (k *Cases) Describe() report.Description { return k.description }

// CopyCase returns a case's content for a new one: without its ids and its recipient.
func CopyCase(v field.Values) field.Values {
	fresh := Recipient.replaced(v, Recipient, field.Of(map[string]string{"recipient.kind": v.Get("recipient.kind")}))
	return Spent(fresh).Without("id", "application", "validUntil")
}

// Complete proposes the id, and what the programme or the body settles.
func (k *Cases) Complete(ctx context.Context, s report.Subject) error {
	v := s.Values
	Recipient.tidy(v, s.Record.Values())
	for n := range v.Rows("subcontractors") {
		Party(field.Row("subcontractors.*", n+1)).pad(v)
	}
	if s.Records == nil {
		return nil
	}
	programme, err := k.store.Programme(ctx, s.Tenant.ID, v.Get("programme"))
	if unlessMissing(err) != nil {
		return err
	}
	if subjects := programme.Subjects(); len(subjects) == 1 && !v.Has("subjects") {
		v["subjects"] = field.Value{Text: subjects[0].Code, Label: subjects[0].label()}
	}
	if !v.Has("body.okz") {
		bodies, err := k.store.Bodies(ctx, s.Tenant.ID)
		if err != nil {
			return err
		}
		if bodies = slices.DeleteFunc(bodies, func(b Body) bool { return !programme.Entitles(b.OKZ) }); len(bodies) == 1 {
			v["body.okz"] = field.Value{Text: bodies[0].OKZ, Label: bodies[0].Label()}
		}
	}
	body, err := completeBody(ctx, k.store, s)
	if err != nil {
		return err
	}
	for _, source := range []field.Values{programme.Values, body.Values} {
		if !v.HasAny("contact") {
			for _, f := range contactFields() {
				v.Set(f.Path, source.Get(f.Path))
			}
		}
	}
	return proposeID(ctx, s, CaseKind, "F")
}

// Index implements report.Kind.
func (k *Cases) Index(_ context.Context, s report.Subject) (report.Index, error) {
	v := s.Values
	amount, _ := v.Decimal("status.amount")
	index := report.Index{
		Key: keyOf(v), Title: v.Get("id"), Scope: v.Get("body.okz"), Date: v.Date("status.date"), Status: v.Get("status.value"), Amount: amount,
		Category: v.Get("programme"), CategoryName: v.Label("programme"),
		Tags: []report.Tag{{Name: IDTag, Value: v.Get("id")}, {Name: ProcessTag, Value: v.Get("process")}},
		Text: append(Recipient.words(v), v.Label("programme"), v.Label("subjects"),
			texts(v, "id", "process", "application", "description", "body.name", "contact.name", "contact.email")),
	}
	index.Party, index.PartyName = Recipient.index(v)
	if Payable(v) { // only the award must be reported (1.3)
		index.Due = dueAfter(s.Tenant, index.Date)
	}
	return index, nil
}

func texts(v field.Values, paths ...string) string {
	var all strings.Builder
	for _, path := range paths {
		all.WriteString(v[path].Text + " ")
	}
	return all.String()
}

// yearOf returns the year that a case is for: its period's first, or else its status's.
func yearOf(v field.Values) string {
	date := cmp.Or(v.Get("period.from"), v.Get("status.date"))
	return date[:min(len(date), len("2026"))]
}

// PaymentsQuery selects the payments of a case, also those that were entered before it.
func PaymentsQuery(c report.Record) report.Query {
	return report.Query{
		Kind: PaymentKind, Tags: []report.Tag{{Name: CaseTag, Value: c.Title}}, Scopes: []string{c.Scope}, Sort: report.Oldest,
	}
}

// paymentsOf returns a case's payments in some states, or in all.
func paymentsOf(ctx context.Context, records report.Reader, c report.Record, states ...report.State) (all []report.Record, err error) {
	q := PaymentsQuery(c)
	for q.States, q.Limit = states, 500; ; q.After = report.CursorAt(all[len(all)-1], q.Sort) {
		page, err := records.Records(ctx, c.Tenant, q)
		if all = append(all, page...); err != nil || len(page) < q.Limit {
			return all, err
		}
	}
}
