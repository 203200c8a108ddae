package tdb

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
)

// counted are the states of records that add to a sum: all but the deleted.
func counted() []report.State { return append(report.UnreportedStates(), report.Accepted) }

func (p *Pages) totals(w http.ResponseWriter, r *site.Request) error {
	shown := view.TotalsView{Until: r.Int("until"), Latest: p.Records.Reports.Clock.Today().Year(), OnlyAccepted: r.FormValue("accepted") == "true"}
	if shown.Until < 1990 || shown.Until > shown.Latest {
		shown.Until = shown.Latest
	}
	states := counted()
	if shown.OnlyAccepted {
		states = []report.State{report.Accepted}
	}
	rows := map[[2]string]*view.TotalRow{}
	for _, q := range []report.Query{{Kind: tdb.CaseKind, Status: tdb.Granted}, {Kind: tdb.CaseKind, Status: tdb.Settled}, {Kind: tdb.PaymentKind}} {
		q.States = states
		q.From, q.To = shown.Period()
		totals, err := p.Records.Reports.Totals(r.Context(), r.Actor, q, report.ByCategory, report.ByYear)
		if err != nil {
			return err
		}
		for _, t := range totals {
			key := [2]string(t.Codes)
			if rows[key] == nil {
				rows[key] = &view.TotalRow{Programme: key[0], Name: t.Names[0], Year: key[1]}
			}
			sum := &rows[key].Granted
			if q.Kind == tdb.PaymentKind {
				sum = &rows[key].Paid
			}
			sum.Add(view.Sum{Count: t.Count, Amount: t.Amount})
		}
	}
	shown.Rows = slices.SortedFunc(maps.Values(rows), func(a, b *view.TotalRow) int {
		return cmp.Or(cmp.Compare(a.Programme, b.Programme), cmp.Compare(b.Year, a.Year))
	})
	return r.Render(w, view.Totals(shown))
}
