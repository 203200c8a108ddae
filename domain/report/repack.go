package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
)

// Repack gives up the messages for a service that certainly have not arrived,
// so that their records are packed anew. Call it in the transaction that
// changes the wire format. A message that may have arrived keeps its bytes and
// its id, which is what lets the receiver recognise it.
func (s *Service) Repack(ctx context.Context, by account.Actor, service string) error {
	if err := s.eachUnsent(ctx, by.Tenant.ID, service, func(m *Message) error { return s.unpack(ctx, by, m) }); err != nil {
		return err
	}
	return s.ConnectionChanged(ctx, by.Tenant.ID, connection.Route{Service: service})
}

// unsent reports whether a message certainly has not arrived, and could be packed anew.
func (m Message) unsent() bool { return m.State == Pending && !m.Doubted && !m.Spoken }

func (s *Service) eachUnsent(ctx context.Context, tenant int64, service string, fn func(*Message) error) error {
	for q := (MessageQuery{Service: service, States: []MessageState{Pending}}); ; {
		waiting, err := s.Store.Messages(ctx, tenant, q)
		if err != nil || len(waiting) == 0 {
			return err
		}
		for _, m := range waiting {
			if q.Before = m.ID; !m.unsent() {
				continue
			}
			if err := fn(&m); err != nil {
				return err
			}
		}
	}
}

// unpack gives up an unsent message, and lets its records wait for another.
func (s *Service) unpack(ctx context.Context, by account.Actor, m *Message) error {
	to, err := s.requeued(ctx, *m)
	if err != nil {
		return err
	}
	return s.drop(ctx, by, m, to)
}
