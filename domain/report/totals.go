package report

import (
	"context"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
)

// Dimension is something that totals can be grouped by.
type Dimension string

// The dimensions, each a part of the Index.
const (
	ByCategory Dimension = "category"
	ByParty    Dimension = "party"
	ByMonth    Dimension = "month" // as 2026-03
	ByYear     Dimension = "year"
	ByState    Dimension = "state"
)

// Total sums one group of records.
type Total struct {
	// Codes and Names have one element for each dimension that was asked for.
	Codes, Names []string
	Count        int
	Amount       decimal.Decimal
}

// Totals sums the records that the actor may read, ordered by the groups' codes.
func (s *Service) Totals(ctx context.Context, by account.Actor, q Query, groups ...Dimension) ([]Total, error) {
	q.Scopes = readable(by)
	return s.Store.Totals(ctx, by.Tenant.ID, q, groups)
}
