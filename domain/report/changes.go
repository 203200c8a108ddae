package report

import (
	"context"
	"time"

	"meldeportal/domain/account"
)

// Change is one event in a record's history, as its audit entry has it.
type Change struct {
	// Cursor rises from one change of a tenant to the next. As a tenant's
	// transactions run one after the other, none appears behind a cursor later.
	Cursor int64
	At     time.Time
	// Event is "saved", or the state that the record entered.
	Event    string
	RecordID int64
	Revision int
	Kind     string
}

// Feed is the changes of all records, in the order in which they were made.
type Feed interface {
	// Changes returns those after a cursor, in records of some scopes.
	Changes(ctx context.Context, tenant int64, scopes account.Scopes, after int64, limit int) ([]Change, error)
}
