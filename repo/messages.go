package repo

import (
	"cmp"
	"context"
	"time"

	"meldeportal/domain/connection"
	"meldeportal/domain/report"
)

const (
	fixedMessageColumns = `tenant_id, service, route, environment, reference, operation, sender, spoken, records, created_at`
	progressColumns     = `state, doubted, memo, attempts, turn, due_at, problem, technical`
	messageColumns      = `id, ` + fixedMessageColumns + `, ` + progressColumns
	selectMessages      = `SELECT ` + messageColumns + ` FROM messages m `
)

func progressRow(m *report.Message) []any {
	return []any{&m.State, &m.Doubted, &m.Memo, &m.Attempts, &m.Turn, millis{&m.DueAt}, asJSON{&m.Problem}, &m.Technical}
}

func messageRow(m *report.Message) []any {
	return append([]any{
		&m.ID, &m.Tenant, &m.Service, &m.Name, &m.Environment, &m.Reference, &m.Operation, &m.Sender,
		&m.Spoken, &m.Records, millis{&m.CreatedAt},
	}, progressRow(m)...)
}

func (db *DB) InsertMessage(ctx context.Context, m *report.Message, body []byte, lines []report.Line) (err error) {
	m.ID, err = db.insert(ctx, `INSERT INTO messages (`+fixedMessageColumns+`, `+progressColumns+`)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, messageRow(m)[1:]...)
	if err != nil {
		return err
	}
	for _, l := range lines {
		if err := db.exec(ctx, `INSERT INTO message_lines (message_id, position, record_id, revision, ruling, findings)
			VALUES (?, ?, ?, ?, '', 'null')`, m.ID, l.Position, l.RecordID, l.Revision); err != nil {
			return err
		}
	}
	return db.exec(ctx, `INSERT INTO message_bodies (message_id, body) VALUES (?, ?)`, m.ID, blob(body))
}

func (db *DB) SaveMessage(ctx context.Context, m report.Message) error {
	return db.exec(ctx, `UPDATE messages SET (`+progressColumns+`) = (?, ?, ?, ?, ?, ?, ?, ?) WHERE tenant_id = ? AND id = ?`,
		append(progressRow(&m), m.Tenant, m.ID)...)
}

func (db *DB) Message(ctx context.Context, tenant, id int64) (report.Message, error) {
	return one(ctx, db, messageRow, selectMessages+`WHERE tenant_id = ? AND id = ?`, tenant, id)
}

func (db *DB) MessageBody(ctx context.Context, tenant, id int64) ([]byte, error) {
	return one(ctx, db, scalar[[]byte], `SELECT body FROM message_bodies b JOIN messages m ON m.id = b.message_id
		WHERE m.tenant_id = ? AND m.id = ?`, tenant, id)
}

func (db *DB) Messages(ctx context.Context, tenant int64, q report.MessageQuery) ([]report.Message, error) {
	where := &conditions{}
	where.add(`tenant_id = ?`, tenant)
	addSet(where, `id = ?`, q.ID)
	addSet(where, `id < ?`, q.Before)
	addSet(where, `service = ?`, q.Service)
	addSet(where, `reference = ?`, q.Reference)
	addSet(where, `id IN (SELECT message_id FROM message_lines WHERE record_id = ?)`, q.Record)
	addIn(where, `state`, q.States)
	if covered, args := scopeCondition(q.Scopes); covered != "" {
		where.add(`NOT EXISTS (SELECT 1 FROM message_lines l JOIN records r ON r.id = l.record_id
			WHERE l.message_id = m.id AND NOT `+covered+`)`, args...)
	}
	return all(ctx, db, messageRow, selectMessages+`WHERE `+where.String()+` ORDER BY id DESC LIMIT ?`,
		append(where.args, cmp.Or(q.Limit, report.PageSize))...)
}

func (db *DB) Blocked(ctx context.Context, m report.Message) (bool, error) {
	return one(ctx, db, scalar[bool], `SELECT EXISTS (
		SELECT 1 FROM message_lines own CROSS JOIN records r CROSS JOIN message_lines other CROSS JOIN messages earlier
		WHERE own.message_id = ? AND r.id = own.record_id AND r.tenant_id = ?
			AND other.record_id IN (r.id, r.parent_id) AND other.message_id < own.message_id
			AND earlier.id = other.message_id AND earlier.state NOT IN ('done', 'dropped', 'received'))`, m.ID, m.Tenant)
}

func (db *DB) Successors(ctx context.Context, m report.Message) ([]report.Message, error) {
	return all(ctx, db, messageRow, selectMessages+`WHERE tenant_id = ? AND state IN ('pending', 'awaiting', 'in-doubt') AND due_at = 0 AND EXISTS (
		SELECT 1 FROM message_lines own CROSS JOIN records r CROSS JOIN message_lines other
		WHERE own.message_id = m.id AND r.id = own.record_id AND other.record_id IN (r.id, r.parent_id) AND other.message_id = ?)`,
		m.Tenant, m.ID)
}

func (db *DB) NextDue(ctx context.Context, tenant int64, r connection.Route, now time.Time) (report.Message, error) {
	return one(ctx, db, messageRow, selectMessages+`WHERE tenant_id = ? AND service = ? AND route = ? AND due_at <> 0 AND due_at <= ?
		ORDER BY due_at LIMIT 1`, tenant, r.Service, r.Name, millis{&now})
}

func (db *DB) Overdue(ctx context.Context, before time.Time) ([]report.Message, error) {
	return all(ctx, db, messageRow, selectMessages+`WHERE id IN (
		SELECT min(id) FROM messages WHERE due_at <> 0 AND due_at < ? GROUP BY tenant_id, service, route)`, millis{&before})
}

// ownMessage keeps the parts of a message within its tenant.
const ownMessage = `message_id = (SELECT id FROM messages WHERE tenant_id = ? AND id = ?)`

func (db *DB) Lines(ctx context.Context, tenant, message int64) ([]report.Line, error) {
	return all(ctx, db, func(l *report.Line) []any {
		return []any{&l.Position, &l.RecordID, &l.Revision, &l.Ruling, asJSON{&l.Findings}}
	}, `SELECT position, record_id, revision, ruling, findings FROM message_lines WHERE `+ownMessage+` ORDER BY position`, tenant, message)
}

func (db *DB) SaveLine(ctx context.Context, tenant, message int64, l report.Line) error {
	return db.exec(ctx, `UPDATE message_lines SET ruling = ?, findings = ? WHERE `+ownMessage+` AND position = ?`,
		l.Ruling, asJSON{l.Findings}, tenant, message, l.Position)
}

func (db *DB) InsertExchange(ctx context.Context, tenant, message int64, e *report.Exchange) (err error) {
	e.ID, err = db.insert(ctx, `INSERT INTO exchanges (message_id, at, operation, status, request, answer)
		VALUES ((SELECT id FROM messages WHERE tenant_id = ? AND id = ?), ?, ?, ?, ?, ?)`,
		tenant, message, millis{&e.At}, e.Operation, e.Status, blob(e.Request), blob(e.Answer))
	return err
}

func (db *DB) Exchanges(ctx context.Context, tenant, message int64) ([]report.Exchange, error) {
	return all(ctx, db, func(e *report.Exchange) []any {
		return []any{&e.ID, millis{&e.At}, &e.Operation, &e.Status, &e.Request, &e.Answer}
	}, `SELECT id, at, operation, status, request, answer FROM exchanges WHERE `+ownMessage+` ORDER BY id`, tenant, message)
}
