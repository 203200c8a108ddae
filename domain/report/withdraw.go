package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Delete drafts the deletion of a record at its receiver. Submit sends it.
func (s *Service) Delete(ctx context.Context, by account.Actor, id int64, revision int, reason string) (Record, error) {
	return s.change(ctx, by, id, func(ctx context.Context, r *Record) error {
		kind, err := s.Kind(r.Kind)
		switch {
		case err != nil || r.Latest.Deletion:
			return err
		case !kind.Describe().Deletable || r.AcceptedRevision == 0:
			return notNow(*r)
		case revision != r.Latest.Number:
			return Stale(*r)
		}
		reported, err := s.Subject(by.Tenant, *r, nil).Reported(ctx)
		if err != nil {
			return err
		}
		return s.redraft(ctx, by, r, Revision{Values: reported, Deletion: true, Reason: reason})
	})
}

// Discard drops what the receiver has not accepted: the whole record, or the
// changes since its accepted revision. The revisions stay as evidence.
func (s *Service) Discard(ctx context.Context, by account.Actor, id int64) (Record, error) {
	return s.change(ctx, by, id, func(ctx context.Context, r *Record) error {
		if !r.State.Editable() || r.State == Accepted {
			return notNow(*r)
		}
		if r.AcceptedRevision == 0 {
			children, err := s.Store.CountRecords(ctx, r.Tenant, Query{Parent: r.ID, States: append(UnreportedStates(), Accepted), Limit: 1})
			if err != nil {
				return err
			}
			if children > 0 {
				return fault.New(fault.Conflict, i18n.T("Zu diesem Eintrag gehören weitere. Verwerfen Sie diese zuerst.",
					"Other records belong to this one. Discard those first."))
			}
			return s.move(ctx, by, r, Discarded, "")
		}
		reported, err := s.Subject(by.Tenant, *r, nil).Reported(ctx)
		if err != nil {
			return err
		}
		r.Remarks = nil
		if err := s.Adopt(ctx, by, r, reported, ""); err != nil {
			return err
		}
		return s.move(ctx, by, r, Accepted, "restored")
	})
}

// RecordCancellation notes that a record was cancelled in the receiver's own application.
func (s *Service) RecordCancellation(ctx context.Context, by account.Actor, id int64, reason string) (Record, error) {
	return s.change(ctx, by, id, func(ctx context.Context, r *Record) error {
		if r.AcceptedRevision == 0 {
			return notNow(*r)
		}
		if err := s.redraft(ctx, by, r, Revision{Values: r.Values(), Deletion: true, Reason: reason}); err != nil {
			return err
		}
		if err := s.retally(ctx, r, false); err != nil {
			return err
		}
		return s.move(ctx, by, r, Cancelled, "by hand")
	})
}
