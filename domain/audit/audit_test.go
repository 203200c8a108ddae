package audit_test

import (
	"context"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/repo"
	"meldeportal/repo/repotest"
)

func open(t testing.TB) (*repo.DB, audit.Entry) {
	source := filepath.Join(t.TempDir(), "portal.db")
	if repotest.OnPostgres() {
		source = repotest.Postgres(t)
	}
	db, err := repo.Open(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	tenant := account.Tenant{Slug: "muster"}
	if err := db.InsertTenant(t.Context(), &tenant); err != nil {
		t.Fatal(err)
	}
	return db, account.System(tenant).Entry("record.saved", "record", 1, "Grüße")
}

func TestChainHoldsUnderParallelWritersAndOnlyWithItsKey(t *testing.T) {
	db, entry := open(t)
	trail := audit.NewTrail(db, time.Now, []byte("key"))
	var writers sync.WaitGroup
	for range 4 {
		writers.Go(func() {
			for range 10 {
				if err := trail.Record(t.Context(), entry); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	ignore := func(audit.Entry) error { return nil }
	if chain, err := trail.Verify(t.Context(), entry.Tenant, ignore); err != nil || chain.Last.Number != 40 || len(chain.Problems) > 0 {
		t.Errorf("the chain ends at %d with %v, %v", chain.Last.Number, chain.Problems, err)
	}

	// Someone with the database alone can follow every step, but not with the key.
	if err := audit.NewTrail(db, time.Now, []byte("guess")).Record(t.Context(), entry); err != nil {
		t.Fatal(err)
	}
	if chain, _ := trail.Verify(t.Context(), entry.Tenant, ignore); len(chain.Problems) == 0 {
		t.Error("an entry made with another key passes")
	}
}

func BenchmarkRecord(b *testing.B) {
	db, entry := open(b)
	trail := audit.NewTrail(db, time.Now, []byte("key"))
	if err := db.InTx(b.Context(), entry.Tenant, func(ctx context.Context) (err error) {
		for b.Loop() && err == nil {
			err = trail.Record(ctx, entry)
		}
		return err
	}); err != nil {
		b.Fatal(err)
	}
}
