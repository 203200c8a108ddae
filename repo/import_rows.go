package repo

import (
	"context"

	"meldeportal/domain/imports"
	"meldeportal/domain/report"
)

const rowColumns = `key, sequence, outcome, step, record_id, revision, notes, item`

func rowRow(r *imports.Row) []any {
	return []any{&r.Key, &r.Sequence, &r.Outcome, &r.Step, &r.RecordID, &r.Revision, asJSON{&r.Notes}, asJSON{&r.Item}}
}

func (db *DB) SaveImportRows(ctx context.Context, imp imports.Import, rows ...imports.Row) error {
	for _, r := range rows {
		err := db.exec(ctx, `INSERT INTO import_rows (`+rowColumns+`, causes, kind, position, import_id, tenant_id)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (import_id, position) DO UPDATE SET (`+rowColumns+`, causes)
			= (excluded.key, excluded.sequence, excluded.outcome, excluded.step, excluded.record_id, excluded.revision, excluded.notes, excluded.item, excluded.causes)`,
			append(rowRow(&r), r.Causes(), r.Kind, r.Position, imp.ID, imp.Tenant)...)
		if err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) ImportRows(ctx context.Context, imp imports.Import, q imports.RowQuery) ([]imports.Row, error) {
	where, order := &conditions{}, `position`
	where.add(`import_id = ? AND tenant_id = ?`, imp.ID, imp.Tenant)
	addSet(where, `position = ?`, int64(q.Position))
	addSet(where, `position > ?`, q.After)
	addSet(where, `kind = ?`, q.Kind)
	addSet(where, `key = ?`, q.Key)
	addSet(where, `outcome = ?`, q.Outcome)
	addSet(where, `replace(causes, ?, '') <> causes`, q.Cause)
	addSet(where, `step = ?`, q.Step)
	if q.Unsent {
		where.add(`EXISTS (SELECT 1 FROM records r WHERE r.id = i.record_id AND r.state IN ('draft', 'prepared'))`)
	}
	switch {
	case q.Doubtful:
		where.add(`(step = 'unfit' OR key <> '' AND EXISTS (SELECT 1 FROM import_rows o
			WHERE o.import_id = i.import_id AND o.kind = i.kind AND o.key = i.key AND o.position <> i.position))`)
	case q.Step != "" && q.Backward:
		addSet(where, `sequence < ?`, q.Cursor)
		order = `sequence DESC`
	case q.Step != "":
		addSet(where, `sequence > ?`, q.Cursor)
		order = `sequence`
	}
	return all(ctx, db, rowRow, `SELECT `+rowColumns+` FROM import_rows i WHERE `+where.String()+` ORDER BY `+order+` LIMIT ?`, append(where.args, q.Limit)...)
}

func (db *DB) DeleteImportRows(ctx context.Context, imp imports.Import, most int) (int64, error) {
	return db.affect(ctx, `DELETE FROM import_rows WHERE import_id = ? AND tenant_id = ?
		AND position IN (SELECT position FROM import_rows WHERE import_id = ? ORDER BY position LIMIT ?)`, imp.ID, imp.Tenant, imp.ID, most)
}

func (db *DB) CountImportRows(ctx context.Context, imp imports.Import) ([]imports.Count, error) {
	return all(ctx, db, func(c *imports.Count) []any { return []any{&c.Outcome, &c.Step, &c.Causes, &c.Rows, &c.First} },
		`SELECT outcome, step, causes, count(*), min(position) FROM import_rows WHERE import_id = ? AND tenant_id = ? GROUP BY outcome, step, causes`,
		imp.ID, imp.Tenant)
}

func (db *DB) TakenKeys(ctx context.Context, tenant int64, kind string, keys []string) ([]string, error) {
	where := &conditions{}
	where.add(`tenant_id = ? AND kind = ?`, tenant, kind)
	addIn(where, `key`, keys)
	return all(ctx, db, scalar[string], `SELECT key FROM records WHERE `+where.String(), where.args...)
}

func (db *DB) ImportDelivery(ctx context.Context, imp imports.Import) (imports.Delivery, error) {
	type count struct {
		state                 report.State
		records, moving, sent int
	}
	// One statement, so that the counts and Moving are of the same moment. A record moves unless
	// its message needs a decision, its connection is paused, or its parent needs a person first.
	counts, err := all(ctx, db, func(c *count) []any { return []any{&c.state, &c.records, &c.moving, &c.sent} }, `
		SELECT r.state, count(*),
			count(CASE WHEN r.state NOT IN ('queued', 'sent', 'unknown') THEN NULL
				WHEN r.message_id <> 0 THEN (SELECT 1 FROM messages m JOIN connections c ON c.tenant_id = m.tenant_id AND c.service = m.service AND c.name = m.route
					WHERE m.id = r.message_id AND m.state <> 'undecided' AND NOT c.paused)
				WHEN r.parent_id <> 0 THEN (SELECT 1 FROM records p WHERE p.id = r.parent_id AND (p.accepted_revision > 0 OR p.state IN ('queued', 'sent', 'unknown')))
				ELSE 1 END),
			count(CASE WHEN i.outcome <> 'unchanged' AND (r.state IN ('accepted', 'rejected', 'cancelled') AND r.revision = i.revision
				OR EXISTS (SELECT 1 FROM message_lines l JOIN messages m ON m.id = l.message_id
					WHERE l.record_id = r.id AND l.revision >= i.revision AND (m.doubted OR m.state NOT IN ('pending', 'dropped')))) THEN 1 END)
		FROM import_rows i CROSS JOIN records r
		WHERE i.import_id = ? AND i.tenant_id = ? AND i.step IN ('saved', 'waiting') AND r.id = i.record_id AND r.tenant_id = i.tenant_id
		GROUP BY r.state`, imp.ID, imp.Tenant)
	d := imports.Delivery{States: map[report.State]int{}}
	for _, c := range counts {
		d.States[c.state], d.Moving, d.Sent = c.records, d.Moving || c.moving > 0, d.Sent || c.sent > 0
	}
	return d, err
}
