package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Decide records a person's word on a message that was uploaded by hand, or
// whose outcome the receiver cannot tell.
func (s *Service) Decide(ctx context.Context, by account.Actor, id int64, arrived bool) error {
	return s.intervene(ctx, by, id, func(ctx context.Context, m *Message) error {
		if m.State != ByHand && m.State != Undecided {
			return alreadySettled()
		}
		action := map[bool]string{true: "message.confirmed", false: "message.denied"}[arrived]
		if err := s.Trail.Record(ctx, by.Entry(action, "message", m.ID, "")); err != nil {
			return err
		}
		switch {
		case arrived:
			return s.settle(ctx, by, m, All(m.Records, Verdict{Ruling: Accept}))
		case m.Spoken:
			return s.settle(ctx, by, m, All(m.Records, Verdict{Ruling: Reject}))
		}
		return s.drop(ctx, by, m, Draft)
	})
}

// Settle applies a protocol that a person brought back from the receiver as a file.
func (s *Service) Settle(ctx context.Context, by account.Actor, id int64, o Outcome) error {
	return s.intervene(ctx, by, id, func(ctx context.Context, m *Message) error {
		if m.State != ByHand && m.State != Undecided {
			return alreadySettled()
		}
		for _, e := range o.Exchanges {
			if err := s.insertExchange(ctx, by, *m, e); err != nil {
				return err
			}
		}
		m.Problem, m.Technical = o.Problem, o.Technical
		return s.settle(ctx, by, m, o.Verdicts)
	})
}

// Retry cuts a message's back-off short.
func (s *Service) Retry(ctx context.Context, by account.Actor, id int64) error {
	return s.intervene(ctx, by, id, func(ctx context.Context, m *Message) error {
		if m.State != Pending && m.State != Awaiting && m.State != InDoubt {
			return nil
		}
		return s.hurry(ctx, *m)
	})
}

// intervene runs fn on a message all of whose records the actor may write.
func (s *Service) intervene(ctx context.Context, by account.Actor, id int64, fn func(context.Context, *Message) error) error {
	if err := by.Require(account.Clerk); err != nil {
		return err
	}
	writer := by
	writer.Read = by.Write
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		m, err := s.Message(ctx, writer, id)
		if err != nil {
			return err
		}
		return fn(ctx, &m)
	})
}

func alreadySettled() error {
	return fault.New(fault.Conflict, i18n.T("Über diese Übermittlung ist nichts mehr zu entscheiden.",
		"There is nothing left to decide about this transmission."))
}
