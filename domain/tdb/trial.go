package tdb

import (
	"context"
	"errors"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// Trial is what a test transmission showed about one record.
type Trial struct {
	Record   report.Record
	Findings rule.Findings
	// Sent is false for a record in which the portal found errors itself.
	Sent bool
}

// Try sends records as a test transmission, of which the TDB stores nothing (table 7). It changes no record.
func (c *Client) Try(ctx context.Context, by account.Actor, ids ...int64) ([]Trial, error) {
	link, err := c.ready(ctx, by)
	if err != nil {
		return nil, err
	}
	records, err := c.writable(ctx, by, ids)
	if err != nil {
		return nil, err
	}
	trials, batch := map[int64]*Trial{}, report.Batch{Tenant: by.Tenant, Link: link, Records: c.Reports.Store}
	results := make([]Trial, len(records))
	for i, r := range records {
		found, err := c.Reports.Check(ctx, by.Tenant, r)
		if err != nil {
			return nil, err
		}
		item, err := c.Reports.Item(ctx, r, link.Environment)
		if err != nil {
			return nil, err
		}
		if results[i], trials[r.ID] = (Trial{Record: r, Findings: found.Of(rule.Error)}), &results[i]; !found.HasErrors() {
			batch.Items = append(batch.Items, item)
		}
	}
	parcels, err := c.packTrial(ctx, batch, trials)
	if err != nil {
		return nil, err
	}
	for _, p := range parcels {
		if err := c.sendTrial(ctx, by, link, p, trials); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// MaxAtOnce is the most records of a trial or a comparison, for which a person waits.
const MaxAtOnce = 100

// writable returns some of the area's records, each once, all of which the actor may write.
func (c *Client) writable(ctx context.Context, by account.Actor, ids []int64) (records []report.Record, err error) {
	if len(ids) > MaxAtOnce {
		return nil, fault.New(fault.TooLarge, i18n.T("Bitte wählen Sie höchstens %d Einträge auf einmal.", "Please choose at most %d records at once.").With(MaxAtOnce))
	}
	for i, id := range ids {
		r, err := c.Reports.Get(ctx, by, id)
		switch {
		case err != nil:
			return nil, err
		case r.Kind != CaseKind && r.Kind != PaymentKind:
			return nil, fault.Missing()
		case !by.MayWrite(r.Scope):
			return nil, fault.Denied()
		case slices.Index(ids, id) == i:
			records = append(records, r)
		}
	}
	return records, nil
}

// packTrial leaves out, with their findings, the records that do not fit.
func (c *Client) packTrial(ctx context.Context, b report.Batch, trials map[int64]*Trial) ([]report.Parcel, error) {
	parcels, err := c.pack(ctx, b, true)
	misfit, ok := errors.AsType[soap.Misfit](err)
	if !ok {
		return parcels, err
	}
	b.Items = slices.DeleteFunc(b.Items, func(item report.Item) bool {
		found := slices.Concat(misfit[item.Record.ID], misfit[0])
		trials[item.Record.ID].Findings = found
		return len(found) > 0
	})
	return c.packTrial(ctx, b, trials)
}

func (c *Client) sendTrial(ctx context.Context, by account.Actor, link connection.Link, p report.Parcel, trials map[int64]*Trial) error {
	if err := c.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		return c.Reports.Trail.Record(ctx, by.Entry("trial.sent", "connection", link.ID, p.Reference))
	}); err != nil {
		return err
	}
	o := c.Send(ctx, report.Call{Link: link, Message: report.Message{Reference: p.Reference, Operation: p.Operation}, Body: p.Body, Items: p.Items})
	switch o.Result {
	case report.Judged:
	case report.LoginRefused:
		return c.Reports.Connections.Heard(ctx, link, fault.New(fault.Unauthenticated, o.Problem))
	default:
		return fault.New(fault.Unavailable, o.Problem)
	}
	for i, item := range p.Items {
		t := trials[item.Record.ID]
		if t.Sent, t.Findings = true, o.Verdicts[i].Findings; o.Verdicts[i].Ruling == report.Again {
			t.Findings = rule.Findings{notTaken()}
		}
		if o.Technical != "" {
			t.Findings.Add(ruleStructure, "", i18n.Same(o.Technical))
		}
		if err := c.excuseNewCase(ctx, link, t); err != nil {
			return err
		}
	}
	return nil
}

// excuseNewCase explains the codes that a payment gets only because the trial did not store its case (4.2.2.1).
func (c *Client) excuseNewCase(ctx context.Context, link connection.Link, t *Trial) error {
	if t.Record.Kind != PaymentKind {
		return nil
	}
	grant, err := CaseOf(ctx, c.Reports.Store, link.Tenant, t.Record.Values())
	for i, f := range t.Findings {
		if f.Rule == numbered(codeNoCase).ID && !grant.KnownTo(link.Environment) || f.Rule == numbered(42).ID && grant.State != report.Accepted {
			t.Findings[i].Severity, t.Findings[i].Message = rule.Warning, i18n.T(
				"Das ist bei einer Probe zu erwarten (%s): Die TDB speichert den Förderungsfall dabei nicht. Beim echten Senden geht er voraus.",
				"This is to be expected in a trial (%s): the TDB does not store the case. In a real transmission it goes first.").With(f.Rule)
		}
	}
	return err
}
