package repo

import (
	"context"

	"meldeportal/domain/aval"
)

func catalogueSyncRow(s *aval.Sync) []any {
	return []any{&s.Source, &s.Stamp, millis{&s.CheckedAt}, millis{&s.SyncedAt}, asJSON{&s.Problem}}
}

func (db *DB) CatalogueSync(ctx context.Context, tenant int64) (aval.Sync, error) {
	return one(ctx, db, catalogueSyncRow, `SELECT source, stamp, checked_at, synced_at, problem FROM aval_catalogue_syncs WHERE tenant_id = ?`, tenant)
}

func (db *DB) SaveCatalogueSync(ctx context.Context, tenant int64, s aval.Sync) error {
	return db.exec(ctx, `INSERT INTO aval_catalogue_syncs (source, stamp, checked_at, synced_at, problem, tenant_id) VALUES (?, ?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id) DO UPDATE SET source = excluded.source, stamp = excluded.stamp,
			checked_at = excluded.checked_at, synced_at = excluded.synced_at, problem = excluded.problem`, append(catalogueSyncRow(&s), tenant)...)
}

const selectCatalogueEntries = `SELECT code, description, valid_from, valid_to FROM aval_catalogue_entries WHERE tenant_id = ? AND tag = ? `

func catalogueEntryRow(e *aval.Entry) []any { return []any{&e.ID, &e.Description, &e.From, &e.To} }

func (db *DB) CatalogueEntries(ctx context.Context, tenant int64, tag string) ([]aval.Entry, error) {
	return all(ctx, db, catalogueEntryRow, selectCatalogueEntries+`ORDER BY code`, tenant, tag)
}

func (db *DB) CatalogueEntry(ctx context.Context, tenant int64, tag, id string) (aval.Entry, error) {
	return one(ctx, db, catalogueEntryRow, selectCatalogueEntries+`AND code = ?`, tenant, tag, id)
}

func (db *DB) ReplaceCatalogue(ctx context.Context, tenant int64, tag string, entries []aval.Entry) error {
	if err := db.exec(ctx, `DELETE FROM aval_catalogue_entries WHERE tenant_id = ? AND tag = ?`, tenant, tag); err != nil {
		return err
	}
	for _, e := range entries {
		if err := db.exec(ctx, `INSERT INTO aval_catalogue_entries (tenant_id, tag, code, description, valid_from, valid_to)
			VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`, tenant, tag, e.ID, e.Description, e.From, e.To); err != nil {
			return err
		}
	}
	return nil
}
