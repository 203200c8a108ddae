// Package repo has all the SQL. DB implements the stores that the domain
// packages declare, one file each.
//
// Statements use ? for their parameters and run on SQLite and PostgreSQL
// alike. The differences are in sqlite.go, postgres.go, words.go and the queue's files.
package repo

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"meldeportal/domain/audit"
)

// DB is the portal's database.
type DB struct {
	// SQLite has one writer and a pool of readers; on PostgreSQL both are the same pool.
	writer, readers *sql.DB
	postgres        bool
	// file is where an SQLite database is.
	file string
	// turn lets SQLite's writers in one at a time and in order of arrival,
	// which the pool does not, so that bulk work cannot starve a form.
	turn chan struct{}
	// watch, if set, sees every query that reads.
	watch atomic.Pointer[func(query string, args []any)]
}

// IsPostgres reports whether a source names a PostgreSQL database rather than an SQLite file.
func IsPostgres(source string) bool {
	return strings.HasPrefix(source, "postgres://") || strings.HasPrefix(source, "postgresql://")
}

// Open opens an SQLite file or a postgres:// URL, and brings its schema up to date.
func Open(ctx context.Context, source string) (db *DB, err error) {
	if IsPostgres(source) {
		db, err = openPostgres(source)
	} else {
		db, err = openSQLite(source)
	}
	if err != nil {
		return nil, err
	}
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(explain(err), db.Close())
	}
	return db, nil
}

// Postgres reports whether the database is PostgreSQL.
func (db *DB) Postgres() bool { return db.postgres }

// Close closes the database.
func (db *DB) Close() error { return errors.Join(db.readers.Close(), db.writer.Close()) }

// Ping reports whether the database answers.
func (db *DB) Ping(ctx context.Context) error { return db.readers.PingContext(ctx) }

type txKey struct{}

type transaction struct {
	*sql.Tx
	// locked are the tenants whose turn this transaction has.
	locked []int64
	// heads are the ends of the audit chains that it has added to. They are written once, before the commit.
	heads map[int64]audit.Head
}

// InTx runs fn in a transaction, after every other one of that tenant; tenant
// 0 is the installation itself. Every method that is given fn's context takes
// part, and a nested call joins.
func (db *DB) InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error {
	return db.atomically(ctx, func(ctx context.Context) error {
		if tx := transactionOf(ctx); db.postgres && !slices.Contains(tx.locked, tenant) {
			if _, err := tx.ExecContext(ctx, lockTenant, tenant); err != nil {
				return err
			}
			tx.locked = append(tx.locked, tenant)
		}
		return fn(ctx)
	})
}

// atomically is InTx without waiting for a tenant's turn.
func (db *DB) atomically(ctx context.Context, fn func(context.Context) error) error {
	if transactionOf(ctx) != nil {
		return fn(ctx)
	}
	if db.turn != nil {
		select {
		case db.turn <- struct{}{}:
			defer func() { <-db.turn }()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	tx, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return explain(err)
	}
	defer tx.Rollback() //nolint:errcheck // after Commit there is nothing to undo
	ctx = context.WithValue(ctx, txKey{}, &transaction{Tx: tx, heads: map[int64]audit.Head{}})
	if err := fn(ctx); err != nil {
		return err
	}
	if err := db.saveHeads(ctx); err != nil {
		return err
	}
	return explain(tx.Commit())
}

func transactionOf(ctx context.Context) *transaction {
	tx, _ := ctx.Value(txKey{}).(*transaction)
	return tx
}
