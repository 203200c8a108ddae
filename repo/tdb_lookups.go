package repo

import (
	"context"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/tdb"
)

func lookUpRow(l *tdb.LookUp) []any {
	return []any{&l.Tenant, &l.Record, &l.UserID, &l.User, asJSON{&l.Problem}}
}

const selectLookUps = `SELECT tenant_id, record_id, user_id, user_name, problem FROM tdb_lookups WHERE tenant_id = ? `

func (g Grants) QueueLookUp(ctx context.Context, l tdb.LookUp) error {
	return g.exec(ctx, `INSERT INTO tdb_lookups (tenant_id, record_id, user_id, user_name, problem, waiting) VALUES (?, ?, ?, ?, ?, TRUE)
		ON CONFLICT (tenant_id, record_id) DO UPDATE
		SET user_id = excluded.user_id, user_name = excluded.user_name, problem = excluded.problem, waiting = TRUE`, lookUpRow(&l)...)
}

func (g Grants) NextLookUp(ctx context.Context, tenant int64, now, until time.Time) (l tdb.LookUp, err error) {
	err = g.InTx(ctx, tenant, func(ctx context.Context) error {
		held, err := one(ctx, g.DB, scalar[bool], `SELECT EXISTS (SELECT 1 FROM tdb_lookup_holds WHERE tenant_id = ? AND held_until > ?)`, tenant, millis{&now})
		if err != nil {
			return err
		} else if held {
			return fault.Missing()
		}
		if l, err = one(ctx, g.DB, lookUpRow, selectLookUps+`AND waiting ORDER BY record_id LIMIT 1`, tenant); err != nil {
			return err
		}
		return g.HoldLookUps(ctx, tenant, until)
	})
	return l, err
}

func (g Grants) HoldLookUps(ctx context.Context, tenant int64, until time.Time) error {
	return g.exec(ctx, `INSERT INTO tdb_lookup_holds (tenant_id, held_until) VALUES (?, ?)
		ON CONFLICT (tenant_id) DO UPDATE SET held_until = excluded.held_until`, tenant, millis{&until})
}

func (g Grants) EndLookUp(ctx context.Context, l tdb.LookUp) error {
	if l.Problem.IsZero() {
		return g.exec(ctx, `DELETE FROM tdb_lookups WHERE tenant_id = ? AND record_id = ?`, l.Tenant, l.Record)
	}
	return g.exec(ctx, `UPDATE tdb_lookups SET problem = ?, waiting = FALSE WHERE tenant_id = ? AND record_id = ?`, asJSON{l.Problem}, l.Tenant, l.Record)
}

func (g Grants) LookUp(ctx context.Context, tenant, record int64) (tdb.LookUp, error) {
	return one(ctx, g.DB, lookUpRow, selectLookUps+`AND record_id = ?`, tenant, record)
}

func (g Grants) WaitingLookUps(ctx context.Context, tenant int64) (int, error) {
	return one(ctx, g.DB, scalar[int], `SELECT count(*) FROM tdb_lookups WHERE tenant_id = ? AND waiting`, tenant)
}

func (g Grants) TenantsWithLookUps(ctx context.Context) ([]int64, error) {
	return all(ctx, g.DB, scalar[int64], `SELECT DISTINCT tenant_id FROM tdb_lookups WHERE waiting`)
}
