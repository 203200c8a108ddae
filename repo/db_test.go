package repo

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/repo/repotest"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, source string) *DB {
	db, err := Open(t.Context(), source)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func addTenant(t testing.TB, db *DB, slug string) int64 {
	tenant := account.Tenant{Slug: slug, Name: slug}
	must(t, db.InsertTenant(t.Context(), &tenant))
	return tenant.ID
}

func TestFailedTransactionLeavesNothing(t *testing.T) {
	db := open(t, repotest.Source(t))
	failure := errors.New("on purpose")
	err := db.InTx(t.Context(), 0, func(ctx context.Context) error {
		must(t, db.InTx(ctx, 7, func(ctx context.Context) error { return db.InsertTenant(ctx, &account.Tenant{Slug: "a"}) }))
		return failure
	})
	if tenants, _ := db.Tenants(t.Context()); !errors.Is(err, failure) || len(tenants) != 0 {
		t.Errorf("%v, and %d tenants are left", err, len(tenants))
	}
}

func TestOneTenantsTransactionsRunInTurnAcrossProcesses(t *testing.T) {
	source := repotest.Source(t)
	pools := []*DB{open(t, source), open(t, source)}
	id := addTenant(t, pools[0], "x")
	var writers sync.WaitGroup
	for i := range 20 {
		writers.Go(func() {
			db := pools[i%2]
			if err := db.InTx(t.Context(), id, func(ctx context.Context) error {
				tenant, err := db.Tenant(ctx, id)
				tenant.Name += "x"
				return errors.Join(err, db.UpdateTenant(ctx, tenant))
			}); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if tenant, _ := pools[0].Tenant(t.Context(), id); len(tenant.Name) != 21 {
		t.Errorf("%d of 20 updates survived", len(tenant.Name)-1)
	}
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	source := repotest.Source(t)
	must(t, open(t, source).exec(t.Context(), `INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`))
	if _, err := Open(t.Context(), source); err == nil || !strings.Contains(err.Error(), "schema version 9999") {
		t.Errorf("got %v", err)
	}
}

func TestMigrationFirstTakesABackup(t *testing.T) {
	file := filepath.Join(t.TempDir(), "portal.db")
	db, err := openSQLite(file)
	must(t, err)
	defer db.Close()
	steps := fstest.MapFS{"1_a.sql": {Data: []byte("-- +goose Up\nCREATE TABLE old (n INTEGER);\nINSERT INTO old VALUES (42);")}}
	must(t, db.migrateWith(t.Context(), steps))
	must(t, db.migrateWith(t.Context(), steps))
	steps["2_b.sql"] = &fstest.MapFile{Data: []byte("-- +goose Up\nDROP TABLE old;")}
	must(t, db.migrateWith(t.Context(), steps))

	backups, _ := filepath.Glob(file + ".version-*.backup")
	if len(backups) != 1 {
		t.Fatalf("backups: %v", backups)
	}
	backup, err := openSQLite(backups[0])
	must(t, err)
	defer backup.Close()
	if n, err := one(t.Context(), backup, scalar[int], `SELECT n FROM old`); n != 42 {
		t.Errorf("the backup has %d, %v", n, err)
	}
}

func TestFullDiskIsSaidPlainlyAndLeavesNoHalfRecord(t *testing.T) {
	db := open(t, filepath.Join(t.TempDir(), "portal.db"))
	tenant := addTenant(t, db, "x")
	must(t, db.exec(t.Context(), `PRAGMA max_page_count = 1`)) // no more than it has now
	r := record(tenant, 1)
	r.Latest.Reason = strings.Repeat("x", 1<<20)
	err := db.InTx(t.Context(), tenant, func(ctx context.Context) error { return db.SaveRevision(ctx, &r, "") })
	if !fault.Is(err, fault.Unavailable) || !strings.Contains(err.Error(), "disk is full") {
		t.Errorf("got %v", err)
	}
	if n, _ := one(t.Context(), db, scalar[int], `SELECT count(*) FROM records`); n != 0 {
		t.Errorf("%d records are left", n)
	}
}

func TestBothDatabasesHaveTheSameSchema(t *testing.T) {
	lite, pg := open(t, filepath.Join(t.TempDir(), "portal.db")), open(t, repotest.Postgres(t))
	describe := func(db *DB, query string) []string {
		names, err := all(t.Context(), db, scalar[string], query)
		must(t, err)
		slices.Sort(names)
		return slices.DeleteFunc(names, func(name string) bool {
			return slices.ContainsFunc([]string{"river_", "goose_", "sqlite_", "record_words"}, func(p string) bool { return strings.HasPrefix(name, p) })
		})
	}
	want := describe(lite, `SELECT m.name || '.' || c.name FROM sqlite_master m, pragma_table_info(m.name) c WHERE m.type = 'table'
		UNION SELECT name FROM sqlite_master WHERE type = 'index'`)
	got := describe(pg, `SELECT table_name || '.' || column_name FROM information_schema.columns WHERE table_schema = current_schema()
		UNION SELECT indexname FROM pg_indexes WHERE schemaname = current_schema() AND indexname NOT IN (SELECT conname FROM pg_constraint)`)
	if !slices.Equal(got, want) || len(want) < 100 {
		t.Errorf("PostgreSQL has\n%v\nSQLite has\n%v", got, want)
	}
}
