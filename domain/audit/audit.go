// Package audit keeps the trail of who changed what. Each tenant's entries
// form a chain that cannot be forged without the key file.
package audit

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"iter"
	"time"

	"meldeportal/domain/civil"
)

// Entry is one change. It holds no secrets and no content of records.
type Entry struct {
	ID     int64
	Tenant int64
	// Number counts a tenant's entries from 1, without gaps.
	Number int64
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
	// MAC vouches for the entry and for all before it.
	MAC []byte
}

// Query selects entries. Empty fields do not restrict it.
type Query struct {
	// Text is part of the actor's name, the action or the detail.
	Text     string
	Action   string
	From, To civil.Date
	// Oldest turns the usual order, newest first, around.
	Oldest bool
	// Beyond is the number of the last entry of the page before.
	Beyond int64
	Limit  int
}

// Store keeps entries.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	// Head returns the end of a tenant's chain, which is zero before its first entry.
	Head(ctx context.Context, tenant int64) (Head, error)
	// AppendEntry stores an entry and the head that follows from it.
	AppendEntry(ctx context.Context, e Entry, link []byte) error
	EntriesAbout(ctx context.Context, tenant int64, subject string, id int64) ([]Entry, error)
	Entries(ctx context.Context, tenant int64, q Query) ([]Entry, error)
}

// Trail is the audit trail of all tenants.
type Trail struct {
	store Store
	clock civil.Clock
	key   chainKey
}

// NewTrail returns the trail in a store, chained with a key.
func NewTrail(store Store, clock civil.Clock, key []byte) *Trail { return &Trail{store, clock, key} }

// Record appends an entry. Call it within the transaction that makes the change.
func (t *Trail) Record(ctx context.Context, e Entry) error {
	return t.store.InTx(ctx, e.Tenant, func(ctx context.Context) error {
		head, err := t.store.Head(ctx, e.Tenant)
		if err != nil {
			return err
		}
		e.Number, e.At = head.Number+1, t.clock()
		e.MAC = t.key.mac(head.Link, e)
		return t.store.AppendEntry(ctx, e, t.key.link(e))
	})
}

// About returns the entries about one subject, oldest first.
func (t *Trail) About(ctx context.Context, tenant int64, subject string, id int64) ([]Entry, error) {
	return t.store.EntriesAbout(ctx, tenant, subject, id)
}

// Search returns one page of entries.
func (t *Trail) Search(ctx context.Context, tenant int64, q Query) ([]Entry, error) {
	return t.store.Entries(ctx, tenant, q)
}

// All yields every entry that a query selects, oldest first.
func (t *Trail) All(ctx context.Context, tenant int64, q Query) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for q.Oldest, q.Beyond, q.Limit = true, 0, 2000; ; {
			page, err := t.store.Entries(ctx, tenant, q)
			if err != nil {
				yield(Entry{}, err)
				return
			}
			for _, e := range page {
				if q.Beyond = e.Number; !yield(e, nil) {
					return
				}
			}
			if len(page) < q.Limit {
				return
			}
		}
	}
}

// Sum returns the SHA-256 of content in hexadecimal.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}
