package repo

import (
	"context"

	"meldeportal/domain/codelist"
	"meldeportal/domain/fault"
)

func codelistRow(c *codelist.Copy) []any { return []any{&c.Stamp, asJSON{c}} }

// orEmpty turns "not found" into no error, for what starts out empty.
func orEmpty(err error) error {
	if fault.Is(err, fault.NotFound) {
		return nil
	}
	return err
}

func (db *DB) SaveCodelist(ctx context.Context, tenant int64, c codelist.Copy, t *codelist.Table) error {
	const upsert = `INSERT INTO codelists (tenant_id, name, stamp, state, content) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, name) DO UPDATE SET stamp = excluded.stamp, state = excluded.state`
	if t == nil {
		return db.exec(ctx, upsert, tenant, c.Name, c.Stamp, asJSON{&c}, "{}")
	}
	return db.exec(ctx, upsert+`, content = excluded.content`, tenant, c.Name, c.Stamp, asJSON{&c}, asJSON{t})
}

func (db *DB) Codelists(ctx context.Context, tenant int64) ([]codelist.Copy, error) {
	return all(ctx, db, codelistRow, `SELECT stamp, state FROM codelists WHERE tenant_id = ? ORDER BY name`, tenant)
}

func (db *DB) Codelist(ctx context.Context, tenant int64, name string) (codelist.Copy, error) {
	c, err := one(ctx, db, codelistRow, `SELECT stamp, state FROM codelists WHERE tenant_id = ? AND name = ?`, tenant, name)
	c.Name = name
	return c, orEmpty(err)
}

func (db *DB) CodelistWithTable(ctx context.Context, tenant int64, name string) (codelist.Copy, *codelist.Table, error) {
	t := &codelist.Table{}
	c, err := one(ctx, db, func(c *codelist.Copy) []any { return append(codelistRow(c), asJSON{t}) },
		`SELECT stamp, state, content FROM codelists WHERE tenant_id = ? AND name = ?`, tenant, name)
	c.Name = name
	return c, t, orEmpty(err)
}

func (db *DB) SaveCodelistChecks(ctx context.Context, tenant int64, c codelist.Checks) error {
	return db.exec(ctx, `INSERT INTO codelist_checks (tenant_id, state) VALUES (?, ?)
		ON CONFLICT (tenant_id) DO UPDATE SET state = excluded.state`, tenant, asJSON{&c})
}

func (db *DB) CodelistChecks(ctx context.Context, tenant int64) (codelist.Checks, error) {
	c, err := one(ctx, db, func(c *codelist.Checks) []any { return []any{asJSON{c}} }, `SELECT state FROM codelist_checks WHERE tenant_id = ?`, tenant)
	return c, orEmpty(err)
}

func (db *DB) TenantsConnectedTo(ctx context.Context, service string) ([]int64, error) {
	return all(ctx, db, scalar[int64], `SELECT DISTINCT tenant_id FROM connections WHERE service = ? AND NOT paused`, service)
}
