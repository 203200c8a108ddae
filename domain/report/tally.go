package report

import (
	"context"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
)

// Tally is what a reported record adds to its month's figures. The figures
// are kept as records are accepted, so reading them costs the same however
// many records there are.
type Tally struct {
	Month  string          `json:"month"`
	Scope  string          `json:"scope,omitempty"`
	Amount decimal.Decimal `json:"amount"`
	// Late is set if the first report missed its deadline.
	Late bool `json:"late,omitempty"`
}

// Month is the reported records of one kind whose date falls into one month.
type Month struct {
	Month       string // as 2026-03
	Count, Late int
	Amount      decimal.Decimal
}

// Months returns the figures that the actor may read, from a month on. Months without records are left out.
func (s *Service) Months(ctx context.Context, by account.Actor, kind, from string) ([]Month, error) {
	return s.Store.Months(ctx, by.Tenant.ID, kind, from, append(account.Scopes{}, by.Read...))
}

// retally makes the month's figures count a record's latest revision as
// reported, or not at all if that is a deletion. The caller saves the record.
func (s *Service) retally(ctx context.Context, r *Record) error {
	late := r.Due != "" && civil.DateOf(r.AcceptedAt) > r.Due
	if old := r.Tally; old != nil {
		late = old.Late
		if err := s.Store.AddTally(ctx, r.Tenant, r.Kind, *old, -1); err != nil {
			return err
		}
	}
	if r.Tally = nil; r.Latest.Deletion || r.Date == "" {
		return nil
	}
	r.Tally = &Tally{Month: string(r.Date[:len("2026-03")]), Scope: r.Scope, Amount: r.Amount, Late: late}
	return s.Store.AddTally(ctx, r.Tenant, r.Kind, *r.Tally, +1)
}
