package repo

import (
	"context"
	"errors"
	"time"

	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// dormant returns the condition that the record r is settled, and that neither
// it nor a child has a date, a revision or a message since a time.
func dormant(since time.Time) (string, []any) {
	quiet := func(r string) string {
		return r + `.date < ? AND ` + r + `.state IN ('draft', 'accepted', 'rejected', 'cancelled', 'discarded')
			AND NOT EXISTS (SELECT 1 FROM revisions v WHERE v.record_id = ` + r + `.id AND v.at >= ?)
			AND NOT EXISTS (SELECT 1 FROM message_lines ml JOIN messages later ON later.id = ml.message_id
				WHERE ml.record_id = ` + r + `.id AND later.created_at >= ?)`
	}
	day, at := civil.DateOf(since), since.UnixMilli()
	return `(` + quiet("r") + ` AND NOT EXISTS (SELECT 1 FROM records c
		WHERE c.tenant_id = r.tenant_id AND c.parent_id = r.id AND c.parent_id <> 0 AND NOT (` + quiet("c") + `)))`, []any{day, at, at, day, at, at}
}

func (db *DB) Dormant(ctx context.Context, tenant int64, since time.Time, after int64) ([]int64, error) {
	where := &conditions{}
	// The sum keeps SQLite on the primary key, so that each batch starts where the last ended.
	where.add(`r.tenant_id + 0 = ? AND r.id > ? AND r.created_at < ?`, tenant, after, since.UnixMilli())
	condition, args := dormant(since)
	where.add(condition, args...)
	return all(ctx, db, scalar[int64], `SELECT r.id FROM records r WHERE `+where.String()+` ORDER BY r.id LIMIT 200`, where.args...)
}

func (db *DB) ReplaceValues(ctx context.Context, tenant, record int64, v report.Revision) error {
	return db.exec(ctx, `UPDATE revisions SET content = ? WHERE number = ? AND record_id = (SELECT id FROM records WHERE tenant_id = ? AND id = ?)`,
		asJSON{v.Values}, v.Number, tenant, record)
}

func (db *DB) ReplaceIndex(ctx context.Context, r report.Record) error {
	forget(ctx, subject{r.Tenant, r.Kind})
	if err := db.exec(ctx, `UPDATE records SET title = ?, party = ?, party_name = ?, category_name = ?, remarks = 'null' WHERE tenant_id = ? AND id = ?`,
		r.Title, r.Party, r.PartyName, r.CategoryName, r.Tenant, r.ID); err != nil {
		return err
	}
	return errors.Join(db.saveTags(ctx, r, false), db.saveWords(ctx, r, false))
}

func (db *DB) ErasableMessages(ctx context.Context, tenant int64, since time.Time) ([]int64, error) {
	condition, args := dormant(since)
	return all(ctx, db, scalar[int64], `SELECT m.id FROM messages m JOIN message_bodies b ON b.message_id = m.id
		WHERE m.tenant_id = ? AND m.created_at < ? AND length(b.body) > 0
			AND EXISTS (SELECT 1 FROM message_lines l CROSS JOIN audit a WHERE l.message_id = m.id
				AND a.tenant_id = m.tenant_id AND a.subject = 'record' AND a.subject_id = l.record_id AND a.action = 'record.erased')
			AND NOT EXISTS (SELECT 1 FROM message_lines l JOIN records r ON r.id = l.record_id WHERE l.message_id = m.id AND NOT `+condition+`)
		LIMIT 100`, append([]any{tenant, since.UnixMilli()}, args...)...)
}

func (db *DB) EmptyMessage(ctx context.Context, tenant, id int64) error {
	return errors.Join(
		db.exec(ctx, `UPDATE message_bodies SET body = ? WHERE `+ownMessage, blob(nil), tenant, id),
		db.exec(ctx, `UPDATE exchanges SET request = ?, answer = ? WHERE `+ownMessage, blob(nil), blob(nil), tenant, id),
		db.exec(ctx, `UPDATE message_lines SET findings = 'null' WHERE `+ownMessage, tenant, id),
		db.exec(ctx, `UPDATE messages SET problem = ?, technical = '' WHERE tenant_id = ? AND id = ?`, asJSON{i18n.Text{}}, tenant, id))
}

// Scrub is for SQLite. PostgreSQL reuses the space of old rows when it vacuums.
func (db *DB) Scrub(ctx context.Context) error {
	if db.postgres {
		return nil
	}
	if err := db.exec(ctx, `INSERT INTO record_words (record_words) VALUES ('optimize')`); err != nil {
		return err
	}
	_, err := db.writer.ExecContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`)
	return err
}
