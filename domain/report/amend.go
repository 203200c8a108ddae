package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
)

// Amend follows a change that the receiver made to an accepted record by
// itself. A change that is yet to be sent stays on top and keeps its state; it
// takes over the receiver's change unless it has touched the same fields.
func (s *Service) Amend(ctx context.Context, t account.Tenant, id int64, reason string, change func(field.Values) field.Values) error {
	by := account.System(t)
	_, err := s.change(ctx, by, id, func(ctx context.Context, r *Record) error {
		reported, err := s.Subject(t, *r, nil).Reported(ctx)
		if err != nil || reported == nil || r.MessageID != 0 || r.State == Cancelled {
			return err
		}
		kind, err := s.Kind(r.Kind)
		if err != nil {
			return err
		}
		pending, state, amended := r.Latest, r.State, change(reported.Clone())
		if err := s.Adopt(ctx, by, r, amended, reason); err != nil || state == Accepted {
			return err
		}
		merged := change(pending.Values.Clone())
		for _, c := range kind.Describe().Schema.Diff(pending.Values, merged) {
			if c.Old.Text != reported[c.Field.Path].Text {
				merged = pending.Values
				break
			}
		}
		r.State = state
		return s.revise(ctx, by, r, Revision{Values: merged, Deletion: pending.Deletion, Reason: pending.Reason}, "")
	})
	return err
}

// Align records what a comparison found at the receiver in an environment:
// the values that it holds, or with nil that it lacks the record, which is
// then a draft for a first report again.
func (s *Service) Align(ctx context.Context, by account.Actor, ref Ref, env connection.Environment, held field.Values, reason string) (Record, error) {
	return s.change(ctx, by, ref.ID, func(ctx context.Context, r *Record) error {
		switch {
		case ref.Revision != r.Latest.Number:
			return Stale(*r)
		case !r.State.Editable():
			return notNow(*r)
		}
		if held == nil {
			return s.unreport(ctx, by, r, reason)
		}
		r.Remarks, r.PreparedBy = nil, 0
		if r.AcceptedIn = env; r.AcceptedAt.IsZero() {
			r.AcceptedAt = s.Clock()
		}
		if err := s.Adopt(ctx, by, r, held, reason); err != nil {
			return err
		}
		return s.move(ctx, by, r, Accepted, string(env))
	})
}

// unreport makes a record a draft for a first report again, with its deadline open.
func (s *Service) unreport(ctx context.Context, by account.Actor, r *Record, reason string) error {
	if r.Tally != nil {
		if err := s.Store.AddTally(ctx, r.Tenant, r.Kind, *r.Tally, -1); err != nil {
			return err
		}
	}
	r.State, r.AcceptedRevision, r.AcceptedIn, r.Tally = Draft, 0, "", nil
	r.Remarks, r.PreparedBy = nil, 0
	if err := s.revise(ctx, by, r, Revision{Values: r.Values(), Reason: reason}, ""); err != nil {
		return err
	}
	return s.move(ctx, by, r, Draft, "")
}
