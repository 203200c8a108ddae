package tdb

import (
	"context"
	"errors"
	"slices"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Check implements report.Kind.
func (k *Cases) Check(ctx context.Context, s report.Subject) (rule.Findings, error) {
	c := &checker{Subject: s, store: k.store}
	if s.Deletion {
		err := c.caseDeletion(ctx)
		return c.found, err
	}
	c.found = k.description.Schema.Check(s.Values, ruleFormat, ruleRequired)
	c.caseAlone()
	if s.Records == nil {
		return c.found, nil
	}
	err := errors.Join(c.key(ctx, CaseKind, 5, codeNoCase), c.body(ctx), c.programme(ctx), c.indicators(ctx), c.history(ctx), c.twinCase(ctx))
	return c.found, err
}

// caseAlone applies the rules that need nothing but the case.
func (c *checker) caseAlone() {
	v := c.Values
	c.ownID(4)
	c.codeIf(v.Get("programme") != "" && !checkdigit.Luhn(v.Get("programme")), 8, "programme")
	c.codeIf(!c.party(Recipient), 12, "recipient.kind")
	c.codeIf(!v.HasAny("contact"), 31, "contact.name")
	c.codeIf(v.Date("status.date") > c.Today, 34, "status.date") // today counts as past (assumed)
	status := v.Get("status.value")
	c.codeIf((status == Granted || status == reclaimed) && !v.Has("status.amount"), 36, "status.amount")
	c.codeIf(v.Has("period.from") != v.Has("period.to"), 64, "period.to")
	c.period(64)
	c.arfCase()
	c.doubt(sureInIDs, "process", "application")
	c.doubt(sureInContact, "contact.name")
	c.doubt(sureInPhones, "contact.phone")
}

func (c *checker) caseDeletion(ctx context.Context) error {
	c.require("id")
	if c.Records == nil || c.Record.ID == 0 {
		return nil
	}
	payments, err := paymentsOf(ctx, c.Records, c.Record)
	c.codeIf(slices.ContainsFunc(payments, func(p report.Record) bool {
		if p.State.UnderWay() || p.State == report.Prepared || p.State == report.Downloaded {
			return !p.Latest.Deletion
		}
		return p.KnownTo("")
	}), 15, "id")
	return err
}

func (c *checker) programme(ctx context.Context) error {
	v := c.Values
	if !checkdigit.Luhn(v.Get("programme")) {
		return nil
	}
	p, err := c.store.Programme(ctx, c.Tenant.ID, v.Get("programme"))
	if c.codeIf(fault.Is(err, fault.NotFound), 9, "programme"); err != nil {
		return unlessMissing(err)
	}
	c.codeIf(slices.ContainsFunc(Split(v.Get("subjects")), func(code string) bool { return p.subject(code) == Subject{} }), 11, "subjects")
	c.fits(p, Recipient)
	if !p.Values.Bool("sport") {
		return nil
	}
	return c.sportsChain(ctx)
}

// sportsChain applies codes 45 to 49, but for 48.
func (c *checker) sportsChain(ctx context.Context) error {
	v := c.Values
	c.codeIf(!v.Has("status.amount"), 45, "status.amount")
	party, _ := Recipient.index(v)
	// A body outside the administration has its register number as its OKZ.
	register, number, _ := strings.Cut(v.Get("body.okz"), "-")
	c.codeIf(party == register+"-"+registerNumber(register, number), 46, "recipient.id")
	if party != "" {
		others, err := c.Records.Records(ctx, c.Tenant.ID, report.Query{Kind: CaseKind, Party: party, Category: v.Get("programme"), Limit: 200})
		if err != nil {
			return err
		}
		c.codeIf(slices.ContainsFunc(others, func(other report.Record) bool {
			return c.yieldsTo(other) && other.Scope == v.Get("body.okz") && yearOf(other.Values()) == yearOf(v)
		}), 47, "recipient.kind")
	}
	if v.Get("status.value") != Settled {
		return nil
	}
	payments, err := paymentsOf(ctx, c.Records, report.Record{Tenant: c.Tenant.ID, Index: report.Index{Title: v.Get("id"), Scope: v.Get("body.okz")}})
	c.codeIf(!slices.ContainsFunc(payments, func(p report.Record) bool { return p.KnownTo("") }), 49, "status.value")
	return err
}

// yieldsTo reports whether another record has the better claim where only one may exist.
func (c *checker) yieldsTo(other report.Record) bool {
	if other.ID == c.Record.ID || other.State == report.Cancelled {
		return false
	}
	return other.KnownTo("") || other.State.UnderWay() || c.Record.AcceptedRevision == 0 && (c.Record.ID == 0 || other.ID < c.Record.ID)
}

func (c *checker) indicators(ctx context.Context) error {
	rows := c.Values.Rows("indicators")
	if rows == 0 {
		return nil
	}
	list, err := c.store.Indicators(ctx, c.Tenant.ID)
	if err == nil && len(list) == 0 {
		c.found.Add(ruleNoIndicators, "indicators.1.code", i18n.T(
			"Die Liste der Wirkungsindikatoren wurde noch nicht abgerufen, daher bleibt der Code ungeprüft. Ihre Administration kann das unter „Leistungsangebote“ tun.",
			"The list of indicators has not been fetched, so the code stays unchecked. Your administrator can do that under “Programmes”."))
		return nil
	}
	for n := range rows {
		path := field.Row("indicators.*.code", n+1)
		code := c.Values.Get(path)
		c.codeIf(code != "" && !slices.ContainsFunc(list, func(i Indicator) bool { return i.Code == code }), 63, path)
	}
	return err
}

// history warns about an award that is reported late.
func (c *checker) history(ctx context.Context) error {
	reported, err := c.Reported(ctx)
	if Payable(c.Values) && !Payable(reported) {
		c.deadline("status.date")
	}
	return err
}

func (c *checker) twinCase(ctx context.Context) error {
	v := c.Values
	party, _ := Recipient.index(v)
	if party == "" || c.Record.AcceptedRevision > 0 || c.OnlyErrors {
		return nil
	}
	amount, _ := v.Decimal("status.amount")
	twin, err := c.store.TwinCase(ctx, report.Record{ID: c.Record.ID, Tenant: c.Tenant.ID, Kind: CaseKind, Index: report.Index{
		Key: keyOf(v), Scope: v.Get("body.okz"), Party: party, Category: v.Get("programme"), Date: v.Date("status.date"), Amount: amount,
	}})
	if err == nil {
		c.found.Add(ruleDuplicate, "status.amount", i18n.T(
			"Der Fall %s hat denselben Empfänger, dasselbe Angebot, Datum und denselben Betrag. Prüfen Sie, ob er doppelt erfasst ist.",
			"Case %s has the same recipient, programme, date and amount. Check whether it was entered twice.").With(twin))
	}
	return unlessMissing(err)
}
