package repo

import (
	"context"

	"meldeportal/domain/audit"
)

const entryColumns = `tenant_id, at, user_id, actor, action, subject, subject_id, revision, detail, digest`

func entryRow(e *audit.Entry) []any {
	return []any{&e.ID, &e.Tenant, millis{&e.At}, &e.UserID, &e.Actor, &e.Action, &e.Subject, &e.SubjectID, &e.Revision, &e.Detail, &e.Digest}
}

func (db *DB) InsertEntry(ctx context.Context, e *audit.Entry) (err error) {
	e.ID, err = db.insert(ctx, `INSERT INTO audit (`+entryColumns+`) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, entryRow(e)[1:]...)
	return err
}

func (db *DB) EntriesAbout(ctx context.Context, tenant int64, subject string, id int64) ([]audit.Entry, error) {
	return all(ctx, db, entryRow, `SELECT id, `+entryColumns+` FROM audit
		WHERE tenant_id = ? AND subject = ? AND subject_id = ? ORDER BY id`, tenant, subject, id)
}
