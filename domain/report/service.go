package report

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
	"meldeportal/domain/rule"
)

// Store keeps records and messages. What is not there is a fault.NotFound.
type Store interface {
	Reader
	BookmarkStore
	// InTx runs fn in a transaction, after every other one of that tenant.
	// The context carries the transaction, and a nested call joins it.
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	// Batch returns a context in which look-ups that many records repeat are made once.
	Batch(ctx context.Context) context.Context
	Tenant(ctx context.Context, id int64) (account.Tenant, error)

	// SaveRevision stores the latest revision and the index, and inserts the record if it has no ID.
	SaveRevision(ctx context.Context, r *Record, once string) error
	// SaveState stores all of a record but its revision and index.
	SaveState(ctx context.Context, r Record) error
	// Attach gives a record its open message, unless its state, message or revision is no longer r's.
	Attach(ctx context.Context, r Record, message int64) (attached bool, err error)
	RecordCreatedBy(ctx context.Context, tenant int64, once string) (Record, error)
	Revisions(ctx context.Context, tenant, record int64) ([]Revision, error)
	RecordIDs(ctx context.Context, tenant int64, q Query) ([]int64, error)
	CountRecords(ctx context.Context, tenant int64, q Query) (int, error)
	Totals(ctx context.Context, tenant int64, q Query, groups []Dimension) ([]Total, error)
	AddTally(ctx context.Context, tenant int64, kind string, t Tally, times int) error
	Months(ctx context.Context, tenant int64, kind, from string, scopes account.Scopes) ([]Month, error)

	InsertMessage(ctx context.Context, m *Message, body []byte, lines []Line) error
	SaveMessage(ctx context.Context, m Message) error
	Message(ctx context.Context, tenant, id int64) (Message, error)
	MessageBody(ctx context.Context, tenant, id int64) ([]byte, error)
	Messages(ctx context.Context, tenant int64, q MessageQuery) ([]Message, error)
	Lines(ctx context.Context, tenant, message int64) ([]Line, error)
	SaveLine(ctx context.Context, tenant, message int64, l Line) error
	InsertExchange(ctx context.Context, tenant, message int64, e *Exchange) error
	Exchanges(ctx context.Context, tenant, message int64) ([]Exchange, error)
	// Blocked reports whether an earlier open message is about one of the
	// message's records, or about the parent of one.
	Blocked(ctx context.Context, m Message) (bool, error)
	// Successors returns the parked messages that m may have blocked.
	Successors(ctx context.Context, m Message) ([]Message, error)
	// NextDue returns the message of a connection that has been due the longest.
	NextDue(ctx context.Context, tenant int64, r connection.Route, now time.Time) (Message, error)
	// Overdue returns, across tenants, one message of each connection that was due before a time.
	Overdue(ctx context.Context, before time.Time) ([]Message, error)
	// Unpacked returns, across tenants, the kinds that have queued records without a message.
	Unpacked(ctx context.Context) (map[int64][]string, error)
}

// Service keeps records and delivers them.
type Service struct {
	Store       Store
	Trail       *audit.Trail
	Connections *connection.Service
	Jobs        job.Queue
	Clock       civil.Clock
	Log         *slog.Logger
	Pace        Pace
	// OnFailure, if set, hears of each call that went wrong.
	OnFailure func(service string)

	kinds    []Kind
	channels map[string]Channel
	busy     turnstile
}

// Register adds a service's channel and the kinds that it delivers. Kinds
// whose records are parents come before those of their children.
func (s *Service) Register(service string, c Channel, kinds ...Kind) {
	if s.channels == nil {
		s.channels = map[string]Channel{}
	}
	s.channels[service] = c
	s.kinds = append(s.kinds, kinds...)
}

// Kinds returns all kinds.
func (s *Service) Kinds() []Kind { return slices.Clone(s.kinds) }

// Kind returns the kind of a name.
func (s *Service) Kind(name string) (Kind, error) {
	for _, k := range s.kinds {
		if k.Describe().Name == name {
			return k, nil
		}
	}
	return nil, fmt.Errorf("kind %q: %w", name, fault.Missing())
}

// Subject returns a record with other values, as its Kind sees it.
func (s *Service) Subject(t account.Tenant, r Record, v field.Values) Subject {
	return Subject{Tenant: t, Record: r, Values: v, Deletion: r.Latest.Deletion, Today: s.Clock.Today(), Records: s.Store}
}

// Check returns the findings in a record's latest revision, errors first.
func (s *Service) Check(ctx context.Context, t account.Tenant, r Record) (rule.Findings, error) {
	kind, err := s.Kind(r.Kind)
	if err != nil {
		return nil, err
	}
	found, err := kind.Check(ctx, s.Subject(t, r, r.Values()))
	return found.Sorted(), err
}

// change runs fn on a record that the actor may write, in a transaction.
func (s *Service) change(ctx context.Context, by account.Actor, id int64, fn func(context.Context, *Record) error) (Record, error) {
	var r Record
	err := s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) (err error) {
		if r, err = s.Get(ctx, by, id); err != nil {
			return err
		}
		if !by.MayWrite(r.Scope) {
			return fault.Denied()
		}
		return fn(ctx, &r)
	})
	return r, err
}

// move puts a record into a state and writes the audit entry, whose action is named after the state.
func (s *Service) move(ctx context.Context, by account.Actor, r *Record, to State, detail string) error {
	r.State = to
	if err := s.Store.SaveState(ctx, *r); err != nil {
		return err
	}
	entry := by.Entry("record."+string(to), "record", r.ID, detail)
	entry.Revision = r.Latest.Number
	return s.Trail.Record(ctx, entry)
}

func notNow(r Record) error {
	return fault.New(fault.Conflict, i18n.T(
		"Das ist im Stand „%s“ nicht möglich.", "This is not possible in the state “%s”.").With(r.State.Label()))
}
