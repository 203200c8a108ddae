package repo

import (
	"context"

	"meldeportal/domain/directory"
)

const selectDirectory = `SELECT id, tenant_id, kind, version, content FROM directory_entries WHERE tenant_id = ? AND kind = ? `

func directoryRow(e *directory.Entry) []any {
	return []any{&e.ID, &e.Tenant, &e.Kind, &e.Version, asJSON{&e.Values}}
}

func (db *DB) SaveDirectoryEntry(ctx context.Context, e *directory.Entry, key, stamp string) (err error) {
	if e.ID == 0 {
		e.ID, err = db.insert(ctx, `INSERT INTO directory_entries (tenant_id, kind, key, version, content) VALUES (?, ?, ?, ?, ?)`,
			e.Tenant, e.Kind, key, e.Version, asJSON{&e.Values})
	} else {
		err = db.exec(ctx, `UPDATE directory_entries SET key = ?, version = ?, content = ? WHERE tenant_id = ? AND id = ?`,
			key, e.Version, asJSON{&e.Values}, e.Tenant, e.ID)
	}
	if err != nil {
		return err
	}
	return db.stampDirectory(ctx, *e, stamp)
}

func (db *DB) DeleteDirectoryEntry(ctx context.Context, e directory.Entry, stamp string) error {
	if err := db.exec(ctx, `DELETE FROM directory_entries WHERE tenant_id = ? AND id = ?`, e.Tenant, e.ID); err != nil {
		return err
	}
	return db.stampDirectory(ctx, e, stamp)
}

func (db *DB) stampDirectory(ctx context.Context, e directory.Entry, stamp string) error {
	return db.exec(ctx, `INSERT INTO directory_stamps (tenant_id, kind, stamp) VALUES (?, ?, ?)
		ON CONFLICT (tenant_id, kind) DO UPDATE SET stamp = excluded.stamp`, e.Tenant, e.Kind, stamp)
}

func (db *DB) DirectoryEntry(ctx context.Context, tenant int64, kind directory.Kind, id int64) (directory.Entry, error) {
	return one(ctx, db, directoryRow, selectDirectory+`AND id = ?`, tenant, kind, id)
}

func (db *DB) DirectoryEntryByKey(ctx context.Context, tenant int64, kind directory.Kind, key string) (directory.Entry, error) {
	return one(ctx, db, directoryRow, selectDirectory+`AND key = ?`, tenant, kind, key)
}

func (db *DB) DirectoryEntries(ctx context.Context, tenant int64, kind directory.Kind) ([]directory.Entry, error) {
	return all(ctx, db, directoryRow, selectDirectory, tenant, kind)
}

func (db *DB) DirectoryStamp(ctx context.Context, tenant int64, kind directory.Kind) (string, error) {
	return one(ctx, db, scalar[string], `SELECT coalesce(max(stamp), '') FROM directory_stamps WHERE tenant_id = ? AND kind = ?`, tenant, kind)
}
