package repo

import (
	"context"

	"github.com/shopspring/decimal"

	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

// Grants is the tdb.Store.
type Grants struct{ *DB }

func (g Grants) TwinCase(ctx context.Context, r report.Record) (string, error) {
	return one(ctx, g.DB, scalar[string], `SELECT title FROM (
			SELECT id, key, title, scope, category, date, amount, state FROM records
			WHERE tenant_id = ? AND kind = ? AND party = ? AND party <> '' ORDER BY id DESC LIMIT ?) recent
		WHERE id <> ? AND key <> ? AND scope = ? AND category = ? AND date = ? AND amount = ? AND state NOT IN ('discarded', 'cancelled') LIMIT 1`,
		r.Tenant, r.Kind, r.Party, tdb.RecentRecords, r.ID, r.Key, r.Scope, r.Category, r.Date, scaled{&r.Amount})
}

func (g Grants) OtherPayments(ctx context.Context, r report.Record) (decimal.Decimal, string, error) {
	others, err := one(ctx, g.DB, func(i *report.Index) []any { return []any{scaled{&i.Amount}, &i.Title} },
		`SELECT CAST(coalesce(sum(amount), 0) AS BIGINT), coalesce(max(CASE WHEN date = ? AND amount = ? THEN title END), '') FROM (
			SELECT id, key, title, date, amount, state FROM records
			WHERE tenant_id = ? AND parent_id = ? AND parent_id <> 0 ORDER BY id DESC LIMIT ?) recent
		WHERE id <> ? AND key <> ? AND state NOT IN ('discarded', 'cancelled')`,
		r.Date, scaled{&r.Amount}, r.Tenant, r.Parent, tdb.RecentRecords, r.ID, r.Key)
	return others.Amount, others.Title, err
}

func (g Grants) Refile(ctx context.Context, r report.Record) error {
	forget(ctx, subject{r.Tenant, r.Kind})
	if err := g.refiling(ctx, r, func() error {
		return g.exec(ctx, `UPDATE records SET (parent_id, party, party_name, category, category_name, status) = (?, ?, ?, ?, ?, ?)
			WHERE tenant_id = ? AND id = ?`, r.Parent, r.Party, r.PartyName, r.Category, r.CategoryName, r.Status, r.Tenant, r.ID)
	}); err != nil {
		return err
	}
	return g.saveWords(ctx, r, false)
}
