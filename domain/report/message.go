package report

import (
	"context"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// MessageState is where a message stands.
type MessageState string

// The states of a message. All but the last three are open.
const (
	Pending   MessageState = "pending"   // to be sent
	Sending   MessageState = "sending"   // the call is running, or its process died
	Awaiting  MessageState = "awaiting"  // arrived; the verdict is to be fetched
	InDoubt   MessageState = "in-doubt"  // may have arrived; the receiver is to be asked
	Undecided MessageState = "undecided" // the receiver cannot tell; a person must
	ByHand    MessageState = "by-hand"   // downloaded for upload
	Done      MessageState = "done"
	Dropped   MessageState = "dropped"  // never arrived, and will not be sent
	Received  MessageState = "received" // came from a partner
)

// Open reports whether the message's records still wait for their verdict.
func (s MessageState) Open() bool { return s != Done && s != Dropped && s != Received }

// OpenStates returns the states that are open.
func OpenStates() []MessageState {
	return []MessageState{Pending, Sending, Awaiting, InDoubt, Undecided, ByHand}
}

// Label returns the state's name for people.
func (s MessageState) Label() i18n.Text {
	return map[MessageState]i18n.Text{
		Pending:   i18n.T("Wartet auf Versand", "Waiting to be sent"),
		Sending:   i18n.T("Wird gesendet", "Being sent"),
		Awaiting:  i18n.T("Wartet auf Protokoll", "Waiting for the protocol"),
		InDoubt:   i18n.T("Ausgang wird erfragt", "Asking for the outcome"),
		Undecided: i18n.T("Entscheidung nötig", "Needs a decision"),
		ByHand:    i18n.T("Wartet auf Upload", "Awaiting upload"),
		Done:      i18n.T("Abgeschlossen", "Finished"),
		Dropped:   i18n.T("Nicht übermittelt", "Not delivered"),
		Received:  i18n.T("Empfangen", "Received"),
	}[s]
}

// Message is one request about one or more records. Its body is stored
// before it is first sent and never changes.
type Message struct {
	ID     int64
	Tenant int64
	connection.Route
	// Environment is the connection's when the message was made; empty for an upload by hand.
	Environment connection.Environment
	// Reference is the id under which the receiver knows the message.
	Reference string
	Operation string
	// Sender is who caused or sent the message.
	Sender string
	State  MessageState
	// Spoken is set for a step of a conversation, which cannot be packed anew.
	Spoken bool
	// Doubted stays set once the message may have arrived unanswered.
	Doubted bool
	// Memo is the channel's own note from one call to the next.
	Memo string
	// Attempts counts the calls since the last progress. The back-off grows with it, and a Channel gives up by it.
	Attempts int
	// Turn rises with each claim, so that a worker that outlived its lease cannot write.
	Turn int
	// DueAt is when work on it is next due, or the lease ends; zero while it is parked.
	DueAt time.Time
	// Problem is the latest trouble in plain words, and Technical the same for IT staff.
	Problem   i18n.Text
	Technical string
	Records   int
	CreatedAt time.Time
}

// Line is one record's part in a message.
type Line struct {
	Position int // from 1
	RecordID int64
	Revision int
	// Ruling and Findings are the receiver's, once it has judged.
	Ruling   Ruling
	Findings rule.Findings
}

// Exchange is one call about a message and the exact answer.
type Exchange struct {
	ID        int64
	At        time.Time
	Operation string
	// Request is the body of a question. It is empty where the message itself was sent.
	Request []byte
	// Status is the HTTP status, and 0 where no answer came.
	Status int
	Answer []byte
}

// Digest identifies the exchange's content in the audit trail.
func (e Exchange) Digest() string {
	return audit.Sum([]byte(audit.Sum(e.Request) + audit.Sum(e.Answer)))
}

// MessageQuery selects messages, newest first. Empty fields do not restrict it.
type MessageQuery struct {
	Service   string
	Reference string
	Record    int64
	States    []MessageState
	// Scopes, unless nil, hide the messages that carry a record outside them.
	Scopes account.Scopes
	ID     int64
	Before int64
	Limit  int
}

// Messages returns messages all of whose records the actor may read.
func (s *Service) Messages(ctx context.Context, by account.Actor, q MessageQuery) ([]Message, error) {
	q.Scopes = readable(by)
	return s.Store.Messages(ctx, by.Tenant.ID, q)
}

// Message returns one message all of whose records the actor may read.
func (s *Service) Message(ctx context.Context, by account.Actor, id int64) (Message, error) {
	found, err := s.Messages(ctx, by, MessageQuery{ID: id})
	if err == nil && (id == 0 || len(found) == 0) {
		err = fault.Missing()
	}
	if err != nil {
		return Message{}, err
	}
	return found[0], nil
}

// insertMessage stores a message for items, with its audit entry.
func (s *Service) insertMessage(ctx context.Context, by account.Actor, m *Message, p Parcel) error {
	m.Tenant, m.Sender, m.CreatedAt = by.Tenant.ID, by.Name, s.Clock()
	m.Reference, m.Operation, m.Memo, m.Records = p.Reference, p.Operation, p.Memo, len(p.Items)
	lines := make([]Line, len(p.Items))
	for i, item := range p.Items {
		lines[i] = Line{Position: i + 1, RecordID: item.Record.ID, Revision: item.Revision.Number}
	}
	if err := s.Store.InsertMessage(ctx, m, p.Body, lines); err != nil {
		return err
	}
	entry := by.Entry("message.created", "message", m.ID, m.Operation)
	entry.Digest = audit.Sum(p.Body)
	return s.Trail.Record(ctx, entry)
}

func (s *Service) insertExchange(ctx context.Context, by account.Actor, m Message, e Exchange) error {
	e.At = s.Clock()
	if err := s.Store.InsertExchange(ctx, m.Tenant, m.ID, &e); err != nil {
		return err
	}
	entry := by.Entry("exchange.recorded", "exchange", e.ID, e.Operation)
	entry.Digest = e.Digest()
	return s.Trail.Record(ctx, entry)
}
