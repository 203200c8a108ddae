package repo

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Copied is one table of a copy.
type Copied struct {
	Table string
	Rows  int
}

// CopyTo copies an SQLite database into an empty PostgreSQL one, reads it all
// back and compares. It is one transaction, so a failure leaves the target
// empty. Jobs are left behind: the sweeps find what is still to do.
func (db *DB) CopyTo(ctx context.Context, target *DB) (copied []Copied, err error) {
	if db.postgres || !target.postgres {
		return nil, errors.New("a copy goes from SQLite to PostgreSQL")
	}
	// The write lock keeps the source still.
	err = db.atomically(ctx, func(from context.Context) error {
		tables, err := db.tables(from)
		if err != nil {
			return err
		}
		return target.InTx(ctx, 0, func(to context.Context) error {
			for _, table := range tables {
				rows, err := db.copyTable(from, to, target, table)
				if err != nil {
					return fmt.Errorf("table %s: %w", table, err)
				}
				copied = append(copied, Copied{table, rows})
			}
			return nil
		})
	})
	return copied, err
}

// tables returns SQLite's tables of the portal, each after those that it refers to.
func (db *DB) tables(ctx context.Context) ([]string, error) {
	return all(ctx, db, scalar[string], `SELECT name FROM sqlite_master WHERE type = 'table'
		AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'river_*' AND name NOT GLOB 'goose_*' AND name NOT GLOB 'record_words_*' ORDER BY rowid`)
}

// columns returns the columns of a table in PostgreSQL.
func (db *DB) columns(ctx context.Context, table string) ([]string, error) {
	return all(ctx, db, scalar[string], `SELECT column_name FROM information_schema.columns
		WHERE table_schema = current_schema() AND table_name = ? ORDER BY ordinal_position`, table)
}

func (db *DB) copyTable(from, to context.Context, target *DB, table string) (int, error) {
	const mostValues, mostBytes = 5000, 4 << 20
	columns, err := target.columns(to, table)
	if err != nil {
		return 0, err
	}
	if used, err := one(to, target, scalar[bool], `SELECT EXISTS (SELECT 1 FROM `+table+`)`); used || err != nil {
		return 0, errors.Join(errors.New("the target is not empty"), err)
	}
	list, row := `"`+strings.Join(columns, `", "`)+`"`, "(?"+strings.Repeat(", ?", len(columns)-1)+")"
	var pending []any
	size := 0
	flush := func() error {
		if len(pending) == 0 {
			return nil
		}
		defer func() { pending, size = pending[:0], 0 }()
		return target.exec(to, `INSERT INTO `+table+` (`+list+`) VALUES `+row+strings.Repeat(", "+row, len(pending)/len(columns)-1), pending...)
	}
	source, err := db.fingerprint(from, table, list, func(values []any, bytes int) error {
		if pending, size = append(pending, values...), size+bytes; len(pending) < mostValues && size < mostBytes {
			return nil
		}
		return flush()
	})
	if err := errors.Join(err, flush()); err != nil {
		return 0, err
	}
	arrived, err := target.fingerprint(to, table, list, func([]any, int) error { return nil })
	if err == nil && arrived != source {
		err = fmt.Errorf("the copy differs: %d rows were read and %d arrived", source.rows, arrived.rows)
	}
	if err != nil || !slices.Contains(columns, "id") {
		return source.rows, err
	}
	serial, err := one(to, target, scalar[sql.NullString], `SELECT pg_get_serial_sequence(?, 'id')`, table)
	if err == nil && serial.Valid {
		err = target.exec(to, `SELECT setval(CAST(? AS TEXT), max(id)) FROM `+table, serial.String)
	}
	return source.rows, err
}

// summary stands for a table's content, whatever the order of its rows.
type summary struct {
	rows int
	sum  uint64
}

func (db *DB) fingerprint(ctx context.Context, table, list string, each func(values []any, bytes int) error) (s summary, err error) {
	rows, err := db.query(ctx, `SELECT `+list+` FROM `+table)
	if err != nil {
		return s, err
	}
	defer rows.Close()
	for count := strings.Count(list, ",") + 1; rows.Next(); s.rows++ {
		values, places := make([]any, count), make([]any, count)
		for i := range values {
			places[i] = &values[i]
		}
		if err := rows.Scan(places...); err != nil {
			return s, err
		}
		var text []byte
		for _, value := range values {
			if data, ok := value.([]byte); ok {
				text = append(fmt.Appendf(text, "%d:", len(data)), data...)
			} else {
				text = fmt.Appendf(text, "%#v,", storable(value))
			}
		}
		hash := sha256.Sum256(text)
		s.sum += binary.BigEndian.Uint64(hash[:])
		if err := each(values, len(text)); err != nil {
			return s, err
		}
	}
	return s, rows.Err()
}
