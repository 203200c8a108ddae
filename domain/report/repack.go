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
	q := MessageQuery{Service: service, States: []MessageState{Pending}}
	for {
		waiting, err := s.Store.Messages(ctx, by.Tenant.ID, q)
		if err != nil {
			return err
		}
		if len(waiting) == 0 {
			return s.ConnectionChanged(ctx, by.Tenant.ID, connection.Route{Service: service})
		}
		for _, m := range waiting {
			if q.Before = m.ID; m.Doubted || m.Spoken {
				continue
			}
			if err := s.drop(ctx, by, &m, Queued); err != nil {
				return err
			}
		}
	}
}

// EndPractice makes drafts of the records that were submitted for practice and
// have no message yet, so that they do not follow their connection to the
// authority. A message knows its environment by itself.
func (s *Service) EndPractice(ctx context.Context, by account.Actor, route connection.Route) error {
	for _, kind := range s.kinds {
		if d := kind.Describe(); d.Service != route.Service || d.Conversational {
			continue
		}
		for r, err := range s.All(ctx, account.System(by.Tenant), Query{Kind: kind.Describe().Name, Unpacked: true, Sort: Oldest}) {
			if err == nil {
				err = s.move(ctx, by, &r, Draft, "")
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
