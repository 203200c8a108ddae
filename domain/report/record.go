// Package report is what every reported record shares: its states and
// revisions, and a delivery that loses nothing and sends nothing twice.
//
// An interface package contributes a Kind, which knows a record's fields and
// rules, and a Channel, which knows the receiver's wire format and answers.
package report

import (
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// State is where a record's latest revision stands.
type State string

// The states of a record.
const (
	Draft      State = "draft"
	Prepared   State = "prepared" // waits for a second person's release
	Queued     State = "queued"
	Sent       State = "sent"
	Unknown    State = "unknown"
	Downloaded State = "downloaded" // waits to be uploaded by hand
	Accepted   State = "accepted"
	Rejected   State = "rejected"
	Cancelled  State = "cancelled" // was accepted, and then deleted at the receiver
	Discarded  State = "discarded" // was never accepted, and is hidden
)

// States returns the visible states with their labels.
func States() field.Enum {
	return field.Enum{
		{Value: string(Draft), Label: i18n.T("Entwurf", "Draft")},
		{Value: string(Prepared), Label: i18n.T("Wartet auf Freigabe", "Awaiting release")},
		{Value: string(Queued), Label: i18n.T("In Warteschlange", "Queued")},
		{Value: string(Sent), Label: i18n.T("Gesendet", "Sent")},
		{Value: string(Unknown), Label: i18n.T("Ausgang unklar", "Outcome unknown")},
		{Value: string(Downloaded), Label: i18n.T("Wartet auf Upload", "Awaiting upload")},
		{Value: string(Accepted), Label: i18n.T("Angenommen", "Accepted")},
		{Value: string(Rejected), Label: i18n.T("Abgelehnt", "Rejected")},
		{Value: string(Cancelled), Label: i18n.T("Storniert", "Cancelled")},
	}
}

// UnreportedStates are those in which the receiver lacks a record's latest revision.
func UnreportedStates() []State {
	return []State{Draft, Prepared, Queued, Sent, Unknown, Downloaded, Rejected}
}

// Label returns the state's name for people.
func (s State) Label() i18n.Text {
	if s == Discarded {
		return i18n.T("Verworfen", "Discarded")
	}
	return States().Label(string(s))
}

// UnderWay reports whether the portal is still working on the record by itself.
func (s State) UnderWay() bool { return s == Queued || s == Sent || s == Unknown }

// Editable reports whether a new revision can be saved. While a message is
// open there is none, which is what keeps a record's reports in order.
func (s State) Editable() bool { return s == Draft || s == Prepared || s == Accepted || s == Rejected }

// Record is one reported thing, with its latest revision.
type Record struct {
	ID     int64
	Tenant int64
	Kind   string
	State  State
	Index
	Latest Revision
	// AcceptedRevision is the revision that the receiver holds, 0 if none, and
	// AcceptedIn is the environment of that receiver, empty after an upload by hand.
	AcceptedRevision int
	AcceptedIn       connection.Environment
	// AcceptedAt is when the first revision was accepted.
	AcceptedAt time.Time
	// MessageID is the open message that carries the record, or 0.
	MessageID int64
	// PreparedBy is the user whose work waits for release.
	PreparedBy int64
	// Remarks is what the receiver found in the latest revision that it judged.
	Remarks rule.Findings
	// Tally is nil unless the record counts as reported.
	Tally     *Tally
	CreatedAt time.Time
}

// Values returns the content of the latest revision.
func (r Record) Values() field.Values { return r.Latest.Values }

// KnownTo reports whether the receiver in an environment holds the record.
// An empty environment is an upload by hand, which may have gone anywhere.
func (r Record) KnownTo(env connection.Environment) bool {
	return r.AcceptedRevision > 0 && r.State != Cancelled && (r.AcceptedIn == env || r.AcceptedIn == "" || env == "")
}

// Index is what lists, filters and rules know of a record without reading its values.
type Index struct {
	// Key is the number that the receiver knows the record by; "" while incomplete.
	Key   string
	Title string
	// Scope limits who sees the record; see account.Scopes.
	Scope  string
	Parent int64
	Date   civil.Date
	// Due is the legal deadline for reporting. It is cleared once that is met.
	Due civil.Date
	// Party and Category are codes, each with its name.
	Party, PartyName       string
	Category, CategoryName string
	// Status is the kind's own, such as a grant's.
	Status string
	// Amount has at most five decimals.
	Amount decimal.Decimal
	// Text is what a search finds, and Tags are further exact values to filter by.
	// Both are written with a revision, and not read back.
	Text []string
	Tags []Tag
}

// Tag is a named value that a record can be found by.
type Tag struct{ Name, Value string }

// Revision is one immutable version of a record.
type Revision struct {
	Number int
	Values field.Values
	// Deletion asks the receiver to delete the record.
	Deletion bool
	AuthorID int64
	Author   string
	Reason   string
	At       time.Time
}

// Digest identifies the revision's content in the audit trail.
func (r Revision) Digest() string {
	content := fmt.Appendf(r.Values.JSON(), "%d %t %d:%s%s", r.Number, r.Deletion, len(r.Author), r.Author, r.Reason)
	return audit.Sum(content)
}
