package repo

import (
	"context"
	"strings"

	"meldeportal/domain/audit"
)

const (
	entryColumns  = `tenant_id, number, at, user_id, actor, action, subject, subject_id, revision, detail, digest, mac`
	selectEntries = `SELECT id, ` + entryColumns + ` FROM audit WHERE `
)

func entryRow(e *audit.Entry) []any {
	return []any{
		&e.ID, &e.Tenant, &e.Number, millis{&e.At}, &e.UserID, &e.Actor, &e.Action,
		&e.Subject, &e.SubjectID, &e.Revision, &e.Detail, &e.Digest, &e.MAC,
	}
}

func (db *DB) Head(ctx context.Context, tenant int64) (audit.Head, error) {
	if tx := transactionOf(ctx); tx != nil && tx.heads[tenant].Number > 0 {
		return tx.heads[tenant], nil
	}
	heads, err := all(ctx, db, func(h *audit.Head) []any { return []any{&h.Number, &h.Link} },
		`SELECT number, link FROM audit_heads WHERE tenant_id = ?`, tenant)
	if len(heads) == 0 {
		return audit.Head{}, err
	}
	return heads[0], err
}

func (db *DB) AppendEntry(ctx context.Context, e audit.Entry, link []byte) error {
	return db.atomically(ctx, func(ctx context.Context) error {
		err := db.exec(ctx, `INSERT INTO audit (`+entryColumns+`) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, entryRow(&e)[1:]...)
		if err == nil {
			transactionOf(ctx).heads[e.Tenant] = audit.Head{Number: e.Number, Link: link}
		}
		return err
	})
}

func (db *DB) saveHeads(ctx context.Context) error {
	for tenant, head := range transactionOf(ctx).heads {
		if err := db.exec(ctx, `INSERT INTO audit_heads (tenant_id, number, link) VALUES (?, ?, ?)
			ON CONFLICT (tenant_id) DO UPDATE SET number = excluded.number, link = excluded.link`, tenant, head.Number, head.Link); err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) EntriesAbout(ctx context.Context, tenant int64, subject string, id int64) ([]audit.Entry, error) {
	return all(ctx, db, entryRow, selectEntries+`tenant_id = ? AND subject = ? AND subject_id = ? ORDER BY id`, tenant, subject, id)
}

func (db *DB) Entries(ctx context.Context, tenant int64, q audit.Query) ([]audit.Entry, error) {
	where := &conditions{}
	where.add(`tenant_id = ?`, tenant)
	addSet(where, `action = ?`, q.Action)
	if q.From != "" {
		where.add(`at >= ?`, q.From.Time().UnixMilli())
	}
	if q.To != "" {
		where.add(`at < ?`, q.To.AddDays(1).Time().UnixMilli())
	}
	if q.Text != "" {
		literal := strings.NewReplacer(`!`, `!!`, `%`, `!%`, `_`, `!_`).Replace(q.Text)
		where.add(`lower(actor || ' ' || action || ' ' || detail) LIKE lower(?) ESCAPE '!'`, "%"+literal+"%")
	}
	beyond, order := `number < ?`, `number DESC`
	if q.Oldest {
		beyond, order = `number > ?`, `number`
	}
	addSet(where, beyond, q.Beyond)
	return all(ctx, db, entryRow, selectEntries+where.String()+` ORDER BY `+order+` LIMIT ?`, append(where.args, q.Limit)...)
}
