package repo

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/repo/repotest"
)

// record returns a record whose index varies with n.
func record(tenant int64, n int) report.Record {
	r := report.Record{
		Tenant: tenant, Kind: []string{"a", "b"}[n%2], State: []report.State{report.Draft, report.Accepted, report.Queued}[n%3],
		Latest: report.Revision{Number: 1, Values: field.Of(map[string]string{"n": fmt.Sprint(n)})},
		Index: report.Index{
			Key: fmt.Sprint(n), Scope: []string{"", "L1-A", "L1-B", "L2", "L1_"}[n%5], Date: civil.Date("2026-01-01").AddDays(n % 11),
			Party: fmt.Sprint("p", n%7), Category: fmt.Sprint("c", n%4), Status: fmt.Sprint("s", n%3), Amount: decimal.New(int64(n%13-3), -5),
			Text: []string{[]string{"Müller", "Maier", "Öl-Müllerei"}[n%9/3], fmt.Sprint("wort", n%5)},
			Tags: []report.Tag{{Name: "t", Value: fmt.Sprint(n % 3)}, {Name: "u", Value: fmt.Sprint(n % 5)}},
		},
	}
	if r.State != report.Accepted {
		r.Due = r.Date.AddDays(42)
	}
	r.AcceptedAt = r.Date.Time()
	return r
}

func fill(t testing.TB, db *DB, tenant int64, n int) (records []report.Record) {
	must(t, db.InTx(t.Context(), tenant, func(ctx context.Context) error {
		for i := range n {
			r := record(tenant, i)
			must(t, db.SaveRevision(ctx, &r, ""))
			records = append(records, r)
		}
		return nil
	}))
	return records
}

// Random queries, paged through, give what filtering and sorting in Go gives.
func TestQueriesAgreeWithAModel(t *testing.T) {
	db := open(t, repotest.Source(t))
	fill(t, db, addTenant(t, db, "other"), 30)
	tenant := addTenant(t, db, "own")
	records := fill(t, db, tenant, 300)
	random := rand.New(rand.NewPCG(4, 5))
	filters := []func(*report.Query) func(report.Record) bool{
		func(q *report.Query) func(report.Record) bool {
			q.States = []report.State{report.Draft, report.Queued}
			return func(r report.Record) bool { return r.State != report.Accepted }
		},
		func(q *report.Query) func(report.Record) bool {
			q.Text = "muel"
			return func(r report.Record) bool { return strings.Contains(r.Text[0], "Müller") }
		},
		func(q *report.Query) func(report.Record) bool {
			q.Party = "p3"
			return func(r report.Record) bool { return r.Party == "p3" }
		},
		func(q *report.Query) func(report.Record) bool {
			q.From, q.To = "2026-01-03", "2026-01-09"
			return func(r report.Record) bool { return r.Date >= "2026-01-03" && r.Date <= "2026-01-09" }
		},
		func(q *report.Query) func(report.Record) bool {
			q.Tags = append(q.Tags, report.Tag{Name: "t", Value: "2"})
			return func(r report.Record) bool { return r.Tags[0].Value == "2" }
		},
		func(q *report.Query) func(report.Record) bool {
			q.Tags = append(q.Tags, report.Tag{Name: "u", Value: "1"})
			return func(r report.Record) bool { return r.Tags[1].Value == "1" }
		},
		func(q *report.Query) func(report.Record) bool {
			q.Scopes = account.Scopes{"L1-*", "L2"}
			return func(r report.Record) bool { return q.Scopes.Cover(r.Scope) }
		},
		func(q *report.Query) func(report.Record) bool {
			q.DueBy = "2026-02-17"
			return func(r report.Record) bool { return r.Due != "" && r.Due <= q.DueBy }
		},
	}
	orders := map[report.Sort]func(a, b report.Record) int{
		report.Newest:       func(a, b report.Record) int { return int(b.ID - a.ID) },
		report.Oldest:       func(a, b report.Record) int { return int(a.ID - b.ID) },
		report.DateUp:       func(a, b report.Record) int { return b.Date.DaysUntil(a.Date)*1000 + int(a.ID-b.ID) },
		report.LastAccepted: func(a, b report.Record) int { return b.AcceptedAt.Compare(a.AcceptedAt)*1000 + int(b.ID-a.ID) },
		report.AmountTop:    func(a, b report.Record) int { return b.Amount.Cmp(a.Amount)*1000 + int(b.ID-a.ID) },
	}
	for range 150 {
		q := &report.Query{Kind: "a", Limit: 17, Sort: slices.Sorted(maps.Keys(orders))[random.IntN(len(orders))]}
		want := slices.DeleteFunc(slices.Clone(records), func(r report.Record) bool { return r.Kind != "a" })
		for _, i := range random.Perm(len(filters))[:random.IntN(4)] {
			keep := filters[i](q)
			want = slices.DeleteFunc(want, func(r report.Record) bool { return !keep(r) })
		}
		slices.SortFunc(want, orders[q.Sort])
		var got []report.Record
		for {
			page, err := db.Records(t.Context(), tenant, *q)
			must(t, err)
			if got = append(got, page...); len(page) < q.Limit {
				break
			}
			q.After = report.ParseCursor(report.CursorAt(page[len(page)-1], q.Sort).String())
		}
		if !slices.EqualFunc(got, want, func(a, b report.Record) bool { return a.ID == b.ID && a.Amount.Equal(b.Amount) }) {
			t.Fatalf("%+v finds %d records, want %d", *q, len(got), len(want))
		}
		sum := decimal.Zero
		for _, r := range want {
			sum = sum.Add(r.Amount)
		}
		totals, err := db.Totals(t.Context(), tenant, *q, nil)
		if must(t, err); totals[0].Count != len(want) || !totals[0].Amount.Equal(sum) {
			t.Fatalf("%+v sums to %+v, want %d and %s", *q, totals, len(want), sum)
		}
	}
}

func TestAnotherTenantsRecordIsNotFound(t *testing.T) {
	db := open(t, repotest.Source(t))
	theirs, ours := fill(t, db, addTenant(t, db, "other"), 1)[0], addTenant(t, db, "own")
	_, err := db.Record(t.Context(), ours, theirs.ID)
	_, revisionErr := db.Revision(t.Context(), ours, theirs.ID, 1)
	if !fault.Is(err, fault.NotFound) || !fault.Is(revisionErr, fault.NotFound) {
		t.Errorf("got %v and %v", err, revisionErr)
	}
}

func TestOddTextIsNoError(t *testing.T) {
	db := open(t, repotest.Source(t))
	tenant := addTenant(t, db, "own")
	fill(t, db, tenant, 3)
	for _, text := range []string{"a\x00b", "\xff?", `"' OR * NEAR(`, strings.Repeat("ж", 5000)} {
		if found, err := db.Records(t.Context(), tenant, report.Query{Kind: "a", Text: text, Key: text}); err != nil || len(found) != 0 {
			t.Errorf("%.20q finds %d records, %v", text, len(found), err)
		}
	}
}
