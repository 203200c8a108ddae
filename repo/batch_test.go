package repo

import (
	"context"
	"slices"
	"testing"

	"meldeportal/domain/report"
	"meldeportal/repo/repotest"
)

func TestABatchLooksUpOnceAndSeesItsOwnWrites(t *testing.T) {
	db := open(t, repotest.Source(t))
	tenant := addTenant(t, db, "own")
	records := fill(t, db, tenant, 2)
	reads := 0
	count := func(string, []any) { reads++ }
	db.watch.Store(&count)
	must(t, db.InTx(t.Context(), tenant, func(ctx context.Context) error {
		ctx = db.Batch(ctx)
		lookUp := func(state report.State, wantReads int) {
			t.Helper()
			found, err := db.Records(ctx, tenant, report.Query{Kind: "a", Key: "0"})
			if must(t, err); found[0].State != state || found[0].Values().Get("n") != "0" || reads != wantReads {
				t.Errorf("found %s with %v after %d reads, want %s after %d", found[0].State, found[0].Values(), reads, state, wantReads)
			}
			found[0].Values().Set("n", "the caller's own")
		}
		lookUp(report.Draft, 1)
		must(t, db.SaveState(ctx, records[1])) // of another kind
		lookUp(report.Draft, 1)
		records[0].State = report.Queued
		must(t, db.SaveState(ctx, records[0]))
		lookUp(report.Queued, 2)
		return nil
	}))
}

func TestChildlessFollowsTheChildren(t *testing.T) {
	db := open(t, repotest.Source(t))
	tenant := addTenant(t, db, "own")
	records := fill(t, db, tenant, 4)
	one, other, child, sibling := records[0].ID, records[2].ID, records[1], records[3]
	want := func(ids ...int64) {
		t.Helper()
		found, err := db.Records(t.Context(), tenant, report.Query{Kind: "a", Childless: true, Sort: report.Oldest})
		if must(t, err); !slices.EqualFunc(found, ids, func(r report.Record, id int64) bool { return r.ID == id }) {
			t.Errorf("%d records are childless, want %v", len(found), ids)
		}
	}
	move := func(r *report.Record, parent int64) {
		r.Parent, r.Latest.Number = parent, r.Latest.Number+1
		must(t, db.SaveRevision(t.Context(), r, ""))
	}
	want(one, other)
	move(&child, one)
	want(other)
	child.Parent = other
	must(t, Grants{db}.Refile(t.Context(), child))
	want(one)
	move(&sibling, other)
	child.State = report.Discarded
	must(t, db.SaveState(t.Context(), child))
	want(one)
	move(&sibling, one)
	want(other)
	sibling.State = report.Cancelled
	must(t, db.SaveState(t.Context(), sibling))
	want(one, other)
}
