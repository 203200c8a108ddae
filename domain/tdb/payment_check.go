package tdb

import (
	"context"
	"errors"
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Check implements report.Kind.
func (k *Payments) Check(ctx context.Context, s report.Subject) (rule.Findings, error) {
	c, v := &checker{Subject: s, store: k.store}, s.Values
	if s.Deletion {
		c.require("case", "id")
		return c.found, nil
	}
	c.found = k.description.Schema.Check(v, ruleFormat, ruleRequired)
	c.ownID(16)
	c.period(22)
	c.codeIf(v.Date("date") > s.Today, 24, "date")
	c.codeIf(!c.party(Payee) && v.Bool("updateCase"), 12, "payee.kind")
	c.codeIf(v.Bool("arf.relevant") && !v.Has("arf.share"), 65, "arf.share")
	c.codeIf(!v.Bool("arf.relevant") && v.Has("arf.share"), 66, "arf.relevant")
	if s.Records == nil {
		return c.found, nil
	}
	if s.Record.AcceptedRevision == 0 {
		c.deadline("date")
	}
	err := errors.Join(c.key(ctx, PaymentKind, 17, 18), c.body(ctx), c.unmoved(ctx), c.againstCase(ctx))
	return c.found, err
}

// unmoved refuses what the description does not provide for.
func (c *checker) unmoved(ctx context.Context) error {
	reported, err := c.Reported(ctx)
	if reported != nil && reported.Get("case") != c.Values.Get("case") {
		c.found.Add(ruleCaseChanged, "case", i18n.T(
			"Die Auszahlung ist zum Fall %s gemeldet. Löschen Sie sie dort und erfassen Sie sie neu.",
			"The payment is reported for case %s. Delete it there and enter it anew.").With(reported.Get("case")))
	}
	return err
}

func (c *checker) againstCase(ctx context.Context) error {
	v := c.Values
	grant, err := CaseOf(ctx, c.Records, c.Tenant.ID, v)
	if err != nil {
		return err
	}
	if grant.ID == 0 || grant.Latest.Deletion && grant.State.UnderWay() {
		c.codeIf(v.Has("case") && v["case"].Problem.IsZero(), codeNoCase, "case")
		return nil
	}
	held, err := heldCase(ctx, c.Records, grant)
	switch {
	case err != nil:
		return err
	case Payable(held):
	case Payable(grant.Values()):
		held = grant.Values()
		c.found.Add(ruleCaseUnsent, "case", i18n.T(
			"Der Fall ist noch nicht als gewährt gemeldet. Die Auszahlung wartet, bis Sie ihn senden.",
			"The case is not yet reported as granted. The payment waits until you send it."))
	default:
		c.code(42, "case")
		return nil
	}
	c.codeIf(held.Bool("arf.relevant") && v.Bool("updateCase") && Payee.kind(v) != "" && Payee.kind(v) != Recipient.kind(held), 67, "updateCase")
	if date := v.Date("date"); held.Get("status.value") == Granted && date != "" && date < held.Date("status.date") {
		c.found.Add(ruleBeforeAward, "date", i18n.T("Gewährt wurde erst am %s. Bitte prüfen Sie beide Daten.",
			"The grant was awarded only on %s. Please check both dates.").With(held.Date("status.date")))
	}
	return errors.Join(c.caseProgramme(ctx, grant, held), c.siblings(ctx, grant, held))
}

// heldCase returns what the TDB holds of a case, or will hold before a payment that is sent now.
func heldCase(ctx context.Context, records report.Reader, c report.Record) (field.Values, error) {
	switch {
	case c.State.UnderWay() || c.AcceptedRevision == c.Latest.Number:
		return c.Values(), nil
	case c.AcceptedRevision == 0:
		return nil, nil
	}
	accepted, err := records.Revision(ctx, c.Tenant, c.ID, c.AcceptedRevision)
	return accepted.Values, err
}

func (c *checker) caseProgramme(ctx context.Context, grant report.Record, held field.Values) error {
	p, err := c.store.Programme(ctx, c.Tenant.ID, held.Get("programme"))
	if err != nil {
		return unlessMissing(err)
	}
	if c.fits(p, Payee); !p.Values.Bool("sport") {
		return nil
	}
	payments, err := paymentsOf(ctx, c.Records, grant)
	c.codeIf(slices.ContainsFunc(payments, c.yieldsTo), 50, "case")
	return err
}

func (c *checker) siblings(ctx context.Context, grant report.Record, held field.Values) error {
	own := report.Record{ID: c.Record.ID, Tenant: c.Tenant.ID, Index: report.Index{Key: keyOf(c.Values), Parent: grant.ID, Date: c.Values.Date("date")}}
	var ok bool
	if own.Amount, ok = c.Values.Decimal("amount"); !ok || c.OnlyErrors {
		return nil
	}
	sum, twin, err := c.store.OtherPayments(ctx, own)
	// A reclaimed case's amount may be what is claimed back.
	granted, limited := held.Decimal("status.amount")
	if sum = sum.Add(own.Amount); limited && held.Get("status.value") != reclaimed && own.Amount.IsPositive() && sum.GreaterThan(granted) {
		c.found.Add(ruleAboveGrant, "amount", i18n.T(
			"Die Auszahlungen ergeben %s, gewährt sind %s. Prüfen Sie den Betrag, oder korrigieren Sie den Fall.",
			"The payments add up to %s, and %s is granted. Check the amount, or correct the case.").With(Money().Format(sum), Money().Format(granted)))
	}
	if twin != "" && c.Record.AcceptedRevision == 0 {
		c.found.Add(ruleDuplicate, "amount", i18n.T(
			"Die Auszahlung %s zu diesem Fall hat dasselbe Datum und denselben Betrag. Prüfen Sie, ob sie doppelt erfasst ist.",
			"Payment %s of this case has the same date and amount. Check whether it was entered twice.").With(twin))
	}
	return err
}
