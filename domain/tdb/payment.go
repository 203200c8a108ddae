package tdb

import (
	"cmp"
	"context"
	"strconv"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Payments is the report.Kind of payments.
type Payments struct {
	store       Store
	description report.Description
}

// NewPayments returns the kind, with the store of the programmes and bodies that it is checked against.
func NewPayments(store Store) *Payments {
	return &Payments{store, report.Description{
		Name: PaymentKind, Area: Area, Service: Service, Schema: paymentSchema(), Rules: rules(PaymentKind), Deletable: true, Transient: instructions(),
		Title: i18n.T("Auszahlung", "Payment"), Plural: i18n.T("Auszahlungen", "Payments"),
	}}
}

// Describe implements report.Kind.
func (k *Payments) Describe() report.Description { return k.description }

// PaymentDefaults returns what a new payment starts with, so that only its
// amount must be typed. The case's values may be nil.
func PaymentDefaults(c field.Values, today civil.Date) field.Values {
	year := strconv.Itoa(today.Year())
	v := field.Of(map[string]string{
		"case": c.Get("id"), "date": string(today), "label": "Auszahlung", "arf.relevant": c.Get("arf.relevant"),
		"period.from": cmp.Or(c.Get("period.from"), year), "period.to": cmp.Or(c.Get("period.to"), year),
	})
	if c.Has("body.okz") {
		v["body.okz"] = c["body.okz"]
	}
	if c.Bool("arf.relevant") && !c.Bool("arf.cofinanced") {
		v.Set("arf.share", "ARF_ANTEIL")
	}
	return v
}

// CopyPayment returns a payment's content for a new one that is made today.
func CopyPayment(v field.Values, today civil.Date) field.Values {
	fresh := v.Clone()
	for _, path := range []string{"id", "reference", "updateCase"} {
		delete(fresh, path)
	}
	fresh.Set("date", string(today))
	return fresh
}

// Complete proposes the id, and takes the body from the case.
func (k *Payments) Complete(ctx context.Context, s report.Subject) error {
	v := s.Values
	Payee.tidy(v, s.Record.Values())
	if s.Records == nil {
		return nil
	}
	if !v.Has("body.okz") && v.Get("case") != "" {
		cases, err := s.Records.Records(ctx, s.Tenant.ID, report.Query{Kind: CaseKind, Tags: []report.Tag{{Name: IDTag, Value: v.Get("case")}}})
		if err != nil {
			return err
		}
		bodies := map[string]bool{}
		for _, c := range cases {
			bodies[c.Scope] = true
		}
		if len(bodies) == 1 && cases[0].Scope != "" {
			v["body.okz"] = cases[0].Values()["body.okz"]
		}
	}
	if _, err := completeBody(ctx, k.store, s); err != nil {
		return err
	}
	return proposeID(ctx, s, PaymentKind, "A")
}

// CaseOf returns the case that a payment names. Its ID is 0 if there is none.
func CaseOf(ctx context.Context, records report.Reader, tenant int64, payment field.Values) (report.Record, error) {
	if records == nil {
		return report.Record{}, nil
	}
	return byKey(ctx, records, tenant, CaseKind, caseKey(payment))
}

func caseKey(payment field.Values) string { return key(payment.Get("case"), payment.Get("body.okz")) }

// Index implements report.Kind.
func (k *Payments) Index(ctx context.Context, s report.Subject) (report.Index, error) {
	c, err := CaseOf(ctx, s.Records, s.Tenant.ID, s.Values)
	index := paymentIndex(s.Values, c)
	index.Due = dueAfter(s.Tenant, index.Date)
	return index, err
}

// paymentIndex files a payment under its case's programme and status, and under its recipient unless it has a payee.
func paymentIndex(v field.Values, c report.Record) report.Index {
	amount, _ := v.Decimal("amount")
	party, named := Payee, v
	if Payee.kind(v) == "" {
		party, named = Recipient, c.Values()
	}
	index := report.Index{
		Key: keyOf(v), Title: v.Get("id"), Scope: v.Get("body.okz"), Date: v.Date("date"), Amount: amount,
		Parent: c.ID, Category: c.Category, CategoryName: c.CategoryName, Status: c.Status,
		Tags: []report.Tag{{Name: IDTag, Value: v.Get("id")}, {Name: CaseTag, Value: v.Get("case")}},
		Text: append(party.words(named), texts(v, "id", "case", "label", "reference", "account", "body.name"),
			texts(c.Values(), "description", "contact.name", "contact.email")),
	}
	index.Party, index.PartyName = party.index(named)
	return index
}
