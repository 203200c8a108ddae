package repo

import (
	"context"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/report"
)

func (db *DB) AddTally(ctx context.Context, tenant int64, kind string, t report.Tally, times int) error {
	amount, late := t.Amount.Mul(decimal.NewFromInt(int64(times))), 0
	if t.Late {
		late = times
	}
	return db.exec(ctx, `INSERT INTO tallies (tenant_id, kind, month, scope, records, late, amount) VALUES (?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, kind, month, scope) DO UPDATE
		SET records = tallies.records + excluded.records, late = tallies.late + excluded.late, amount = tallies.amount + excluded.amount`,
		tenant, kind, t.Month, t.Scope, times, late, scaled{&amount})
}

func (db *DB) Months(ctx context.Context, tenant int64, kind, from string, scopes account.Scopes) ([]report.Month, error) {
	where := &conditions{}
	where.add(`tenant_id = ? AND kind = ? AND month >= ? AND records > 0`, tenant, kind, from)
	if covered, args := scopeCondition(scopes); covered != "" {
		where.add(covered, args...)
	}
	return all(ctx, db, func(m *report.Month) []any { return []any{&m.Month, &m.Count, &m.Late, scaled{&m.Amount}} },
		`SELECT month, CAST(sum(records) AS BIGINT), CAST(sum(late) AS BIGINT), CAST(sum(amount) AS BIGINT)
		FROM tallies r WHERE `+where.String()+` GROUP BY month ORDER BY month`, where.args...)
}
