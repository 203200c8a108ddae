package report

import (
	"context"
	"fmt"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
)

// callsPerConnection is how many calls one process makes over a connection at once.
const callsPerConnection = 2

// deliver is a message's job. It stays with the message until that is closed or parked.
func (s *Service) deliver(ctx context.Context, j job.Job) error {
	m, err := s.Store.Message(ctx, j.Tenant, j.ID)
	if err != nil {
		return err
	}
	if s.isDue(m) {
		leave, ok := s.busy.enter(fmt.Sprint(m.Tenant, m.Route), callsPerConnection)
		if !ok && s.Clock().Sub(m.CreatedAt) > s.Pace.Sweep {
			// Those at work drain a backlog. Thousands of waiting jobs would take the database from them.
			return nil
		} else if !ok {
			return job.Later(s.Pace.Poll)
		}
		defer leave()
		if err := s.drain(ctx, m); err != nil {
			return err
		}
		if m, err = s.Store.Message(ctx, j.Tenant, j.ID); err != nil {
			return err
		}
	}
	wait := max(m.DueAt.Sub(s.Clock()), 0) + 2*time.Millisecond
	switch {
	case m.DueAt.IsZero():
		return nil
	case m.State == Sending: // another worker has it, and needs only part of its lease
		wait = min(wait, s.Pace.Poll)
	}
	return job.Later(wait)
}

// drain takes a step with a message, and then with the others that are due on
// its connection, so that a burst goes out back to back.
func (s *Service) drain(ctx context.Context, m Message) error {
	for start := s.Clock(); ; {
		if err := s.step(ctx, m); err != nil {
			return err
		}
		next, err := s.Store.NextDue(ctx, m.Tenant, m.Route, s.Clock())
		if fault.Is(err, fault.NotFound) {
			return nil
		} else if err != nil {
			return err
		}
		if m = next; s.Clock().Sub(start) > s.Pace.Sweep {
			return s.wake(ctx, m) // a short job lets the process stop between two calls
		}
	}
}

// step claims a message, makes one call outside any transaction, and stores what came of it.
func (s *Service) step(ctx context.Context, m Message) error {
	var call Call
	var claimed bool
	if err := s.Store.InTx(ctx, m.Tenant, func(ctx context.Context) (err error) {
		call, claimed, err = s.claim(ctx, m.Tenant, m.ID)
		return err
	}); err != nil || !claimed {
		return err
	}

	outcome, err := s.call(ctx, call)
	if err != nil {
		return err // the lease runs out
	}
	if outcome.Code != "" { // EBSM Vorgabe 13
		s.Log.WarnContext(ctx, "call failed", "tenant", m.Tenant, "service", m.Service, "message", m.ID, "code", outcome.Code)
		if s.OnFailure != nil {
			s.OnFailure(m.Service)
		}
	}

	// An answer is stored even while the process is shutting down.
	return s.Store.InTx(context.WithoutCancel(ctx), m.Tenant, func(ctx context.Context) error { return s.conclude(ctx, call, outcome) })
}

func (s *Service) isDue(m Message) bool { return !m.DueAt.IsZero() && !m.DueAt.After(s.Clock()) }

func (s *Service) call(ctx context.Context, c Call) (o Outcome, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.Pace.Call)
	defer cancel()
	// What a message carries never changes, so it is read outside the claim's transaction, but within its lease.
	if c.Body, err = s.Store.MessageBody(ctx, c.Tenant.ID, c.Message.ID); err != nil {
		return o, err
	}
	if c.Items, err = s.Items(ctx, c.Message); err != nil {
		return o, err
	}
	channel := s.channels[c.Message.Service]
	if c.Message.State == Sending {
		return channel.Send(ctx, c), nil
	}
	return channel.Ask(ctx, c), nil
}

// claim leases a due message to this worker, or parks it if it has to wait.
func (s *Service) claim(ctx context.Context, tenant, id int64) (c Call, claimed bool, err error) {
	m, err := s.Store.Message(ctx, tenant, id)
	if err != nil || !s.isDue(m) {
		return c, false, err
	}
	if c.Tenant, err = s.Store.Tenant(ctx, tenant); err != nil {
		return c, false, err
	}
	by := account.System(c.Tenant)
	if m.State == Sending { // the lease ran out: its process died during the call
		m.Doubted = true
		if err := s.enter(ctx, by, &m, InDoubt); err != nil {
			return c, false, err
		}
	}
	blocked, err := s.Store.Blocked(ctx, m)
	if err != nil {
		return c, false, err
	}
	c.Link, err = s.Connections.Open(ctx, tenant, m.Route)
	switch gone := fault.Is(err, fault.NotFound); {
	case err != nil && !gone:
		return c, false, err
	case gone || c.Link.Paused || blocked:
		m.DueAt = time.Time{}
		return c, false, s.Store.SaveMessage(ctx, m)
	case c.Link.Environment != m.Environment && !m.Spoken:
		return c, false, s.strand(ctx, by, &m)
	}
	if held, err := s.Connections.Held(ctx, c.Link.Connection); err != nil {
		return c, false, err
	} else if !held.IsZero() && m.State == Pending {
		m.DueAt, m.Problem = time.Time{}, held
		return c, false, s.Store.SaveMessage(ctx, m)
	}

	m.Turn++
	m.DueAt = s.Clock().Add(s.Pace.Call + s.Pace.Grace)
	if m.State == Pending {
		m.State = Sending
	}
	c.Message = m
	return c, true, s.Store.SaveMessage(ctx, m)
}

// strand deals with a message for an environment that its connection has left.
// What was submitted for practice must not reach the authority by itself.
func (s *Service) strand(ctx context.Context, by account.Actor, m *Message) error {
	if m.State == Pending && !m.Doubted {
		return s.drop(ctx, by, m, Draft)
	}
	m.Problem = i18n.T(
		"Die Verbindung führt inzwischen in eine andere Umgebung, daher kann der Ausgang nicht mehr erfragt werden.",
		"The connection now leads to another environment, so the outcome can no longer be asked for.")
	return s.enter(ctx, by, m, Undecided)
}

// conclude stores a call's outcome and decides on the message's next step.
func (s *Service) conclude(ctx context.Context, c Call, o Outcome) error {
	by := account.System(c.Tenant)
	m, err := s.Store.Message(ctx, c.Tenant.ID, c.Message.ID)
	if err != nil {
		return err
	}
	for _, e := range o.Exchanges {
		if err := s.insertExchange(ctx, by, m, e); err != nil {
			return err
		}
	}
	if m.Turn != c.Message.Turn {
		return nil // another worker or a person has taken over
	}
	m.Problem, m.Technical = o.Problem, o.Technical
	if o.Memo != "" {
		m.Memo = o.Memo
	}

	next, wait := m.State, s.Pace.backOff(s.Pace.Retry, m.Attempts)
	switch o.Result {
	case Judged:
		return s.settle(ctx, by, &m, o.Verdicts)
	case CannotTell:
		next = Undecided
	case Taken:
		if m.State != Awaiting {
			m.Attempts = 0
		}
		next, wait = Awaiting, s.Pace.backOff(s.Pace.Poll, m.Attempts)
	case Absent:
		next, wait = Pending, s.Pace.Poll
	case NoAnswer:
		if m.State == Sending && !m.Doubted { // an outage before this call must not use up the patience for asking
			m.Attempts, wait = 0, s.Pace.Retry
		}
		if m.State == Sending {
			next, m.Doubted = InDoubt, true
		}
	case LoginRefused:
		if err := s.Connections.Pause(ctx, c.Link.Connection); err != nil {
			return err
		}
		wait = 0 // the next claim parks it, unless new credentials have come meanwhile
		fallthrough
	case NotDone:
		if m.State == Sending {
			next = Pending
		}
	}
	m.Attempts++
	m.DueAt = s.Clock().Add(wait)
	return s.enter(ctx, by, &m, next)
}
