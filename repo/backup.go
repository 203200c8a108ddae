package repo

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/mattn/go-sqlite3"
)

// Backup copies an SQLite database to a new file, which appears only once it
// is whole. It does not migrate, so any release can back up a running portal.
func Backup(ctx context.Context, database, file string) error {
	if _, err := os.Stat(file); err == nil {
		return fmt.Errorf("%s exists already; choose another name", file)
	}
	partial := file + ".partial"
	if err := os.RemoveAll(partial); err != nil {
		return err
	}
	if err := (&DB{file: database}).Snapshot(ctx, partial); err != nil {
		return fmt.Errorf("no backup was made: %w", err)
	}
	return os.Rename(partial, file)
}

// Restore puts a checked copy of a backup in the place of an SQLite database.
// A database that is there is moved aside, and Restore returns where to.
func Restore(ctx context.Context, backup, database string) (aside string, err error) {
	staged := database + ".restoring"
	defer removeDatabase(staged)
	if err := stage(ctx, backup, staged); err != nil {
		return "", fmt.Errorf("%s cannot be restored: %w", backup, err)
	}
	if _, err := os.Stat(database); err == nil {
		if inUse(ctx, database) {
			return "", fmt.Errorf("%s is in use; stop the portal first", database)
		}
		aside = database + ".replaced-" + time.Now().UTC().Format("20060102-150405.000")
	}
	// A journal that is left behind would be applied to the restored file.
	for _, suffix := range []string{"", "-wal", "-shm"} {
		if aside == "" {
			err = os.Remove(database + suffix)
		} else {
			err = os.Rename(database+suffix, aside+suffix)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return aside, os.Rename(staged, database)
}

func removeDatabase(file string) {
	for _, suffix := range []string{"", "-wal", "-shm"} {
		_ = os.Remove(file + suffix) // mostly there is none
	}
}

func stage(ctx context.Context, backup, staged string) (err error) {
	removeDatabase(staged)
	if err := copyFile(backup, staged); err != nil {
		return err
	}
	db, err := openSQLite(staged)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if _, err := db.Tenants(ctx); err != nil {
		return fmt.Errorf("it is damaged, or no backup of this portal (%w)", err)
	}
	if damage, err := db.Damage(ctx); err != nil || len(damage) > 0 {
		return errors.Join(fmt.Errorf("it is damaged: %q", damage), err)
	}
	if err := db.migrate(ctx); err != nil {
		return err
	}
	return db.MarkRestored(ctx)
}

func copyFile(from, to string) error {
	source, err := os.Open(from) //nolint:gosec // the operator names the file
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // within the operator's data folder
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Sync(), target.Close())
}

// inUse relies on every open connection in WAL mode holding a shared lock on the file.
func inUse(ctx context.Context, database string) bool {
	probe, err := sql.Open("sqlite3", sqliteURL(database)+"?_locking_mode=EXCLUSIVE&_busy_timeout=0")
	if err != nil {
		return false
	}
	defer probe.Close()
	_, err = probe.ExecContext(ctx, `BEGIN EXCLUSIVE; COMMIT`)
	e, ok := errors.AsType[sqlite3.Error](err)
	return ok && e.Code == sqlite3.ErrBusy
}

// MarkRestored notes that the database came from a backup, and ends the
// logins and one-time links that came back with it.
func (db *DB) MarkRestored(ctx context.Context) error {
	return db.InTx(ctx, 0, func(ctx context.Context) error {
		return errors.Join(db.exec(ctx, `DELETE FROM sessions`), db.exec(ctx, `DELETE FROM links`),
			db.exec(ctx, `INSERT INTO restores (at) VALUES (?)`, time.Now().UnixMilli()))
	})
}

// TakeRestoreMark reports whether MarkRestored has run since the last call.
func (db *DB) TakeRestoreMark(ctx context.Context) (bool, error) {
	n, err := db.affect(ctx, `DELETE FROM restores`)
	return n > 0, err
}

// Damage returns what SQLite's own checks find. PostgreSQL has none that a client can run.
func (db *DB) Damage(ctx context.Context) ([]string, error) {
	if db.postgres {
		return nil, nil
	}
	// The readers may not run the check of the search index, which writes.
	checker, err := sql.Open("sqlite3", sqliteURL(db.file)+"?_busy_timeout=10000")
	if err != nil {
		return nil, err
	}
	defer checker.Close()
	return all(ctx, &DB{readers: checker}, scalar[string], `SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'
		UNION ALL SELECT DISTINCT 'rows of ' || "table" || ' refer to missing rows of ' || parent FROM pragma_foreign_key_check`)
}
