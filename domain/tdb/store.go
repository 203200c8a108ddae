package tdb

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"meldeportal/domain/report"
)

// Store keeps the area's master data, and answers the rules' questions about
// other records. What is not there is a fault.NotFound.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error

	Programmes(ctx context.Context, tenant int64) ([]Programme, error)
	// Programme finds a programme by its id in production.
	Programme(ctx context.Context, tenant int64, number string) (Programme, error)
	// SaveProgramme and SaveBody insert what has no ID.
	SaveProgramme(ctx context.Context, tenant int64, p *Programme) error
	DeleteProgramme(ctx context.Context, tenant, id int64) error
	Bodies(ctx context.Context, tenant int64) ([]Body, error)
	Body(ctx context.Context, tenant int64, okz string) (Body, error)
	SaveBody(ctx context.Context, tenant int64, b *Body) error
	DeleteBody(ctx context.Context, tenant, id int64) error
	Indicators(ctx context.Context, tenant int64) ([]Indicator, error)
	ReplaceIndicators(ctx context.Context, tenant int64, list []Indicator) error

	// TwinCase returns the id of another case with r's body, party, category, date and amount, among the party's last RecentRecords.
	TwinCase(ctx context.Context, r report.Record) (string, error)
	// OtherPayments sums the last RecentRecords payments of r's case but r, and names one with r's date and amount.
	OtherPayments(ctx context.Context, r report.Record) (sum decimal.Decimal, twin string, err error)
	// Refile stores those parts of a payment's index that come from its case.
	Refile(ctx context.Context, r report.Record) error

	// QueueLookUp adds a look-up, or replaces the record's earlier one.
	QueueLookUp(ctx context.Context, l LookUp) error
	// NextLookUp returns the look-up whose turn it is, and keeps all others of the tenant back until a time.
	NextLookUp(ctx context.Context, tenant int64, now, until time.Time) (LookUp, error)
	// EndLookUp keeps a look-up that has a Problem, and removes any other.
	EndLookUp(ctx context.Context, l LookUp) error
	// HoldLookUps keeps a tenant's look-ups back until a time.
	HoldLookUps(ctx context.Context, tenant int64, until time.Time) error
	LookUp(ctx context.Context, tenant, record int64) (LookUp, error)
	WaitingLookUps(ctx context.Context, tenant int64) (int, error)
	// TenantsWithLookUps returns, across tenants, those that have some waiting.
	TenantsWithLookUps(ctx context.Context) ([]int64, error)
}

// RecentRecords bounds how far the warnings about other records look back,
// so that checking a record costs the same however many there are.
const RecentRecords = 240
