package repo

import (
	"context"

	"meldeportal/domain/report"
)

// A record's column childless lets a list find the few cases without a
// payment, where asking for each case's payments would read all cases.

// refiling runs a write that may give a record another parent, and brings both parents up to date.
func (db *DB) refiling(ctx context.Context, r report.Record, write func() error) (err error) {
	var former int64
	if r.ID != 0 {
		if former, err = one(ctx, db, scalar[int64], `SELECT parent_id FROM records WHERE tenant_id = ? AND id = ?`, r.Tenant, r.ID); err != nil {
			return err
		}
	}
	if err := write(); err != nil {
		return err
	}
	if former != r.Parent {
		if err := db.noteChildren(ctx, r.Tenant, former); err != nil {
			return err
		}
	}
	return db.noteChildren(ctx, r.Tenant, r.Parent)
}

func (db *DB) noteChildren(ctx context.Context, tenant, parent int64) error {
	if parent == 0 {
		return nil
	}
	return db.exec(ctx, `UPDATE records SET childless = NOT childless WHERE tenant_id = ? AND id = ? AND childless = EXISTS (
		SELECT 1 FROM records c WHERE c.tenant_id = records.tenant_id AND c.parent_id = records.id AND c.parent_id <> 0
			AND c.state NOT IN ('discarded', 'cancelled'))`, tenant, parent)
}
