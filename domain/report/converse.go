package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Step is one move in a conversation with a partner. Unlike a report to an
// authority, each move has a message of its own, several may be on their way
// at once, and the other side moves too.
type Step struct {
	Kind string
	// ID is 0 if the step opens the record.
	ID int64
	// Values, unless nil, become the record's next revision.
	Values field.Values
	Reason string
	Once   string
	// Settles ends the state Rejected: a person has dealt with the partner's refusal.
	Settles bool

	// Route and Parcel are the step's message; the parcel's Items are set here.
	// Without an Operation there is no message.
	Route  connection.Route
	Parcel Parcel
	// Incoming is set if the partner sent the message, and Answer is what it was told.
	Incoming bool
	Answer   Exchange
	// Problem is why an incoming message was refused. Such a step has no Values,
	// and no ID either if the message named no record.
	Problem i18n.Text
}

// Apply stores a step: the revision, the message, the audit entries and the
// job, in one transaction. The caller judges whether the step is allowed, in a
// transaction of its own that this one joins.
func (s *Service) Apply(ctx context.Context, by account.Actor, step Step) (r Record, err error) {
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		r = Record{Tenant: by.Tenant.ID, Kind: step.Kind, State: Accepted}
		if step.ID != 0 {
			if r, err = s.Get(ctx, by, step.ID); err != nil {
				return err
			}
		}
		if !by.MayWrite(r.Scope) {
			return fault.Denied()
		}
		if step.Values != nil {
			if err := s.revise(ctx, by, &r, Revision{Values: step.Values, Reason: step.Reason}, step.Once); err != nil {
				return err
			}
		}
		if step.Settles && r.State == Rejected {
			r.Remarks = nil
			if err := s.move(ctx, by, &r, Accepted, "noted"); err != nil {
				return err
			}
		}
		if step.Parcel.Operation == "" {
			return nil
		}
		return s.speak(ctx, by, &r, step)
	})
	return r, err
}

func (s *Service) speak(ctx context.Context, by account.Actor, r *Record, step Step) error {
	link, err := s.Connections.Get(ctx, r.Tenant, step.Route)
	if err != nil {
		return err
	}
	if link.ID == 0 && !step.Incoming { // the message would go to whoever is next set up under that name
		return fault.New(fault.Conflict, i18n.T(
			"Dieser Partner ist nicht mehr eingerichtet. Ihre Administration muss ihn zuerst wieder anlegen.",
			"This partner is no longer set up. Your administrator must add it again first."))
	}
	m := Message{Route: step.Route, Environment: link.Environment, Spoken: true, State: Received, Problem: step.Problem}
	if !step.Incoming {
		m.State, m.DueAt = Pending, s.Clock()
	}
	if r.ID != 0 {
		step.Parcel.Items = []Item{{Record: *r, Revision: r.Latest}}
	}
	if err := s.insertMessage(ctx, by, &m, step.Parcel); err != nil {
		return err
	}
	if step.Incoming {
		return s.insertExchange(ctx, by, m, step.Answer)
	}
	r.MessageID, r.Remarks = m.ID, nil
	if err := s.move(ctx, by, r, Queued, ""); err != nil {
		return err
	}
	return s.wake(ctx, m)
}
