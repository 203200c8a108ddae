package repo

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/report"
)

func (db *DB) Changes(ctx context.Context, tenant int64, scopes account.Scopes, after int64, limit int) ([]report.Change, error) {
	where := &conditions{}
	// The concatenation keeps SQLite on the index that is in the order of the feed.
	where.add(`a.tenant_id = ? AND a.id > ? AND a.subject || '' = 'record' AND substr(a.action, 1, 7) = 'record.' AND r.id = a.subject_id`, tenant, after)
	if covered, args := scopeCondition(append(account.Scopes{}, scopes...)); covered != "" {
		where.add(covered, args...)
	}
	return all(ctx, db, func(c *report.Change) []any {
		return []any{&c.Cursor, millis{&c.At}, &c.Event, &c.RecordID, &c.Revision, &c.Kind}
	}, `SELECT a.id, a.at, substr(a.action, 8), r.id, a.revision, r.kind FROM audit a CROSS JOIN records r WHERE `+where.String()+` ORDER BY a.id LIMIT ?`,
		append(where.args, limit)...)
}
