// Package audit keeps the trail of who changed what.
package audit

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"meldeportal/domain/civil"
)

// Entry is one change. It holds no secrets and no content of records.
type Entry struct {
	ID     int64
	Tenant int64
	At     time.Time
	UserID int64
	Actor  string
	// Action is a stable name such as record.saved.
	Action string
	// Subject and SubjectID say what was changed: record, message, exchange, user, tenant, connection.
	Subject   string
	SubjectID int64
	// Revision is the record's revision that the entry is about.
	Revision int
	Detail   string
	// Digest is the Sum of the content that was stored with this change, if any.
	Digest string
}

// Store keeps entries.
type Store interface {
	InsertEntry(ctx context.Context, e *Entry) error
	EntriesAbout(ctx context.Context, tenant int64, subject string, id int64) ([]Entry, error)
}

// Trail is the audit trail of all tenants.
type Trail struct {
	store Store
	clock civil.Clock
}

// NewTrail returns the trail in a store.
func NewTrail(store Store, clock civil.Clock) *Trail { return &Trail{store, clock} }

// Record appends an entry. Call it within the transaction that makes the change.
func (t *Trail) Record(ctx context.Context, e Entry) error {
	e.At = t.clock()
	return t.store.InsertEntry(ctx, &e)
}

// About returns the entries about one subject, oldest first.
func (t *Trail) About(ctx context.Context, tenant int64, subject string, id int64) ([]Entry, error) {
	return t.store.EntriesAbout(ctx, tenant, subject, id)
}

// Sum returns the SHA-256 of content in hexadecimal.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}
