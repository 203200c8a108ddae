package tdb

import (
	"context"
	"slices"

	"meldeportal/domain/connection"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// mustWait reports whether an item has to wait for a verdict on its case or on
// its case's payments. One that can never go becomes a misfit.
func (p *packing) mustWait(ctx context.Context, item report.Item, l lane) (bool, error) {
	switch {
	case item.Record.Kind == CaseKind:
		return p.caseMustWait(ctx, item, l)
	case item.Revision.Deletion:
		return false, nil
	}
	return p.paymentMustWait(ctx, item, l)
}

func (p *packing) environment() connection.Environment {
	if p.ByHand() {
		return connection.Production
	}
	return p.Link.Environment
}

func inMessage(r report.Record) bool { return r.MessageID != 0 }

// caseMustWait keeps a change of a case from overtaking its payments.
func (p *packing) caseMustWait(ctx context.Context, item report.Item, l lane) (bool, error) {
	if item.Reported == nil && !item.Revision.Deletion {
		return false, nil
	}
	payments, err := paymentsOf(ctx, p.Records, item.Record)
	if err != nil || slices.ContainsFunc(payments, inMessage) {
		return true, err
	}
	if !item.Revision.Deletion {
		return false, nil
	}
	wait := false
	for _, payment := range payments {
		switch {
		case !payment.KnownTo(p.environment()) || p.placed[payment.ID] == l:
		case payment.Latest.Deletion && (payment.State == report.Queued || payment.State == report.Prepared):
			wait = true
		default:
			p.refuse(item, 15)
		}
	}
	return wait, nil
}

func (p *packing) paymentMustWait(ctx context.Context, item report.Item, l lane) (bool, error) {
	v := item.Revision.Values
	c, cached := p.cases[caseKey(v)]
	if !cached {
		var err error
		if c, err = CaseOf(ctx, p.Records, p.Tenant.ID, v); err != nil {
			return false, err
		}
		p.cases[caseKey(v)] = c
	}
	switch {
	case c.ID == 0 || c.Latest.Deletion && c.State.UnderWay():
		p.refuse(item, codeNoCase)
		return false, nil
	case p.placed[c.ID] == l:
		if !Payable(c.Values()) {
			p.refuse(item, 42)
		}
		return false, nil
	case c.State.UnderWay() && inMessage(c) && c.AcceptedRevision == 0 && item.Record.Parent == c.ID && !p.ByHand():
		// The case's first report is in an earlier package, which delivery never lets a later one overtake.
		return v.Bool("updateCase"), nil
	case c.State.UnderWay() || c.State == report.Downloaded || p.placed[c.ID] != lane{}:
		return true, nil
	}
	held, err := heldCase(ctx, p.Records, c)
	if err != nil {
		return false, err
	}
	switch known := c.KnownTo(p.environment()); {
	case known && Payable(held):
	case (c.State == report.Draft || c.State == report.Prepared) && Payable(c.Values()) && !c.Latest.Deletion:
		return true, nil // until a person sends the case
	case known:
		p.refuse(item, 42)
	default:
		p.refuse(item, codeNoCase)
	}
	if !v.Bool("updateCase") {
		return false, nil
	}
	// Two payments that change the case's recipient must not race each other.
	siblings, err := paymentsOf(ctx, p.Records, c, report.Queued, report.Sent, report.Unknown, report.Downloaded)
	return slices.ContainsFunc(siblings, inMessage), err
}

// Together returns a record's findings without those that are mended by sending it with others of its case.
func Together(found rule.Findings, all []report.Record) rule.Findings {
	deleting := slices.ContainsFunc(all, func(r report.Record) bool { return r.Kind == PaymentKind && r.Latest.Deletion })
	return slices.DeleteFunc(found, func(f rule.Finding) bool { return f.Rule == ruleCaseUnsent.ID || deleting && f.Rule == numbered(15).ID })
}
