package report_test

import (
	"slices"
	"testing"

	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
)

func TestACountedPageIsThePlainOne(t *testing.T) {
	p, s, _ := start(t)
	s.GenerateNotes(40)
	for _, text := range []string{"", "GmbH", "nirgends"} {
		for _, sort := range []report.Sort{report.Newest, report.DateUp, report.AmountTop} {
			q := report.Query{Kind: ebsm.KindName, Text: text, Sort: sort, Limit: 7}
			for range 2 {
				want, err := p.Reports.List(t.Context(), s.By, q)
				p.Must(err)
				got, count, err := p.Reports.Counted(t.Context(), s.By, q, 30)
				p.Must(err)
				same := slices.EqualFunc(got.Records, want.Records, func(a, b report.Record) bool { return a.ID == b.ID })
				if wantCount := map[bool]int{true: 30}[text != "nirgends"]; !same || got.Next != want.Next || count != wantCount {
					t.Errorf("%+v has %d of %d records and goes on at %v, want %d of %d and %v", q, len(got.Records), count, got.Next, len(want.Records), wantCount, want.Next)
				}
				q.After = want.Next
			}
		}
	}
}
