// Package repotest gives a test a database of its own.
package repotest

import (
	"context"
	"crypto/rand"
	"database/sql"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // the driver
)

// OnPostgres reports whether this run of the tests is the one on PostgreSQL.
func OnPostgres() bool { return os.Getenv("PORTAL_TEST_DATABASE") == "postgres" }

// Source returns a new, empty database of the kind that this run is on.
func Source(t testing.TB) string {
	if OnPostgres() {
		return Postgres(t)
	}
	return filepath.Join(t.TempDir(), "portal.db")
}

// Postgres returns the URL of a new, empty database on the server that
// PORTAL_TEST_POSTGRES names. Without one the test is skipped, but never in CI.
func Postgres(t testing.TB) string {
	t.Helper()
	server := os.Getenv("PORTAL_TEST_POSTGRES")
	if server == "" && (OnPostgres() || os.Getenv("CI") != "") {
		t.Fatal("PORTAL_TEST_POSTGRES is not set; 'make test' starts a server")
	} else if server == "" {
		t.Skip("needs PostgreSQL; 'make test' or scripts/with-postgres starts a server")
	}
	u, err := url.Parse(server)
	if err != nil {
		t.Fatal(err)
	}
	// A schema is made much faster than a database, and search_path makes it the only one.
	name := "test_" + strings.ToLower(rand.Text())
	run := func(statement string) {
		admin, err := sql.Open("pgx", server)
		if err == nil {
			defer admin.Close()
			_, err = admin.ExecContext(context.Background(), statement)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	run("CREATE SCHEMA " + name)
	t.Cleanup(func() { run("DROP SCHEMA " + name + " CASCADE") })
	query := u.Query()
	query.Set("search_path", name)
	u.RawQuery = query.Encode()
	return u.String()
}
