package tdb

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Judged implements report.Follower: what the TDB changes in other records
// when it accepts one, our own copies follow (tables 20 and 21).
func (c *Client) Judged(ctx context.Context, t account.Tenant, m report.Message, item report.Item, v report.Verdict) error {
	switch {
	case v.Ruling != report.Accept || item.Revision.Deletion:
		return nil
	case item.Record.Kind == CaseKind:
		return c.followCase(ctx, t, m, item)
	case item.Revision.Values.Bool("updateCase"):
		return c.followPayment(ctx, t, item)
	}
	return nil
}

// instructions are the fields that make the TDB change other records. Each is meant for one transmission.
func instructions() []string { return []string{"updateCase", "updatePayments"} }

// Spent returns a record without its instruction to change others.
func Spent(v field.Values) field.Values { return v.Without(instructions()...) }

func (c *Client) followCase(ctx context.Context, t account.Tenant, m report.Message, item report.Item) error {
	grant := item.Record
	payments, err := paymentsOf(ctx, c.Reports.Store, grant)
	if err != nil {
		return err
	}
	handedDown := item.Revision.Values.Bool("updatePayments") && m.Operation == opTransmit && item.Reported != nil
	// A payment that was accepted in the same transmission came after the case, and so has the last word.
	later := map[int64]bool{}
	if handedDown {
		lines, err := c.Reports.Store.Lines(ctx, t.ID, m.ID)
		if err != nil {
			return err
		}
		for _, line := range lines {
			later[line.RecordID] = line.Ruling == report.Accept
		}
	}
	for _, p := range payments {
		if handedDown && p.KnownTo(m.Environment) && !later[p.ID] {
			why := i18n.T("Empfänger aus dem Förderungsfall %s übernommen", "Recipient taken from the case %s").With(grant.Title)
			err = c.Reports.Amend(ctx, t, p.ID, report.OwnReason(why), func(v field.Values) field.Values {
				return Spent(Payee.replaced(v, Payee, nil))
			})
		} else {
			err = c.refile(ctx, p, grant)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// refile files a payment under its case as that now is. One that was paid keeps the recipient that it went to.
func (c *Client) refile(ctx context.Context, p, grant report.Record) error {
	if p.Parent == grant.ID && grant.Latest.Number == 1 {
		return nil
	}
	index := paymentIndex(p.Values(), grant)
	if p.AcceptedRevision > 0 && p.Parent != 0 && p.AcceptedAt.Before(grant.Latest.At) {
		index.Party, index.PartyName, index.Text = p.Party, p.PartyName, append(index.Text, p.PartyName)
	}
	p.Index = index
	return c.Store.Refile(ctx, p)
}

func (c *Client) followPayment(ctx context.Context, t account.Tenant, item report.Item) error {
	payment := item.Revision.Values
	grant, err := CaseOf(ctx, c.Reports.Store, t.ID, payment)
	if err != nil || grant.AcceptedRevision == 0 {
		return err
	}
	why := i18n.T("Empfänger aus der Auszahlung %s übernommen", "Recipient taken from the payment %s").With(payment.Get("id"))
	return c.Reports.Amend(ctx, t, grant.ID, report.OwnReason(why), func(v field.Values) field.Values {
		if Recipient.same(v, Payee, payment) {
			return v
		}
		changed := Spent(Recipient.replaced(v, Payee, payment))
		if v.Bool("arf.relevant") { // the names among the ARF fields do not travel with a payment
			for _, part := range nameParts {
				changed.Set(Recipient.At(part), v.Get(Recipient.At(part)))
			}
		}
		return changed
	})
}
