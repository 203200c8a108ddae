package report

import (
	"context"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// SwitchEnvironment keeps records from following their connection to another
// environment: those that are queued and have no message yet become drafts. A
// message knows its environment by itself.
func (s *Service) SwitchEnvironment(ctx context.Context, by account.Actor, route connection.Route, next connection.Environment) error {
	err := s.eachReport(ctx, by.Tenant, route.Service, Query{Unpacked: true}, func(r *Record) error { return s.move(ctx, by, r, Draft, "") })
	if err != nil || next != connection.Production {
		return err
	}
	return s.goLive(ctx, account.System(by.Tenant), route.Service)
}

// goLive makes drafts of what only a sandbox or a test system has accepted.
// The authority lacks those records, so their deadlines run, and they can be discarded.
func (s *Service) goLive(ctx context.Context, by account.Actor, service string) error {
	if err := s.eachUnsent(ctx, by.Tenant.ID, service, func(m *Message) error {
		if m.Environment == connection.Production {
			return nil
		}
		return s.drop(ctx, by, m, Draft)
	}); err != nil {
		return err
	}
	reason := OwnReason(i18n.T("Vor dem Echtbetrieb nur zur Übung gemeldet", "Reported only for practice, before production"))
	for _, practice := range []connection.Environment{connection.Sandbox, connection.Test} {
		if err := s.eachReport(ctx, by.Tenant, service, Query{AcceptedIn: practice}, func(r *Record) error {
			if !r.State.Editable() { // cancelled, or in a message that a person has yet to decide on
				return nil
			}
			r.AcceptedAt = time.Time{}
			return s.unreport(ctx, by, r, reason)
		}); err != nil {
			return err
		}
	}
	return nil
}

// eachReport calls fn with the records of a service that a query selects, parents first. It passes conversations over.
func (s *Service) eachReport(ctx context.Context, t account.Tenant, service string, q Query, fn func(*Record) error) error {
	for _, kind := range s.kinds {
		d := kind.Describe()
		if d.Service != service || d.Conversational {
			continue
		}
		q.Kind, q.Sort = d.Name, Oldest
		for r, err := range s.All(ctx, account.System(t), q) {
			if err == nil {
				err = fn(&r)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// requeued returns the state for a message's records that need another message.
// They were submitted for its environment, and so are queued only while the connection leads there.
func (s *Service) requeued(ctx context.Context, m Message) (State, error) {
	link, err := s.Connections.Get(ctx, m.Tenant, m.Route)
	if link.ID == 0 || link.Environment != m.Environment {
		return Draft, err
	}
	return Queued, nil
}

// OpenTo fails if the authority holds the record and a connection is for
// practice. A record remembers one receiver, and must not forget that one.
func (r Record) OpenTo(link connection.Connection) error {
	if link.ID == 0 || link.Environment == connection.Production || !r.KnownTo(connection.Production) {
		return nil
	}
	return fault.New(fault.Conflict, i18n.T(
		"Dieser Eintrag ist bei der Behörde gemeldet, die Verbindung führt aber in die Umgebung „%s“. Warten Sie auf den Echtbetrieb, oder laden Sie Änderungen als XML herunter.",
		"This record is reported to the authority, but the connection leads to the environment “%s”. Wait for production, or download changes as XML.").
		With(link.Environment.Label()))
}
