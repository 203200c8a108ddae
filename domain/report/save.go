package report

import (
	"cmp"
	"context"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// MaxReason is the most characters in the reason for a change.
const MaxReason = 500

// OwnReason words the reason for a revision that the portal makes. A reason is
// one text for all readers, so it has both languages.
func OwnReason(why i18n.Text) string { return why.DE + " / " + why.EN }

// Edit is a new record, or new content for one.
type Edit struct {
	Kind string
	// ID is 0 for a new record.
	ID int64
	// Revision is the one that the editor started from.
	Revision int
	Values   field.Values
	// Reason is required once the receiver has accepted the record.
	Reason string
	// Once makes a repeated request for a new record return the first one's result.
	Once string
}

// Save stores a draft, however incomplete. If someone else saved in the
// meantime, it fails with a fault.Conflict and returns the record as it is now.
func (s *Service) Save(ctx context.Context, by account.Actor, e Edit) (Record, error) {
	if err := by.Require(account.Clerk); err != nil {
		return Record{}, err
	}
	if e.ID == 0 {
		return s.create(ctx, by, e)
	}
	return s.change(ctx, by, e.ID, func(ctx context.Context, r *Record) error {
		if r.Kind != e.Kind {
			return fault.Missing()
		}
		v, err := s.complete(ctx, by, *r, e.Values)
		if err != nil {
			return err
		}
		if (v.Equal(r.Values()) || v.Equal(s.Editable(*r))) && !r.Latest.Deletion {
			return nil
		}
		if e.Revision != r.Latest.Number {
			return Stale(*r)
		}
		return s.redraft(ctx, by, r, Revision{Values: v, Reason: e.Reason})
	})
}

// Editable returns the values that a change of a record starts from: its
// latest, without the transient ones that the receiver has already acted on.
func (s *Service) Editable(r Record) field.Values {
	kind, err := s.Kind(r.Kind)
	if err != nil || r.State != Accepted && !r.Latest.Deletion { // a deletion has the accepted values
		return r.Values().Clone()
	}
	return r.Values().Without(kind.Describe().Transient...)
}

// Stale is the error for acting on a revision that is no longer the latest.
func Stale(r Record) error {
	return fault.New(fault.Conflict, i18n.T(
		"%s hat diesen Eintrag inzwischen geändert. Bitte sehen Sie sich die Änderung an.",
		"%s has changed this record in the meantime. Please look at the change.").With(r.Latest.Author))
}

func (s *Service) create(ctx context.Context, by account.Actor, e Edit) (r Record, err error) {
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if e.Once != "" {
			if r, err = s.Store.RecordCreatedBy(ctx, by.Tenant.ID, e.Once); !fault.Is(err, fault.NotFound) {
				return s.createdBefore(ctx, by, &r, e, err)
			}
		}
		r = Record{Tenant: by.Tenant.ID, Kind: e.Kind, State: Draft}
		v, err := s.complete(ctx, by, r, e.Values)
		if err != nil {
			return err
		}
		return s.revise(ctx, by, &r, Revision{Values: v}, e.Once)
	})
	return r, err
}

// createdBefore answers a repeated request. A form that was changed after the
// browser's back button is an edit of the first revision, so nothing typed is lost.
func (s *Service) createdBefore(ctx context.Context, by account.Actor, r *Record, e Edit, err error) error {
	if err != nil {
		return err
	}
	e.ID, e.Revision = r.ID, 1
	*r, err = s.Save(ctx, by, e)
	return err
}

func (s *Service) complete(ctx context.Context, by account.Actor, r Record, v field.Values) (field.Values, error) {
	kind, err := s.Kind(r.Kind)
	if err != nil {
		return nil, err
	}
	if kind.Describe().Conversational {
		return nil, fault.Denied()
	}
	subject := s.Subject(by.Tenant, r, v.Clone())
	subject.Deletion = false
	return subject.Values, kind.Complete(ctx, subject)
}

// redraft adds a revision that is yet to be sent.
func (s *Service) redraft(ctx context.Context, by account.Actor, r *Record, next Revision) error {
	if !r.State.Editable() {
		return notNow(*r)
	}
	if r.AcceptedRevision > 0 && strings.TrimSpace(next.Reason) == "" {
		return fault.At("reason", i18n.T(
			"Dieser Eintrag ist schon gemeldet. Bitte geben Sie den Grund der Änderung an.",
			"This record has been reported. Please give the reason for the change."))
	}
	r.State, r.PreparedBy = Draft, 0
	return s.revise(ctx, by, r, next, "")
}

// revise stores a record's next revision with its index and its audit entry.
func (s *Service) revise(ctx context.Context, by account.Actor, r *Record, next Revision, once string) error {
	kind, err := s.Kind(r.Kind)
	if err != nil {
		return err
	}
	reason, problem := field.Text{Max: MaxReason}.Parse(strings.TrimSpace(next.Reason), field.Notation{})
	if !problem.IsZero() {
		return fault.At("reason", problem)
	}
	index, err := kind.Index(ctx, s.Subject(by.Tenant, *r, next.Values))
	if err != nil {
		return err
	}
	if !by.MayWrite(index.Scope) {
		return fault.New(fault.Forbidden, i18n.T("Für %s dürfen Sie nicht melden. Ihre Administration kann das Recht erteilen.",
			"You may not report for %s. Your administrator can grant the right.").With(index.Scope))
	}
	if r.AcceptedRevision > 0 {
		// The receiver goes on knowing the record by the key that it accepted.
		index.Key = cmp.Or(r.Key, index.Key)
	}
	// A record has one deadline. It can arise after the first report, as a grant's does with the award.
	if r.Tally != nil && r.Tally.Timed {
		index.Due = ""
	}
	next.Number, next.Reason = r.Latest.Number+1, reason
	next.AuthorID, next.Author, next.At = by.UserID, by.Name, s.Clock()
	if r.ID == 0 {
		r.CreatedAt = next.At
	}
	r.Index, r.Latest = index, next
	if r.AcceptedRevision == next.Number {
		if err := s.retally(ctx, r, false); err != nil {
			return err
		}
	}
	if err := s.Store.SaveRevision(ctx, r, once); err != nil {
		return err
	}
	entry := by.Entry("record.saved", "record", r.ID, "")
	entry.Revision, entry.Digest = next.Number, next.Digest()
	return s.Trail.Record(ctx, entry)
}

// Adopt stores values that the receiver already holds as an accepted
// revision, without sending them. It runs in the caller's transaction.
func (s *Service) Adopt(ctx context.Context, by account.Actor, r *Record, v field.Values, reason string) error {
	r.State, r.AcceptedRevision = Accepted, r.Latest.Number+1
	return s.revise(ctx, by, r, Revision{Values: v, Reason: reason}, "")
}
