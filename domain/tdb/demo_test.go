package tdb_test

import (
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

func TestTheDemoHasGrantsInSeveralStates(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	by := p.As(demo.Grants, account.Reader)
	count := func(kind string, state report.State) int {
		n, err := p.Reports.Count(t.Context(), by, report.Query{Kind: kind, States: []report.State{state}})
		p.Must(err)
		return n
	}
	p.Eventually("the last changes are through", func() bool {
		return count(tdb.PaymentKind, report.Cancelled) == 1 && count(tdb.CaseKind, report.Accepted) == 7
	})
	if rejected, paid, drafts := count(tdb.CaseKind, report.Rejected), count(tdb.PaymentKind, report.Accepted), count(tdb.CaseKind, report.Draft); rejected != 1 || paid != 7 || drafts != 2 {
		t.Errorf("%d cases are rejected, %d payments accepted and %d cases drafts", rejected, paid, drafts)
	}
}
