package repo

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"os"
	"syscall"

	"github.com/mattn/go-sqlite3"
)

func openSQLite(file string) (*DB, error) {
	// SQLite would create the file readable by everyone. Its journal takes the file's mode.
	if _, err := os.Stat(file); err != nil {
		if err := os.WriteFile(file, nil, 0o600); err != nil {
			return nil, err
		}
	}
	dsn := sqliteURL(file) + "?_journal_mode=WAL&_synchronous=FULL&_foreign_keys=on&_busy_timeout=10000&_stmt_cache_size=128"
	// Deleted credentials and erased names are overwritten, not just unlinked.
	writer, err := sql.Open("sqlite3", dsn+"&_txlock=immediate&_secure_delete=on&_cache_size=-16000")
	if err != nil {
		return nil, err
	}
	writer.SetMaxOpenConns(1)
	readers, err := sql.Open("sqlite3", dsn+"&_query_only=on")
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	readers.SetMaxOpenConns(8)
	readers.SetMaxIdleConns(8)
	return &DB{writer: writer, readers: readers, file: file, turn: make(chan struct{}, 1)}, nil
}

func sqliteURL(file string) string { return "file:" + (&url.URL{Path: file}).EscapedPath() }

// Snapshot writes a consistent copy of an SQLite database to a new file,
// without holding up the portal that is using it.
func (db *DB) Snapshot(ctx context.Context, file string) error {
	if db.postgres {
		return errors.New("a PostgreSQL database is backed up with pg_dump")
	}
	target, err := os.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // the operator names the file
	if err != nil {
		return err
	}
	defer target.Close()
	// The readers may not write even to another file, and the writer is not to wait.
	source, err := sql.Open("sqlite3", sqliteURL(db.file)+"?_busy_timeout=10000")
	if err != nil {
		return err
	}
	defer source.Close()
	if _, err := source.ExecContext(ctx, `VACUUM INTO ?`, file); err != nil {
		return errors.Join(explain(err), os.Remove(file))
	}
	return target.Sync()
}

func sqliteIsFull(err error) bool {
	e, ok := errors.AsType[sqlite3.Error](err)
	return ok && (e.Code == sqlite3.ErrFull || e.SystemErrno == syscall.ENOSPC || e.SystemErrno == syscall.EDQUOT)
}
