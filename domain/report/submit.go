package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
)

// Ref names a record as someone saw it. Revision 0 means whichever is the latest.
type Ref struct {
	ID       int64
	Revision int
}

// Refusal says why one of several records was left out.
type Refusal struct {
	Record Record
	Err    error
}

// Submit queues records for sending, or under four eyes prepares or releases
// them. The state change, the audit entry and the job are one transaction.
// Records that cannot go are returned, and do not stop the others.
func (s *Service) Submit(ctx context.Context, by account.Actor, refs ...Ref) ([]Refusal, error) {
	if err := by.Require(account.Clerk); err != nil {
		return nil, err
	}
	var refusals []Refusal
	err := s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		ctx = s.Store.Batch(ctx)
		links := map[string]connection.Connection{}
		for _, ref := range refs {
			r, err := s.change(ctx, by, ref.ID, func(ctx context.Context, r *Record) error {
				return s.submit(ctx, by, r, ref, links)
			})
			if fault.Is(err, fault.Internal) {
				return err
			} else if err != nil {
				refusals = append(refusals, Refusal{r, err})
			}
		}
		for service := range links {
			if err := s.Jobs.Enqueue(ctx, job.Job{Name: packJob, Tenant: by.Tenant.ID, Arg: service}); err != nil {
				return err
			}
		}
		return nil
	})
	return refusals, err
}

// SubmitOne submits a single record, and returns its refusal as the error.
func (s *Service) SubmitOne(ctx context.Context, by account.Actor, ref Ref) error {
	refusals, err := s.Submit(ctx, by, ref)
	if err == nil && len(refusals) > 0 {
		return refusals[0].Err
	}
	return err
}

func (s *Service) submit(ctx context.Context, by account.Actor, r *Record, ref Ref, links map[string]connection.Connection) error {
	kind, err := s.Kind(r.Kind)
	if err != nil {
		return err
	}
	service := kind.Describe().Service
	link, ok := links[service]
	if !ok {
		if link, err = s.Connections.Get(ctx, r.Tenant, connection.Route{Service: service}); err != nil {
			return err
		}
		links[service] = link
	}
	switch {
	case ref.Revision != 0 && ref.Revision != r.Latest.Number:
		return Stale(*r)
	case r.State.UnderWay(), r.State == Accepted && r.KnownTo(link.Environment):
		return nil // a double click
	case link.ID == 0 && !by.Tenant.FourEyes:
		return noConnection()
	}
	if err := r.OpenTo(link); err != nil {
		return err
	}
	if released, err := s.release(ctx, by, r); err != nil || !released {
		return err
	}
	if link.ID == 0 {
		return noConnection()
	}
	return s.move(ctx, by, r, Queued, "")
}

// release checks a record and reports whether it may leave. Under four eyes
// the first person only prepares it, and its author never releases it.
func (s *Service) release(ctx context.Context, by account.Actor, r *Record) (bool, error) {
	kind, err := s.Kind(r.Kind)
	if err != nil {
		return false, err
	}
	if !r.State.Editable() || kind.Describe().Conversational {
		return false, notNow(*r)
	}
	subject := s.Subject(by.Tenant, *r, r.Values())
	subject.OnlyErrors = true
	found, err := kind.Check(ctx, subject)
	if err != nil {
		return false, err
	}
	if found = found.Sorted(); found.HasErrors() {
		message := i18n.T("Der Eintrag enthält Fehler. %s: %s", "The record has errors. %s: %s").
			With(kind.Describe().Schema.Label(found[0].Field), found[0].Message)
		return false, fault.At(found[0].Field, message)
	}
	switch {
	case !by.Tenant.FourEyes:
		return true, nil
	case r.State != Prepared:
		r.PreparedBy = by.UserID
		return false, s.move(ctx, by, r, Prepared, "")
	case !r.ReleasableBy(by):
		return false, fault.New(fault.Forbidden, i18n.T(
			"Vier-Augen-Prinzip: Freigeben muss eine andere Person als die, die den Eintrag vorbereitet hat.",
			"Four eyes: a person other than the one who prepared the record must release it."))
	}
	return true, nil
}

// ReleasableBy reports whether the actor is a second pair of eyes for the record.
func (r Record) ReleasableBy(by account.Actor) bool {
	return r.State == Prepared && by.UserID != 0 && by.UserID != r.PreparedBy && by.UserID != r.Latest.AuthorID
}

// noConnection is the error for sending where no connection is set up.
func noConnection() error {
	return fault.New(fault.Conflict, i18n.T(
		"Es ist keine Verbindung eingerichtet. Laden Sie die Meldung als XML herunter, oder bitten Sie Ihre Administration um die Einrichtung.",
		"No connection is set up. Download the report as XML, or ask your administrator to set one up."))
}

// Recall takes a record that has not left yet back to its draft.
func (s *Service) Recall(ctx context.Context, by account.Actor, id int64) (Record, error) {
	return s.change(ctx, by, id, func(ctx context.Context, r *Record) error {
		if r.State != Queued && r.State != Prepared {
			return notNow(*r)
		}
		if r.MessageID != 0 {
			m, err := s.Store.Message(ctx, r.Tenant, r.MessageID)
			if err != nil {
				return err
			}
			if !m.unsent() {
				return fault.New(fault.Conflict, i18n.T(
					"Die Meldung kann schon angekommen sein. Bitte warten Sie die Antwort ab.",
					"The report may have arrived already. Please wait for the answer."))
			}
			if err := s.unpack(ctx, by, &m); err != nil {
				return err
			}
		}
		r.MessageID = 0
		return s.move(ctx, by, r, Draft, "")
	})
}
