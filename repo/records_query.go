package repo

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/report"
)

func (db *DB) Records(ctx context.Context, tenant int64, q report.Query) ([]report.Record, error) {
	from, where := db.selection(tenant, q)
	order := keyset(where, q)
	return all(ctx, db, recordRow, selectRecords+` FROM `+from+joinLatest+`WHERE `+where.String()+` ORDER BY `+order+` LIMIT ?`,
		append(where.args, cmp.Or(q.Limit, report.PageSize))...)
}

func (db *DB) CountRecords(ctx context.Context, tenant int64, q report.Query) (int, error) {
	const usualCap = 1000
	from, where := db.selection(tenant, q)
	return one(ctx, db, scalar[int], `SELECT count(*) FROM (SELECT 1 FROM `+from+` WHERE `+where.String()+` LIMIT ?) capped`,
		append(where.args, cmp.Or(q.Limit, usualCap))...)
}

func (db *DB) Totals(ctx context.Context, tenant int64, q report.Query, groups []report.Dimension) ([]report.Total, error) {
	from, where := db.selection(tenant, q)
	var columns, codes []string
	for _, g := range groups {
		pair := map[report.Dimension][2]string{
			report.ByCategory: {"category", "category_name"}, report.ByParty: {"party", "party_name"},
			report.ByMonth: {"substr(date, 1, 7)", "''"}, report.ByYear: {"substr(date, 1, 4)", "''"},
			report.ByState: {"state", "''"},
		}[g]
		columns, codes = append(columns, pair[0], "max("+pair[1]+")"), append(codes, pair[0])
	}
	columns = append(columns, "count(*)", "CAST(coalesce(sum(amount), 0) AS BIGINT)")
	query := `SELECT ` + strings.Join(columns, ", ") + ` FROM ` + from + ` WHERE ` + where.String()
	if len(codes) > 0 {
		query += ` GROUP BY ` + strings.Join(codes, ", ") + ` ORDER BY ` + strings.Join(codes, ", ")
	}
	return all(ctx, db, func(t *report.Total) []any {
		t.Codes, t.Names = make([]string, len(groups)), make([]string, len(groups))
		var row []any
		for i := range groups {
			row = append(row, &t.Codes[i], &t.Names[i])
		}
		return append(row, &t.Count, scaled{&t.Amount})
	}, query, where.args...)
}

// selection returns the FROM and WHERE clauses of a query, in which r is the record.
func (db *DB) selection(tenant int64, q report.Query) (string, *conditions) {
	where := &conditions{}
	// CROSS JOIN makes SQLite start from the narrower table.
	from := `records r`
	if q.Message != 0 {
		from = `(SELECT record_id AS id FROM message_lines WHERE message_id = ?) l CROSS JOIN records r`
		where.add(`r.id = l.id`, q.Message)
	}
	where.add(`r.tenant_id = ? AND state <> 'discarded'`, tenant)
	addSet(where, `kind = ?`, q.Kind)
	addSet(where, `key = ?`, q.Key)
	addSet(where, `parent_id = ? AND parent_id <> 0`, q.Parent)
	addSet(where, `party = ?`, q.Party)
	addSet(where, `category = ?`, q.Category)
	addSet(where, `status = ?`, q.Status)
	addSet(where, `date >= ?`, q.From)
	addSet(where, `date <= ? AND date <> ''`, q.To)
	addSet(where, `due <= ? AND due <> ''`, q.DueBy)
	if q.Unpacked {
		where.add(`state = 'queued' AND message_id = 0`)
	} else {
		addIn(where, `state`, q.States)
	}
	if q.Sort == report.DueFirst {
		where.add(`due <> ''`)
	}
	for _, tag := range q.Tags {
		where.add(`r.id IN (SELECT record_id FROM record_tags WHERE tenant_id = ? AND name = ? AND value = ?)`, tenant, tag.Name, tag.Value)
	}
	if covered, args := scopeCondition(q.Scopes); covered != "" {
		where.add(covered, args...)
	}
	db.matchWords(where, tenant, q.Text)
	return from, where
}

// scopeCondition is account.Scopes.Cover for the record r, or "" where there is no limit.
func scopeCondition(scopes account.Scopes) (string, []any) {
	if scopes == nil || slices.Contains(scopes, "*") {
		return "", nil
	}
	parts, args := []string{`r.scope = ''`}, []any{}
	for _, pattern := range scopes {
		if prefix, wild := strings.CutSuffix(pattern, "*"); wild {
			parts, args = append(parts, `r.scope >= ? AND r.scope < ?`), append(args, prefix, prefix+lastRune)
		} else {
			parts, args = append(parts, `r.scope = ?`), append(args, pattern)
		}
	}
	return `(` + strings.Join(parts, " OR ") + `)`, args
}

// keyset adds the condition for the page after a cursor, and returns the ORDER BY clause.
func keyset(where *conditions, q report.Query) string {
	column := map[report.Sort]string{report.DateDown: "date", report.DateUp: "date", report.DueFirst: "due", report.AmountTop: "amount"}[q.Sort]
	beyond, direction := "<", " DESC"
	if q.Sort == report.Oldest || q.Sort == report.DateUp || q.Sort == report.DueFirst {
		beyond, direction = ">", ""
	}
	if column == "" {
		addSet(where, `r.id `+beyond+` ?`, q.After.ID)
		return `r.id` + direction
	}
	if q.After.ID != 0 {
		var value any = q.After.Value
		if q.Sort == report.AmountTop {
			amount := decimal.Zero
			if !strings.ContainsAny(q.After.Value, "eE") { // an exponent from a URL could be enormous
				amount, _ = decimal.NewFromString(q.After.Value)
			}
			value = scaled{&amount}
		}
		where.add(`(`+column+`, r.id) `+beyond+` (?, ?)`, value, q.After.ID)
	}
	return column + direction + `, r.id` + direction
}
