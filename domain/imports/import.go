// Package imports takes an uploaded file to stored records: read, preview,
// confirm, save, submit, and undo.
//
// The file, its rows and the progress are all in the database, so any process
// can go on where another stopped.
package imports

import (
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/rule"
)

// State is where an import stands.
type State string

// The states of an import.
const (
	Uploading  State = "uploading"
	Reading    State = "reading"
	Mapping    State = "mapping" // a person must say what some columns are
	Preview    State = "preview" // nothing has changed yet
	Saving     State = "saving"
	Submitting State = "submitting"
	LookingUp  State = "looking-up" // some records wait for a Lookup
	Done       State = "done"
	Undoing    State = "undoing"
	Undone     State = "undone"
	Failed     State = "failed"
)

// Working reports whether a job has the next move.
func (s State) Working() bool {
	return s == Reading || s == Saving || s == Submitting || s == LookingUp || s == Undoing
}

// Label returns the state's name for people.
func (s State) Label() i18n.Text {
	return map[State]i18n.Text{
		Reading:    i18n.T("Wird geprüft", "Being checked"),
		Mapping:    i18n.T("Spalten zuordnen", "Columns to map"),
		Preview:    i18n.T("Wartet auf Bestätigung", "Awaiting confirmation"),
		Saving:     i18n.T("Wird gespeichert", "Being saved"),
		Submitting: i18n.T("Wird zum Senden übergeben", "Being submitted"),
		LookingUp:  i18n.T("Personen werden abgefragt", "Looking persons up"),
		Done:       i18n.T("Übernommen", "Imported"),
		Undoing:    i18n.T("Wird zurückgenommen", "Being undone"),
		Undone:     i18n.T("Zurückgenommen", "Undone"),
		Failed:     i18n.T("Nicht möglich", "Failed"),
	}[s]
}

// Mode says how far an import takes its records.
type Mode string

// The modes.
const (
	Drafts Mode = "drafts"
	Submit Mode = "submit"
	// Release also releases what someone else prepared under four eyes.
	Release Mode = "release"
)

// Import is one uploaded file and what became of it.
type Import struct {
	ID, Tenant int64
	// Owner is the user who uploaded it.
	Owner     int64
	State     State
	CreatedAt time.Time
	// Turn rises with each claim and each decision of a user, so that a worker who was overtaken cannot write.
	Turn int
	// HeldUntil is when the worker's lease ends, and zero if nobody holds one.
	HeldUntil time.Time
	// Purged is set once the file and its rows have been deleted.
	Purged bool
	Details
}

// Details is all of an import that nothing is searched by.
type Details struct {
	Name, OwnerName string
	Size            int64
	Layout          intake.Layout
	// Findings are about the file as a whole, and Problem is why it Failed.
	Findings rule.Findings
	Problem  i18n.Text

	// By is in whose name the work goes on.
	By Agent
	// Attended imports stop for columns that are unknown.
	Attended bool
	// Mode is empty until the import has been confirmed.
	Mode   Mode
	Reason string

	// Progress counts up to Total, which is 0 while it is unknown. Cursor is the last Sequence that is done.
	Progress, Total int
	Cursor          int64
	// Attempts counts the claims since the last progress.
	Attempts int
	Tally    Tally
	// Fixed is set once a row has been changed in the browser.
	Fixed bool
	// Kept counts the records that undoing had to leave, because they were sent or changed since.
	Kept int
}

// Agent is a user, with no more than the role that they acted in. Their rights are read anew for each step.
type Agent struct {
	UserID int64
	Name   string
	Role   account.Role
}

// Outcome is what a row does to the stored records.
type Outcome string

// The outcomes.
const (
	New       Outcome = "new"
	Changed   Outcome = "changed"
	Unchanged Outcome = "unchanged"
	Faulty    Outcome = "faulty"
)

// Outcomes returns the outcomes with their labels.
func Outcomes() field.Enum {
	return field.Enum{
		{Value: string(New), Label: i18n.T("Neu", "New")},
		{Value: string(Changed), Label: i18n.T("Geändert", "Changed")},
		{Value: string(Unchanged), Label: i18n.T("Unverändert", "Unchanged")},
		{Value: string(Faulty), Label: i18n.T("Fehlerhaft", "Faulty")},
	}
}

// Label returns the outcome's name for people.
func (o Outcome) Label() i18n.Text { return Outcomes().Label(string(o)) }

// Step is how far a row has come.
type Step string

// The steps.
const (
	Unfit   Step = "unfit"
	Ready   Step = "ready"
	Waiting Step = "waiting" // saved, and being looked up
	Saved   Step = "saved"
)

// Row is one record of an import.
type Row struct {
	// Item loses its Values once they are saved.
	intake.Item
	// Sequence is the order of saving: parents first, and records that draw a number after those that bring one.
	Sequence int64
	Key      string
	Outcome  Outcome
	Step     Step
	// RecordID and Revision are the stored record's, as the preview saw it or as it was saved.
	RecordID int64
	Revision int
	Notes
}

// Notes is all of a row that nothing is searched by.
type Notes struct {
	Title, Scope string        `json:",omitzero"`
	Findings     rule.Findings `json:",omitzero"`
	// Changes are the paths that differ from the stored record.
	Changes []string `json:",omitzero"`
	// Once stands in for the key of a record that has none until it is saved.
	Once string `json:",omitzero"`
	// Lookup is set if the record needs one before it can be sent.
	Lookup bool `json:",omitzero"`
	// Submitted is set if the import left the record's content as it was, and submitted it.
	Submitted bool `json:",omitzero"`
	// Base is the revision that saving the row started from.
	Base int `json:",omitzero"`
	// Before is what master data held, which has no revisions to go back to.
	Before field.Values `json:",omitzero"`
}
