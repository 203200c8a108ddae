package report

import (
	"context"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
)

// Tally is what a reported record adds to its month's figures. The figures
// are kept as records are accepted, so reading them costs the same however
// many records there are.
type Tally struct {
	Month  string          `json:"month"`
	Scope  string          `json:"scope,omitempty"`
	Amount decimal.Decimal `json:"amount"`
	// Timed is set once a report had a deadline, and Late if it missed that.
	Timed bool `json:"timed,omitempty"`
	Late  bool `json:"late,omitempty"`
}

// Month is the reported records of one kind whose date falls into one month.
type Month struct {
	Month       string // as 2026-03
	Count, Late int
	Amount      decimal.Decimal
}

// Months returns the figures that the actor may read, from a month on. Months without records are left out.
func (s *Service) Months(ctx context.Context, by account.Actor, kind, from string) ([]Month, error) {
	return s.Store.Months(ctx, by.Tenant.ID, kind, from, readable(by))
}

// retally makes the month's figures count a record's latest revision as
// reported, or not at all if that is a deletion, and closes its deadline.
// The caller saves the record.
func (s *Service) retally(ctx context.Context, r *Record, late bool) error {
	next := Tally{Scope: r.Scope, Amount: r.Amount, Timed: r.Due != "", Late: late}
	if old := r.Tally; old != nil {
		next.Timed, next.Late = next.Timed || old.Timed, late || old.Late
		if err := s.Store.AddTally(ctx, r.Tenant, r.Kind, *old, -1); err != nil {
			return err
		}
	}
	if r.Tally, r.Due = nil, ""; r.Latest.Deletion || r.Date == "" {
		return nil
	}
	next.Month = string(r.Date[:len("2026-03")])
	r.Tally = &next
	return s.Store.AddTally(ctx, r.Tenant, r.Kind, next, +1)
}
