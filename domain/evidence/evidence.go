// Package evidence is what an auditor gets from the portal: proof of what was
// reported, a check that nothing was altered, and at the end export and erasure.
package evidence

import (
	"context"
	"time"

	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/job"
	"meldeportal/domain/report"
)

// Store is what the package needs beyond report.Store.
type Store interface {
	report.Store
	Exchange(ctx context.Context, tenant, id int64) (report.Exchange, error)
	// Unrecorded names the revisions, messages and exchanges that have no audit entry,
	// and the records that show another revision than their last.
	Unrecorded(ctx context.Context, tenant int64) ([]string, error)

	// TenantTables returns the names of the tables that have rows of tenants.
	TenantTables(ctx context.Context) ([]string, error)
	// TenantRows shows each of a tenant's rows, without credentials, to visit.
	TenantRows(ctx context.Context, tenant int64, table string, visit func(row map[string]any) error) error

	// Dormant returns the next ids of records in which nothing has happened since a time, nor in their children.
	Dormant(ctx context.Context, tenant int64, since time.Time, after int64) ([]int64, error)
	// ReplaceValues overwrites the content of a revision.
	ReplaceValues(ctx context.Context, tenant, record int64, v report.Revision) error
	// ReplaceIndex overwrites the names, tags and words that a record is listed by, and clears its remarks.
	ReplaceIndex(ctx context.Context, r report.Record) error
	// ErasableMessages returns the next ids of messages with a body that carry an erased record, and only dormant ones.
	ErasableMessages(ctx context.Context, tenant int64, since time.Time) ([]int64, error)
	// EmptyMessage clears a message's body, its exchanges and the receiver's findings.
	EmptyMessage(ctx context.Context, tenant, id int64) error
	// Scrub removes what the search index and the journal remember of overwritten text.
	Scrub(ctx context.Context) error
}

// Service gives and checks evidence.
type Service struct {
	Store   Store
	Reports *report.Service
	Trail   *audit.Trail
	Jobs    job.Queue
	Clock   civil.Clock
}
