package repo

import (
	"context"
	"fmt"
	"io/fs"
	"time"

	"github.com/pressly/goose/v3"

	"meldeportal/migrations"
)

func (db *DB) migrate(ctx context.Context) error {
	folder := "sqlite"
	if db.postgres {
		folder = "postgres"
	}
	files, err := fs.Sub(migrations.Files, folder)
	if err != nil {
		return err
	}
	return db.alone(ctx, func() error {
		if err := db.migrateWith(ctx, files); err != nil {
			return err
		}
		return db.migrateQueue(ctx)
	})
}

func (db *DB) migrateWith(ctx context.Context, files fs.FS) error {
	dialect := goose.DialectSQLite3
	if db.postgres {
		dialect = goose.DialectPostgres
	}
	provider, err := goose.NewProvider(dialect, db.writer, files)
	if err != nil {
		return err
	}
	current, target, err := provider.GetVersions(ctx)
	switch {
	case err != nil:
		return fmt.Errorf("opening the database: %w", err)
	case current > target:
		return fmt.Errorf("the database has schema version %d, but this program knows only up to %d; "+
			"run the newer release that wrote it, or restore a backup", current, target)
	case current > 0 && current < target && !db.postgres:
		backup := fmt.Sprintf("%s.version-%d.%s.backup", db.file, current, time.Now().UTC().Format("20060102-150405"))
		if err := db.Snapshot(ctx, backup); err != nil {
			return fmt.Errorf("backing up before the migration: %w", err)
		}
	}
	_, err = provider.Up(ctx)
	return err
}
