package report

import (
	"context"
	"fmt"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/job"
)

// enter puts a message into an open state, and its records into the state that goes with it.
func (s *Service) enter(ctx context.Context, by account.Actor, m *Message, state MessageState) error {
	if m.State = state; state == Undecided {
		m.DueAt, m.Turn = time.Time{}, m.Turn+1
	}
	if err := s.Store.SaveMessage(ctx, *m); err != nil {
		return err
	}
	to := map[MessageState]State{Pending: Queued, Awaiting: Sent, InDoubt: Unknown, Undecided: Unknown}[state]
	return s.carried(ctx, *m, func(r Record) error {
		if r.State == to {
			return nil
		}
		return s.move(ctx, by, &r, to, "")
	})
}

// carried calls fn with each record whose open message is m.
func (s *Service) carried(ctx context.Context, m Message, fn func(Record) error) error {
	records, err := s.Store.Records(ctx, m.Tenant, Query{Message: m.ID, Sort: Oldest, Limit: m.Records})
	for _, r := range records {
		if r.MessageID == m.ID {
			if err := fn(r); err != nil {
				return err
			}
		}
	}
	return err
}

// settle closes a message with the receiver's verdict on each of its records.
func (s *Service) settle(ctx context.Context, by account.Actor, m *Message, verdicts []Verdict) error {
	items, err := s.Items(ctx, *m)
	if err != nil {
		return err
	}
	if len(verdicts) != len(items) {
		return fmt.Errorf("message %d has %d records, but %d verdicts", m.ID, len(items), len(verdicts))
	}
	for i, item := range items {
		v := verdicts[i]
		if err := s.Store.SaveLine(ctx, m.Tenant, m.ID, Line{Position: i + 1, Ruling: v.Ruling, Findings: v.Findings}); err != nil {
			return err
		}
		if err := s.judge(ctx, by, *m, item, v); err != nil {
			return err
		}
	}
	if follower, ok := s.channels[m.Service].(Follower); ok {
		for i, item := range items {
			if err := follower.Judged(ctx, by.Tenant, *m, item, verdicts[i]); err != nil {
				return err
			}
		}
	}
	return s.close(ctx, m, Done)
}

func (s *Service) judge(ctx context.Context, by account.Actor, m Message, item Item, v Verdict) error {
	r := item.Record
	if v.Ruling == Accept {
		if r.AcceptedAt.IsZero() {
			r.AcceptedAt = s.Clock()
		}
		if !m.Spoken {
			if err := s.retally(ctx, &r, r.Due != "" && r.Due < s.Clock.Today()); err != nil {
				return err
			}
		}
		r.AcceptedRevision, r.AcceptedIn = item.Revision.Number, m.Environment
	}
	if r.MessageID != m.ID { // a later step of the conversation is on its way
		return s.Store.SaveState(ctx, r)
	}
	r.MessageID, r.Remarks = 0, v.Findings
	to := Accepted
	switch {
	case v.Ruling == Again:
		var err error
		if to, err = s.requeued(ctx, m); err != nil {
			return err
		}
	case v.Ruling != Accept:
		to = Rejected
	case item.Revision.Deletion:
		to = Cancelled
	}
	return s.move(ctx, by, &r, to, string(m.Environment))
}

// drop gives up a message that never arrived, and puts its records into a state.
func (s *Service) drop(ctx context.Context, by account.Actor, m *Message, to State) error {
	if err := s.carried(ctx, *m, func(r Record) error {
		r.MessageID = 0
		return s.move(ctx, by, &r, to, "")
	}); err != nil {
		return err
	}
	return s.close(ctx, m, Dropped)
}

// close ends a message, and lets go what waited for it.
func (s *Service) close(ctx context.Context, m *Message, state MessageState) error {
	m.State, m.DueAt, m.Turn = state, time.Time{}, m.Turn+1
	if err := s.Store.SaveMessage(ctx, *m); err != nil {
		return err
	}
	successors, err := s.Store.Successors(ctx, *m)
	if err != nil {
		return err
	}
	for _, next := range successors {
		if err := s.hurry(ctx, next); err != nil {
			return err
		}
	}
	if m.Spoken {
		return nil
	}
	return s.Jobs.Enqueue(ctx, job.Job{Name: packJob, Tenant: m.Tenant, Arg: m.Service})
}
