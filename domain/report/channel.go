package report

import (
	"context"
	"errors"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/rule"
)

// Channel talks to one receiver. It keeps no state about messages: the
// Service stores what happened and decides what comes next.
type Channel interface {
	// Send transmits a message's body.
	Send(ctx context.Context, c Call) Outcome
	// Ask finds out what became of a message that was, or may have been, sent.
	Ask(ctx context.Context, c Call) Outcome
}

// Packer is a Channel whose records are submitted, and then packed into messages.
type Packer interface {
	// Capacity is the most records that Pack is given at once.
	Capacity() int
	// Pack builds the messages for a batch. An item that it puts into no parcel
	// stays queued, and is offered again when another message has its verdict.
	// A soap.Misfit rejects the records that it names; the rest are offered again.
	Pack(ctx context.Context, b Batch) ([]Parcel, error)
}

// Follower is a Channel that must react to a verdict, in the transaction that stores it.
type Follower interface {
	Judged(ctx context.Context, t account.Tenant, m Message, item Item, v Verdict) error
}

// Batch is records that are ready to go, oldest first within each kind.
type Batch struct {
	Tenant account.Tenant
	// Link is zero for a file that is uploaded by hand; the body is then the file's root element.
	Link  connection.Link
	Items []Item
	// Records is nil when a file is converted offline.
	Records Reader
}

// ByHand reports whether the batch is for a file.
func (b Batch) ByHand() bool { return b.Link.ID == 0 }

// Item is one revision of a record on its way.
type Item struct {
	Record   Record
	Revision Revision
	// Reported is what the receiver holds. It is nil for a first report.
	Reported field.Values
}

// Parcel is the content of one message.
type Parcel struct {
	Reference, Operation, Memo string
	Body                       []byte
	// Items are in the order of the body.
	Items []Item
}

// Call is what a Channel needs to send or ask about a message.
type Call struct {
	Tenant  account.Tenant
	Link    connection.Link
	Message Message
	Body    []byte
	Items   []Item
}

// Result says what a call achieved.
type Result int

// The results of a call.
const (
	// NoAnswer: the work may or may not have been done. The receiver will be asked.
	NoAnswer Result = iota
	// NotDone: the receiver certainly did nothing, as in an outage. The same call is tried again.
	NotDone
	// LoginRefused is NotDone, and pauses the connection.
	LoginRefused
	// Taken: the message arrived and its verdict is not ready. The receiver will be asked.
	Taken
	// Absent: the receiver does not have the message. It is sent again under the same id.
	Absent
	// Judged: Verdicts has a verdict for each item.
	Judged
	// CannotTell: a person has to decide.
	CannotTell
)

// Ruling is the receiver's word on one record.
type Ruling string

// The rulings.
const (
	Accept Ruling = "accepted"
	Reject Ruling = "rejected"
	// Again is for a record that was not stored through no fault of its own. It goes into a new message.
	Again Ruling = "again"
)

// Verdict is a ruling with the receiver's findings, placed at the record's fields.
type Verdict struct {
	Ruling   Ruling
	Findings rule.Findings
}

// Outcome is all that came of a call.
type Outcome struct {
	Result Result
	// Verdicts are in the order of Call.Items.
	Verdicts  []Verdict
	Exchanges []Exchange
	// Memo replaces the message's, unless it is empty.
	Memo string
	// Problem is trouble in plain words. Technical is the receiver's own
	// wording, shown only as something to pass on to IT staff. Code is logged,
	// and so must hold no personal data.
	Problem   i18n.Text
	Technical string
	Code      string
}

// Failed returns the outcome of a call that got no answer.
func Failed(operation string, err error) Outcome {
	o := Outcome{Result: NotDone, Problem: fault.From(connection.Unreachable(err)).Message, Technical: err.Error(), Code: "unreachable"}
	if !errors.Is(err, outbound.ErrNotSent) {
		o.Result, o.Code, o.Exchanges = NoAnswer, "no answer", []Exchange{{Operation: operation}}
	}
	return o
}

// Patience is how often a Channel asks about a message that has arrived before it leaves that to a person.
const Patience = 12

// Undecidable returns the outcome that leaves a message to a person.
func Undecidable(why i18n.Text) Outcome { return Outcome{Result: CannotTell, Problem: why} }

// RejectAll returns the verdicts on n items whose message was refused as a whole.
func RejectAll(n int, why rule.Finding) []Verdict {
	return All(n, Verdict{Ruling: Reject, Findings: rule.Findings{why}})
}

// All returns the same verdict for n items.
func All(n int, v Verdict) []Verdict {
	verdicts := make([]Verdict, n)
	for i := range verdicts {
		verdicts[i] = v
	}
	return verdicts
}

// Item returns a record's latest revision as it would go to an environment.
func (s *Service) Item(ctx context.Context, r Record, env connection.Environment) (Item, error) {
	item := Item{Record: r, Revision: r.Latest}
	if !r.KnownTo(env) {
		return item, nil
	}
	reported, err := s.Store.Revision(ctx, r.Tenant, r.ID, r.AcceptedRevision)
	item.Reported = reported.Values
	return item, err
}

// Items returns the revisions that a message carries, in its order.
func (s *Service) Items(ctx context.Context, m Message) ([]Item, error) {
	lines, err := s.Store.Lines(ctx, m.Tenant, m.ID)
	if err != nil || len(lines) == 0 {
		return nil, err
	}
	records, err := s.Store.Records(ctx, m.Tenant, Query{Message: m.ID, Limit: len(lines)})
	if err != nil {
		return nil, err
	}
	byID := make(map[int64]Record, len(records))
	for _, r := range records {
		byID[r.ID] = r
	}
	items := make([]Item, len(lines))
	for i, line := range lines {
		r, ok := byID[line.RecordID]
		if !ok { // discarded since
			if r, err = s.Store.Record(ctx, m.Tenant, line.RecordID); err != nil {
				return nil, err
			}
		}
		if items[i], err = s.Item(ctx, r, m.Environment); err != nil {
			return nil, err
		}
		if line.Revision != r.Latest.Number {
			if items[i].Revision, err = s.Store.Revision(ctx, m.Tenant, r.ID, line.Revision); err != nil {
				return nil, err
			}
		}
	}
	return items, nil
}
