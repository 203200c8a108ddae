package repo

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

func (db *DB) Records(ctx context.Context, tenant int64, q report.Query) ([]report.Record, error) {
	load := func() ([]report.Record, error) {
		from, where, id := db.selection(tenant, q)
		order := keyset(where, q, id)
		return all(ctx, db, recordRow, selectRecords+` FROM `+from+joinLatest+`WHERE `+where.String()+` ORDER BY `+order+` LIMIT ?`,
			append(where.args, cmp.Or(q.Limit, report.PageSize))...)
	}
	if q.Key == "" || q.Kind == "" || !reflect.DeepEqual(q, report.Query{Kind: q.Kind, Key: q.Key}) {
		return load()
	}
	return remembered(ctx, subject{tenant, q.Kind}, q.Key, func(r *report.Record) *field.Values { return &r.Latest.Values }, load)
}

func (db *DB) RecordIDs(ctx context.Context, tenant int64, q report.Query) ([]int64, error) {
	from, where, id := db.selection(tenant, q)
	order := keyset(where, q, id)
	return all(ctx, db, scalar[int64], `SELECT r.id FROM `+from+` WHERE `+where.String()+` ORDER BY `+order+` LIMIT ?`, append(where.args, q.Limit)...)
}

func (db *DB) CountRecords(ctx context.Context, tenant int64, q report.Query) (int, error) {
	const usualCap = 1000
	from, where, id := db.selection(tenant, q)
	// An order leads SQLite to the partial index, which it would otherwise think no better than a whole one.
	order := ""
	if q.Sort == report.DueFirst {
		order = ` ORDER BY due`
	} else if slices.Equal(q.States, report.UnreportedStates()) && q.DueBy == "" && q.DueFrom == "" {
		order = ` ORDER BY ` + id
	}
	return one(ctx, db, scalar[int], `SELECT count(*) FROM (SELECT 1 FROM `+from+` WHERE `+where.String()+order+` LIMIT ?) capped`,
		append(where.args, cmp.Or(q.Limit, usualCap))...)
}

func (db *DB) Totals(ctx context.Context, tenant int64, q report.Query, groups []report.Dimension) ([]report.Total, error) {
	from, where, _ := db.selection(tenant, q)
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

// selection returns the FROM and WHERE clauses of a query, in which r is the
// record, and the column that has the record's id in the table that leads.
func (db *DB) selection(tenant int64, q report.Query) (from string, where *conditions, id string) {
	from, where, id = `records r`, &conditions{}, `r.id`
	// The narrowest table leads, which CROSS JOIN tells SQLite. Each of them has
	// its rows in the order of the id, so that a page needs no sorting.
	narrow := func(table, column, condition string, args ...any) {
		if id != `r.id` {
			where.add(`r.id IN (SELECT `+column+` FROM `+table+` WHERE `+condition+`)`, args...)
			return
		}
		from, id = table+` CROSS JOIN records r`, column
		where.add(`r.id = `+column+` AND `+condition, args...)
	}
	if q.Message != 0 {
		narrow(`message_lines l`, `l.record_id`, `l.message_id = ?`, q.Message)
	}
	if condition, words := db.matchWords(tenant, q); condition != "" {
		narrow(`record_words w`, `w.docid`, condition, words)
	}
	for _, tag := range q.Tags {
		narrow(`record_tags g`, `g.record_id`, `g.tenant_id = ? AND g.name = ? AND g.value = ?`, tenant, tag.Name, tag.Value)
	}
	if len(q.IDs) > 0 { // "+ 0" keeps SQLite from walking the tenant's index
		where.add(`r.tenant_id + 0 = ? AND state <> 'discarded'`, tenant)
		addIn(where, `r.id`, q.IDs)
	} else {
		where.add(`r.tenant_id = ? AND state <> 'discarded'`, tenant)
	}
	addSet(where, `r.id <> ?`, q.Except)
	addSet(where, `kind = ?`, q.Kind)
	addSet(where, `key = ?`, q.Key)
	addSet(where, `parent_id = ? AND parent_id <> 0`, q.Parent)
	addSet(where, `party = ?`, q.Party)
	addSet(where, `category = ?`, q.Category)
	addSet(where, `status = ? AND status <> ''`, q.Status)
	addSet(where, `date >= ?`, q.From)
	addSet(where, `date <= ? AND date <> ''`, q.To)
	addSet(where, `due <= ? AND due <> ''`, q.DueBy)
	addSet(where, `due >= ? AND due <> ''`, q.DueFrom)
	addSet(where, `accepted_in = ?`, string(q.AcceptedIn))
	if q.AcceptedFrom != "" {
		where.add(`accepted_at >= ? AND accepted_at <> 0`, q.AcceptedFrom.Time().UnixMilli())
	}
	if q.AcceptedTo != "" {
		where.add(`accepted_at < ? AND accepted_at <> 0`, q.AcceptedTo.AddDays(1).Time().UnixMilli())
	}
	if q.Childless {
		where.add(`childless AND parent_id = 0`)
	}
	// SQLite uses a partial index only where its condition is spelled out.
	switch {
	case q.Unpacked:
		where.add(`state = 'queued' AND r.message_id = 0`)
	case slices.Equal(q.States, report.UnreportedStates()):
		where.add(`state NOT IN ('accepted', 'cancelled', 'discarded')`)
	default:
		addIn(where, `state`, q.States)
	}
	if q.Sort == report.DueFirst {
		where.add(`due <> ''`)
	}
	if q.Sort == report.LastAccepted {
		where.add(`accepted_at <> 0`)
	}
	if covered, args := scopeCondition(q.Scopes); covered != "" {
		where.add(covered, args...)
	}
	return from, where, id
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
func keyset(where *conditions, q report.Query, id string) string {
	column := map[report.Sort]string{
		report.DateDown: "date", report.DateUp: "date", report.DueFirst: "due", report.AmountTop: "amount", report.LastAccepted: "accepted_at",
	}[q.Sort]
	beyond, direction := "<", " DESC"
	if q.Sort == report.Oldest || q.Sort == report.DateUp || q.Sort == report.DueFirst {
		beyond, direction = ">", ""
	}
	if column == "" {
		addSet(where, id+` `+beyond+` ?`, q.After.ID)
		return id + direction
	}
	if q.After.ID != 0 {
		where.add(`(`+column+`, r.id) `+beyond+` (?, ?)`, cursorValue(q), q.After.ID)
	}
	return column + direction + `, r.id` + direction
}

// cursorValue returns the cursor's value as its column has it. One that cannot be read is zero.
func cursorValue(q report.Query) any {
	switch q.Sort {
	case report.AmountTop:
		amount := decimal.Zero
		if !strings.ContainsAny(q.After.Value, "eE") { // an exponent from a URL could be enormous
			amount, _ = decimal.NewFromString(q.After.Value)
		}
		return scaled{&amount}
	case report.LastAccepted:
		at, _ := strconv.ParseInt(q.After.Value, 10, 64)
		return at
	}
	return q.After.Value
}
