package repo

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"meldeportal/domain/report"
)

func (db *DB) Exchange(ctx context.Context, tenant, id int64) (report.Exchange, error) {
	return one(ctx, db, func(e *report.Exchange) []any {
		return []any{&e.ID, millis{&e.At}, &e.Operation, &e.Status, &e.Request, &e.Answer}
	}, `SELECT e.id, e.at, e.operation, e.status, e.request, e.answer
		FROM exchanges e JOIN messages m ON m.id = e.message_id WHERE m.tenant_id = ? AND e.id = ?`, tenant, id)
}

func (db *DB) Unrecorded(ctx context.Context, tenant int64) ([]string, error) {
	const lacks = `NOT EXISTS (SELECT 1 FROM audit a WHERE a.tenant_id = p.tenant_id AND a.digest <> '' AND a.subject = `
	return all(ctx, db, scalar[string], `
		SELECT 'revision ' || v.number || ' of record ' || p.id || ' has no audit entry' FROM records p JOIN revisions v ON v.record_id = p.id
			WHERE p.tenant_id = ? AND `+lacks+`'record' AND a.subject_id = p.id AND a.revision = v.number)
		UNION ALL SELECT 'record ' || p.id || ' does not show its last revision' FROM records p
			WHERE p.tenant_id = ? AND p.revision <> (SELECT coalesce(max(number), 0) FROM revisions WHERE record_id = p.id)
		UNION ALL SELECT 'message ' || p.id || ' has no audit entry' FROM messages p
			WHERE p.tenant_id = ? AND `+lacks+`'message' AND a.subject_id = p.id)
		UNION ALL SELECT 'exchange ' || e.id || ' has no audit entry' FROM messages p JOIN exchanges e ON e.message_id = p.id
			WHERE p.tenant_id = ? AND `+lacks+`'exchange' AND a.subject_id = e.id)
		LIMIT 1000`, tenant, tenant, tenant, tenant)
}

// indirectTables are those without a tenant_id, each with its condition for the rows of a tenant.
func indirectTables() map[string]string {
	const ofMessage = `message_id IN (SELECT id FROM messages WHERE tenant_id = ?)`
	return map[string]string{
		"tenants":        `id = ?`,
		"users":          `id IN (SELECT user_id FROM memberships WHERE tenant_id = ?)`,
		"revisions":      `record_id IN (SELECT id FROM records WHERE tenant_id = ?)`,
		"message_bodies": ofMessage, "message_lines": ofMessage, "exchanges": ofMessage,
	}
}

// unexported are the columns that hold or guard a credential, or that tell of a user outside the tenant.
func unexported(table string) []string {
	return map[string][]string{
		"users":       {"password_hash", "operator", "identity", "totp_step"},
		"connections": {"key_id", "sealed"},
		"api_tokens":  {"hash"},
		"audit_heads": {"link"},
	}[table]
}

// TenantTables asks the database, so that the export cannot miss a new table.
func (db *DB) TenantTables(ctx context.Context) ([]string, error) {
	query := `SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'tenant_id'`
	if db.postgres {
		query = `SELECT table_name FROM information_schema.columns WHERE table_schema = current_schema() AND column_name = 'tenant_id'`
	}
	tables, err := all(ctx, db, scalar[string], query)
	for table := range indirectTables() {
		tables = append(tables, table)
	}
	slices.Sort(tables)
	return slices.Compact(tables), err
}

func (db *DB) TenantRows(ctx context.Context, tenant int64, table string, visit func(map[string]any) error) error {
	condition, indirect := indirectTables()[table]
	if !indirect {
		condition = `tenant_id = ?`
	}
	rows, err := db.query(ctx, fmt.Sprintf(`SELECT * FROM "%s" WHERE %s`, strings.ReplaceAll(table, `"`, `""`), condition), tenant)
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	hidden, values, places := unexported(table), make([]any, len(columns)), make([]any, len(columns))
	for i := range values {
		places[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(places...); err != nil {
			return err
		}
		row := make(map[string]any, len(columns))
		for i, column := range columns {
			if !slices.Contains(hidden, column) {
				row[column] = values[i]
			}
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return rows.Err()
}
