package repo

import (
	"context"
	"time"

	"meldeportal/domain/imports"
)

const importColumns = `id, tenant_id, owner_id, created_at, state, turn, held_until, purged, details`

func importRow(i *imports.Import) []any {
	return []any{&i.ID, &i.Tenant, &i.Owner, millis{&i.CreatedAt}, &i.State, &i.Turn, millis{&i.HeldUntil}, &i.Purged, asJSON{&i.Details}}
}

func (db *DB) InsertImport(ctx context.Context, imp *imports.Import) error {
	return db.InTx(ctx, imp.Tenant, func(ctx context.Context) (err error) {
		imp.ID, err = db.insert(ctx, `INSERT INTO imports (tenant_id, owner_id, created_at, state, turn, held_until, purged, details, due_at)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0)`, importRow(imp)[1:]...)
		return err
	})
}

func (db *DB) SaveImport(ctx context.Context, imp imports.Import, turn int, due time.Time) (bool, error) {
	n, err := db.affect(ctx, `UPDATE imports SET (state, turn, held_until, purged, details, due_at) = (?, ?, ?, ?, ?, ?)
		WHERE tenant_id = ? AND id = ? AND turn = ?`, append(importRow(&imp)[4:], millis{&due}, imp.Tenant, imp.ID, turn)...)
	return n == 1, err
}

func (db *DB) HoldImport(ctx context.Context, tenant, id int64, turn int, until time.Time) error {
	return db.exec(ctx, `UPDATE imports SET held_until = ?, due_at = ? WHERE tenant_id = ? AND id = ? AND turn = ? AND due_at <> 0`,
		millis{&until}, millis{&until}, tenant, id, turn)
}

func (db *DB) Import(ctx context.Context, tenant, id int64) (imports.Import, error) {
	return one(ctx, db, importRow, `SELECT `+importColumns+` FROM imports WHERE tenant_id = ? AND id = ?`, tenant, id)
}

func (db *DB) Imports(ctx context.Context, tenant, owner, before int64, limit int) ([]imports.Import, error) {
	where := &conditions{}
	where.add(`tenant_id = ? AND state <> 'uploading'`, tenant)
	addSet(where, `owner_id = ?`, owner)
	addSet(where, `id < ?`, before)
	return all(ctx, db, importRow, `SELECT `+importColumns+` FROM imports WHERE `+where.String()+` ORDER BY id DESC LIMIT ?`, append(where.args, limit)...)
}

func (db *DB) DueImports(ctx context.Context, now, next time.Time) ([]imports.Import, error) {
	const due = ` WHERE due_at <> 0 AND due_at < ?`
	found, err := all(ctx, db, importRow, `SELECT `+importColumns+` FROM imports`+due, millis{&now})
	for _, imp := range found {
		if err == nil {
			err = db.exec(ctx, `UPDATE imports SET due_at = ?`+due+` AND id = ?`, millis{&next}, millis{&now}, imp.ID)
		}
	}
	return found, err
}

func (db *DB) OldImports(ctx context.Context, before time.Time) ([]imports.Import, error) {
	return all(ctx, db, importRow, `SELECT `+importColumns+` FROM imports WHERE NOT purged AND created_at < ? AND due_at = 0`, millis{&before})
}

func (db *DB) InsertImportChunk(ctx context.Context, imp imports.Import, number int64, content []byte) error {
	return db.exec(ctx, `INSERT INTO import_chunks (import_id, tenant_id, number, content) VALUES (?, ?, ?, ?)`, imp.ID, imp.Tenant, number, blob(content))
}

func (db *DB) ImportChunk(ctx context.Context, imp imports.Import, number int64) ([]byte, error) {
	return one(ctx, db, scalar[[]byte], `SELECT content FROM import_chunks WHERE import_id = ? AND tenant_id = ? AND number = ?`, imp.ID, imp.Tenant, number)
}

func (db *DB) DeleteImportChunks(ctx context.Context, imp imports.Import) error {
	return db.exec(ctx, `DELETE FROM import_chunks WHERE import_id = ? AND tenant_id = ?`, imp.ID, imp.Tenant)
}

func (db *DB) SaveHeading(ctx context.Context, tenant int64, kind, heading, path string) error {
	return db.exec(ctx, `INSERT INTO import_headings (tenant_id, kind, heading, path) VALUES (?, ?, ?, ?)
		ON CONFLICT (tenant_id, kind, heading) DO UPDATE SET path = excluded.path`, tenant, kind, heading, path)
}

func (db *DB) Headings(ctx context.Context, tenant int64) (map[string]map[string]string, error) {
	type choice struct{ kind, heading, path string }
	choices, err := all(ctx, db, func(c *choice) []any { return []any{&c.kind, &c.heading, &c.path} },
		`SELECT kind, heading, path FROM import_headings WHERE tenant_id = ?`, tenant)
	paths := map[string]map[string]string{}
	for _, c := range choices {
		if paths[c.kind] == nil {
			paths[c.kind] = map[string]string{}
		}
		paths[c.kind][c.heading] = c.path
	}
	return paths, err
}
