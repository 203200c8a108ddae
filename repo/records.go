package repo

import (
	"context"
	"database/sql/driver"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"meldeportal/domain/report"
)

const (
	stateColumns    = `state, accepted_revision, accepted_in, accepted_at, message_id, prepared_by, remarks, due, tally`
	recordState     = `state, accepted_revision, accepted_in, accepted_at, r.message_id, prepared_by, remarks, due, tally`
	indexColumns    = `key, title, scope, parent_id, date, party, party_name, category, category_name, status, amount`
	revisionColumns = `number, content, deletion, author_id, author, reason, at`
	selectRecords   = `SELECT r.id, r.tenant_id, kind, created_at, ` + recordState + `, ` + indexColumns + `, ` + revisionColumns
	joinLatest      = ` JOIN revisions v ON v.record_id = r.id AND v.number = r.revision `
)

func stateRow(r *report.Record) []any {
	return []any{&r.State, &r.AcceptedRevision, &r.AcceptedIn, millis{&r.AcceptedAt}, &r.MessageID, &r.PreparedBy, asJSON{&r.Remarks}, &r.Due, asJSON{&r.Tally}}
}

func indexRow(r *report.Record) []any {
	return []any{&r.Key, &r.Title, &r.Scope, &r.Parent, &r.Date, &r.Party, &r.PartyName, &r.Category, &r.CategoryName, &r.Status, scaled{&r.Amount}}
}

func revisionRow(v *report.Revision) []any {
	return []any{&v.Number, asJSON{&v.Values}, &v.Deletion, &v.AuthorID, &v.Author, &v.Reason, millis{&v.At}}
}

func recordRow(r *report.Record) []any {
	return slices.Concat([]any{&r.ID, &r.Tenant, &r.Kind, millis{&r.CreatedAt}}, stateRow(r), indexRow(r), revisionRow(&r.Latest))
}

// scaled stores an amount as a whole number of hundred-thousandths, which both databases sum exactly.
type scaled struct{ d *decimal.Decimal }

const amountScale = 5

func (s scaled) Value() (driver.Value, error) { return s.d.Shift(amountScale).IntPart(), nil }

func (s scaled) Scan(src any) error {
	n, ok := src.(int64)
	if !ok {
		return fmt.Errorf("an amount is stored as %T", src)
	}
	*s.d = decimal.New(n, -amountScale)
	return nil
}

func (db *DB) SaveRevision(ctx context.Context, r *report.Record, once string) (err error) {
	forget(ctx, subject{r.Tenant, r.Kind})
	row := slices.Concat(stateRow(r), indexRow(r), []any{r.Latest.Number, r.Tenant})
	fresh := r.ID == 0
	err = db.refiling(ctx, *r, func() (err error) {
		if !fresh {
			return db.exec(ctx, `UPDATE records SET (`+stateColumns+`, `+indexColumns+`, revision)
				= (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) WHERE tenant_id = ? AND id = ?`, append(row, r.ID)...)
		}
		r.ID, err = db.insert(ctx, `INSERT INTO records (`+stateColumns+`, `+indexColumns+`, revision, tenant_id, kind, once, created_at)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, append(row, r.Kind, once, millis{&r.CreatedAt})...)
		return err
	})
	if err != nil {
		return err
	}
	if err := db.exec(ctx, `INSERT INTO revisions (`+revisionColumns+`, record_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
		append(revisionRow(&r.Latest), r.ID)...); err != nil {
		return err
	}
	if err := db.saveTags(ctx, *r, fresh); err != nil {
		return err
	}
	return db.saveWords(ctx, *r, fresh)
}

// saveTags inserts one row a statement. A statement for several opens a
// savepoint, at which SQLite writes out the search index: four times slower.
func (db *DB) saveTags(ctx context.Context, r report.Record, fresh bool) error {
	if !fresh {
		if err := db.exec(ctx, `DELETE FROM record_tags WHERE record_id = ?`, r.ID); err != nil {
			return err
		}
	}
	for _, tag := range r.Tags {
		if tag.Value == "" {
			continue
		}
		if err := db.exec(ctx, `INSERT INTO record_tags (record_id, tenant_id, name, value) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING`,
			r.ID, r.Tenant, tag.Name, tag.Value); err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) SaveState(ctx context.Context, r report.Record) error {
	forget(ctx, subject{r.Tenant, r.Kind})
	err := db.exec(ctx, `UPDATE records SET (`+stateColumns+`) = (?, ?, ?, ?, ?, ?, ?, ?, ?) WHERE tenant_id = ? AND id = ?`,
		append(stateRow(&r), r.Tenant, r.ID)...)
	if err != nil || r.State != report.Discarded && r.State != report.Cancelled {
		return err
	}
	return db.noteChildren(ctx, r.Tenant, r.Parent)
}

func (db *DB) Attach(ctx context.Context, r report.Record, message int64) (bool, error) {
	forget(ctx, subject{r.Tenant, r.Kind})
	changed, err := db.affect(ctx, `UPDATE records SET message_id = ? WHERE tenant_id = ? AND id = ? AND state = ? AND message_id = ? AND revision = ?`,
		message, r.Tenant, r.ID, r.State, r.MessageID, r.Latest.Number)
	return changed > 0, err
}

func (db *DB) Record(ctx context.Context, tenant, id int64) (report.Record, error) {
	return one(ctx, db, recordRow, selectRecords+` FROM records r`+joinLatest+`WHERE r.tenant_id = ? AND r.id = ?`, tenant, id)
}

func (db *DB) RecordCreatedBy(ctx context.Context, tenant int64, once string) (report.Record, error) {
	return one(ctx, db, recordRow, selectRecords+` FROM records r`+joinLatest+`WHERE r.tenant_id = ? AND once = ? AND once <> ''`, tenant, once)
}

const selectRevisions = `SELECT ` + revisionColumns + ` FROM revisions v JOIN records r ON r.id = v.record_id
	WHERE r.tenant_id = ? AND r.id = ? `

func (db *DB) Revision(ctx context.Context, tenant, record int64, number int) (report.Revision, error) {
	return one(ctx, db, revisionRow, selectRevisions+`AND number = ?`, tenant, record, number)
}

func (db *DB) Revisions(ctx context.Context, tenant, record int64) ([]report.Revision, error) {
	return all(ctx, db, revisionRow, selectRevisions+`ORDER BY number`, tenant, record)
}

func (db *DB) LastKey(ctx context.Context, tenant int64, kind, prefix string) (string, error) {
	keys, err := all(ctx, db, scalar[string], `SELECT key FROM records
		WHERE tenant_id = ? AND kind = ? AND key >= ? AND key < ? AND state <> 'discarded' ORDER BY key DESC LIMIT 1`,
		tenant, kind, prefix, prefix+lastRune)
	if len(keys) == 0 {
		return "", err
	}
	return keys[0], nil
}

func (db *DB) KeysAfter(ctx context.Context, tenant int64, kind, after string, limit int) ([]string, error) {
	return all(ctx, db, scalar[string], `SELECT key FROM records
		WHERE tenant_id = ? AND kind = ? AND key > ? AND state <> 'discarded' ORDER BY key LIMIT ?`, tenant, kind, after, limit)
}

// lastRune sorts after every other, so that a prefix becomes a range.
const lastRune = "\U0010FFFF"

func (db *DB) Unpacked(ctx context.Context) (map[int64][]string, error) {
	rows, err := all(ctx, db, func(r *report.Record) []any { return []any{&r.Tenant, &r.Kind} },
		`SELECT DISTINCT tenant_id, kind FROM records WHERE state = 'queued' AND message_id = 0`)
	kinds := map[int64][]string{}
	for _, r := range rows {
		kinds[r.Tenant] = append(kinds[r.Tenant], r.Kind)
	}
	return kinds, err
}
