// Package rig is what the sandbox's services share: state that survives a
// restart, switches that make them fail, and a reader for requests.
//
// Nothing in the sandbox imports the portal's encoders or rules. Otherwise a
// test would only prove that the code agrees with itself.
package rig

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"net/url"

	_ "github.com/mattn/go-sqlite3" // the driver
)

// Store keeps JSON values by bucket and key.
type Store struct{ db *sql.DB }

// OpenStore opens the store in a file, creating it if need be.
func OpenStore(ctx context.Context, path string) (*Store, error) {
	db, err := sql.Open("sqlite3", "file:"+(&url.URL{Path: path}).EscapedPath()+"?_journal_mode=WAL&_busy_timeout=10000&_stmt_cache_size=16")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	if _, err := db.ExecContext(ctx, `CREATE TABLE IF NOT EXISTS state (bucket TEXT, key TEXT, value TEXT, PRIMARY KEY (bucket, key))`); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db}, nil
}

// Close closes the store.
func (s *Store) Close() error { return s.db.Close() }

// Tx is one transaction. Its first failure is kept and returned by Do, so that
// a service's logic reads without error checks.
type Tx struct {
	ctx context.Context
	tx  *sql.Tx
	err error
}

// Do runs fn in a transaction, one at a time. Like a real service, it finishes
// the work even if the caller has gone.
func (s *Store) Do(ctx context.Context, fn func(*Tx)) error {
	ctx = context.WithoutCancel(ctx)
	tx, err := s.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // after Commit there is nothing to undo
	t := &Tx{ctx: ctx, tx: tx}
	if fn(t); t.err != nil {
		return t.err
	}
	return tx.Commit()
}

// Get reads a value into what v points to, and reports whether there was one.
func (t *Tx) Get(bucket, key string, v any) bool {
	var text []byte
	err := t.tx.QueryRowContext(t.ctx, `SELECT value FROM state WHERE bucket = ? AND key = ?`, bucket, key).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return false
	}
	t.err = errors.Join(t.err, err, json.Unmarshal(text, v))
	return t.err == nil
}

// Put stores a value.
func (t *Tx) Put(bucket, key string, v any) {
	text, err := json.Marshal(v)
	if err == nil {
		_, err = t.tx.ExecContext(t.ctx, `INSERT OR REPLACE INTO state VALUES (?, ?, ?)`, bucket, key, text)
	}
	t.err = errors.Join(t.err, err)
}

// Delete removes a value.
func (t *Tx) Delete(bucket, key string) {
	_, err := t.tx.ExecContext(t.ctx, `DELETE FROM state WHERE bucket = ? AND key = ?`, bucket, key)
	t.err = errors.Join(t.err, err)
}

// List returns the values of a bucket whose keys begin with a prefix.
func (t *Tx) List(bucket, prefix string) map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	rows, err := t.tx.QueryContext(t.ctx, `SELECT key, value FROM state WHERE bucket = ? AND key >= ? AND key < ?`, bucket, prefix, prefix+"\U0010FFFF")
	if err != nil {
		t.err = errors.Join(t.err, err)
		return values
	}
	defer rows.Close()
	for rows.Next() {
		var key string
		var value []byte
		t.err = errors.Join(t.err, rows.Scan(&key, &value))
		values[key] = value
	}
	t.err = errors.Join(t.err, rows.Err())
	return values
}
