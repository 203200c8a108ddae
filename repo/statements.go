package repo

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Every statement goes through the functions in this file.

func (db *DB) exec(ctx context.Context, query string, args ...any) error {
	_, err := db.affect(ctx, query, args...)
	return err
}

// affect runs a statement and returns how many rows it changed.
func (db *DB) affect(ctx context.Context, query string, args ...any) (int64, error) {
	result, err := db.write(ctx, query, args)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// insert runs an INSERT into a table with an id, and returns the new id.
func (db *DB) insert(ctx context.Context, query string, args ...any) (int64, error) {
	if db.postgres {
		return one(ctx, db, scalar[int64], query+` RETURNING id`, args...)
	}
	result, err := db.write(ctx, query, args)
	if err != nil {
		return 0, err
	}
	return result.LastInsertId()
}

func (db *DB) write(ctx context.Context, query string, args []any) (result sql.Result, err error) {
	if db.postgres {
		if query, args, err = forPostgres(query, args); err != nil {
			return nil, err
		}
	}
	err = db.atomically(ctx, func(ctx context.Context) error {
		// The transaction ends with its context, so a statement need not watch it too.
		result, err = transactionOf(ctx).ExecContext(context.WithoutCancel(ctx), query, args...)
		return explain(err)
	})
	return result, err
}

func (db *DB) query(ctx context.Context, query string, args ...any) (rows *sql.Rows, err error) {
	if db.postgres {
		if query, args, err = forPostgres(query, args); err != nil {
			return nil, err
		}
	} else {
		// The driver would watch the context with a goroutine for every row.
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		ctx = context.WithoutCancel(ctx)
		// SQLite's planner peeks at bare parameters, and then compiles a statement anew for each value.
		query = strings.ReplaceAll(query, "?", "+?")
	}
	if watch := db.watch.Load(); watch != nil {
		(*watch)(query, args)
	}
	if tx := transactionOf(ctx); tx != nil {
		return tx.QueryContext(ctx, query, args...)
	}
	return db.readers.QueryContext(ctx, query, args...)
}

// explain gives a full disk a message of its own. The transaction is undone as a whole.
func explain(err error) error {
	if err == nil || !sqliteIsFull(err) && !postgresIsFull(err) {
		return err
	}
	return fault.New(fault.Unavailable, i18n.T(
		"Der Speicher des Portals ist voll, es wurde nichts gespeichert. Bitte verständigen Sie den Betrieb.",
		"The portal's disk is full, and nothing was saved. Please tell the operator."))
}

// all runs a query and scans each row into the places that columns names.
// A statement that writes and returns rows must run within InTx.
func all[T any](ctx context.Context, db *DB, columns func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := db.query(ctx, query, args...)
	if err != nil {
		return nil, explain(err)
	}
	defer rows.Close()
	var found []T
	for rows.Next() {
		var row T
		if err := rows.Scan(columns(&row)...); err != nil {
			return nil, err
		}
		found = append(found, row)
	}
	return found, explain(rows.Err())
}

// one is all for a single row; without one, it is a fault.NotFound.
func one[T any](ctx context.Context, db *DB, columns func(*T) []any, query string, args ...any) (T, error) {
	return first(all(ctx, db, columns, query, args...))
}

func first[T any](found []T, err error) (row T, _ error) {
	if err != nil {
		return row, err
	}
	if len(found) == 0 {
		return row, fault.Missing()
	}
	return found[0], nil
}

// scalar is the columns of a query that selects a single value.
func scalar[T any](v *T) []any { return []any{v} }

// conditions collects the parts of a WHERE clause with their arguments.
type conditions struct {
	parts []string
	args  []any
}

func (c *conditions) add(part string, args ...any) {
	c.parts, c.args = append(c.parts, part), append(c.args, args...)
}

func (c *conditions) String() string { return strings.Join(c.parts, " AND ") }

// addSet adds a part with one argument, unless that is its type's zero value.
func addSet[T comparable](c *conditions, part string, arg T) {
	if arg != *new(T) {
		c.add(part, arg)
	}
}

// addIn requires a column to have one of some values, unless there are none.
func addIn[T any](c *conditions, column string, values []T) {
	if len(values) == 0 {
		return
	}
	c.add(column + " IN (?" + strings.Repeat(", ?", len(values)-1) + ")")
	for _, v := range values {
		c.args = append(c.args, v)
	}
}

// millis stores a time as Unix milliseconds, and the zero time as 0.
type millis struct{ t *time.Time }

func (m millis) Value() (driver.Value, error) {
	if m.t.IsZero() {
		return int64(0), nil
	}
	return m.t.UnixMilli(), nil
}

func (m millis) Scan(src any) error {
	ms, ok := src.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", src)
	}
	if *m.t = (time.Time{}); ms != 0 {
		*m.t = time.UnixMilli(ms)
	}
	return nil
}

// asJSON stores what v points to as JSON text.
type asJSON struct{ v any }

func (j asJSON) Value() (driver.Value, error) {
	if values, ok := j.v.(*field.Values); ok {
		return string(values.JSON()), nil
	}
	text, err := json.Marshal(j.v)
	return string(text), err
}

func (j asJSON) Scan(src any) error {
	text, ok := src.(string)
	if !ok {
		return fmt.Errorf("JSON is stored as %T", src)
	}
	if text == "null" {
		return nil
	}
	if values, ok := j.v.(*field.Values); ok {
		return values.ReadJSON(text)
	}
	return json.Unmarshal([]byte(text), j.v)
}

// blob makes nil empty, which the driver would store as NULL.
func blob(data []byte) []byte {
	if data == nil {
		return []byte{}
	}
	return data
}
