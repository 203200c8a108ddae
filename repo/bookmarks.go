package repo

import (
	"context"

	"meldeportal/domain/report"
)

func (db *DB) SaveBookmark(ctx context.Context, tenant, user int64, b report.Bookmark) error {
	return db.exec(ctx, `INSERT INTO bookmarks (tenant_id, user_id, kind, name, query) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, user_id, kind, name) DO UPDATE SET query = excluded.query`, tenant, user, b.Kind, b.Name, b.Query)
}

func (db *DB) DeleteBookmark(ctx context.Context, tenant, user int64, b report.Bookmark) error {
	return db.exec(ctx, `DELETE FROM bookmarks WHERE tenant_id = ? AND user_id = ? AND kind = ? AND name = ?`, tenant, user, b.Kind, b.Name)
}

func (db *DB) Bookmarks(ctx context.Context, tenant, user int64, kind string) ([]report.Bookmark, error) {
	return all(ctx, db, func(b *report.Bookmark) []any { return []any{&b.Kind, &b.Name, &b.Query} },
		`SELECT kind, name, query FROM bookmarks WHERE tenant_id = ? AND user_id = ? AND kind = ? ORDER BY name`, tenant, user, kind)
}
