package repo

import (
	"context"
	"database/sql/driver"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// lockTenant gives one tenant's transactions the order that SQLite's single writer gives to all.
const lockTenant = `SELECT pg_advisory_xact_lock($1)`

// migrationLock is no tenant's id.
const migrationLock = -1

func openPostgres(url string) (*DB, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, errors.New("the database URL cannot be read; write postgres://user:password@host/name") // the cause would quote the password
	}
	// A process that hangs or is cut off must not keep a tenant's lock.
	config.RuntimeParams["idle_in_transaction_session_timeout"] = "120s"
	// One statement serves large and small tenants, so no plan fits all its parameters.
	config.RuntimeParams["plan_cache_mode"] = "force_custom_plan"
	config.RuntimeParams["jit"] = "off"
	pool := stdlib.OpenDB(*config)
	pool.SetMaxOpenConns(32)
	pool.SetMaxIdleConns(8)
	pool.SetConnMaxIdleTime(5 * time.Minute)
	return &DB{writer: pool, readers: pool, postgres: true}, nil
}

// alone runs fn while no other process migrates the database.
func (db *DB) alone(ctx context.Context, fn func() error) error {
	if !db.postgres {
		return fn()
	}
	conn, err := db.writer.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	if _, err := conn.ExecContext(ctx, `SELECT pg_advisory_lock($1)`, migrationLock); err != nil {
		return err
	}
	failure := fn()
	_, err = conn.ExecContext(ctx, `SELECT pg_advisory_unlock($1)`, migrationLock)
	return errors.Join(failure, err)
}

// forPostgres numbers a statement's parameters, and makes its arguments plain
// values. PostgreSQL refuses text with NUL or broken UTF-8, which a URL can carry.
func forPostgres(query string, args []any) (string, []any, error) {
	var b strings.Builder
	n, quoted := 0, false
	for _, r := range query {
		if quoted = quoted != (r == '\''); r == '?' && !quoted {
			n++
			b.WriteString("$" + strconv.Itoa(n))
		} else {
			b.WriteRune(r)
		}
	}
	plain := make([]any, len(args))
	for i, arg := range args {
		value, err := driver.DefaultParameterConverter.ConvertValue(arg)
		if err != nil {
			return "", nil, err
		}
		plain[i] = storable(value)
	}
	return b.String(), plain, nil
}

func storable(value any) any {
	if text, ok := value.(string); ok {
		return strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\x00", "\ufffd")
	}
	return value
}

func postgresIsFull(err error) bool {
	const diskFull = "53100"
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && e.Code == diskFull
}
