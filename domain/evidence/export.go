package evidence

import (
	"context"
	"encoding/json"
	"io"
	"unicode/utf8"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
)

// Export writes all of a tenant's data but its credentials as a ZIP: each table as JSON Lines, and the trail also as CSV.
func (s *Service) Export(ctx context.Context, by account.Actor, w io.Writer) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	tables, err := s.Store.TenantTables(ctx)
	if err != nil {
		return err
	}
	if err := s.Trail.Record(ctx, by.Entry("tenant.exported", "tenant", by.Tenant.ID, "")); err != nil {
		return err
	}
	a := newArchive(w, s.Clock())
	for _, table := range tables {
		a.stream("tables/"+table+".jsonl", func(w io.Writer) error {
			lines := json.NewEncoder(w)
			lines.SetEscapeHTML(false)
			return s.Store.TenantRows(ctx, by.Tenant.ID, table, func(row map[string]any) error { return lines.Encode(readable(row)) })
		})
	}
	a.stream("audit.csv", func(w io.Writer) error { return WriteTrail(w, s.Trail.All(ctx, by.Tenant.ID, audit.Query{})) })
	return a.close()
}

// readable writes bytes as text where they are text, as messages are, and else as {"base64": …}.
func readable(row map[string]any) map[string]any {
	for column, value := range row {
		if data, ok := value.([]byte); ok && utf8.Valid(data) {
			row[column] = string(data)
		} else if ok {
			row[column] = map[string][]byte{"base64": data}
		}
	}
	return row
}
