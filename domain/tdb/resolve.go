package tdb

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Side says whose version of a record is the right one.
type Side string

// The two sides of a comparison.
const (
	Ours   Side = "ours"
	Theirs Side = "theirs"
)

// Resolve ends a difference. The portal first records what the TDB holds; if
// ours is right, that becomes a draft on top, which is checked and sent like
// any other. revision is the record's when the difference was shown.
func (c *Client) Resolve(ctx context.Context, by account.Actor, name Name, revision int, right Side) (r report.Record, err error) {
	k, err := c.comparer(ctx, by)
	if err != nil {
		return r, err
	}
	found, err := k.fetch(ctx, name, report.Record{})
	if err != nil {
		return r, err
	}
	if r = found.Record; found.Agrees() {
		return r, fault.New(fault.Conflict, i18n.T("Es gibt keinen Unterschied mehr.", "There is no difference any more."))
	}
	if err := r.OpenTo(k.link.Connection); err != nil {
		return r, err
	}
	reason := report.OwnReason(i18n.T("Abgleich mit der TDB", "Reconciliation with the TDB"))
	asHeld := report.OwnReason(i18n.T("Stand laut TDB", "As the TDB holds it"))
	err = c.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) (err error) {
		mine := r.Values()
		switch {
		case r.ID == 0:
			if r, err = c.Reports.Save(ctx, by, report.Edit{Kind: name.Kind, Values: found.Theirs}); err != nil {
				return err
			}
			revision, right = r.Latest.Number, Theirs
		case revision != r.Latest.Number:
			return report.Stale(r)
		case found.Theirs == nil && right == Theirs:
			r, err = c.Reports.RecordCancellation(ctx, by, r.ID, reason)
			return err
		}
		r, err = c.Reports.Align(ctx, by, report.Ref{ID: r.ID, Revision: revision}, k.link.Environment, found.Theirs, asHeld)
		if err != nil || found.Theirs == nil {
			return err
		}
		if name.Kind == CaseKind {
			if err := c.refileAll(ctx, r); err != nil {
				return err
			}
		}
		if right == Ours {
			r, err = c.Reports.Save(ctx, by, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: Spent(mine), Reason: reason})
		}
		return err
	})
	return r, err
}

func (c *Client) refileAll(ctx context.Context, grant report.Record) error {
	payments, err := paymentsOf(ctx, c.Reports.Store, grant)
	for _, p := range payments {
		if err := c.refile(ctx, p, grant); err != nil {
			return err
		}
	}
	return err
}
