package home

import (
	"fmt"
	"net/http"

	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
)

// InYear returns a query for a year's records, and the same as a list's filter.
func InYear(kind string, year int) (q report.Query, filter string) {
	q = report.Query{Kind: kind, From: civil.Date(fmt.Sprint(year, "-01-01")), To: civil.Date(fmt.Sprint(year, "-12-31")), Limit: home.MaxCount + 1}
	return q, fmt.Sprintf("from=%s&to=%s", q.From, q.To)
}

// showYear says what a year still lacks.
func (p *Pages) showYear(w http.ResponseWriter, r *site.Request) error {
	view := home.YearView{Year: r.Int("year"), Latest: p.Records.Reports.Clock.Today().Year()}
	if view.Year < 2000 || view.Year > view.Latest {
		view.Year = view.Latest
	}
	for _, b := range p.reporting(r) {
		d := b.Kind.Describe()
		q, filter := InYear(d.Name, view.Year)
		q.States = report.UnreportedStates()
		n, err := p.Records.Reports.Count(r.Context(), r.Actor, q)
		if err != nil {
			return err
		}
		view.Gaps = append(view.Gaps, home.Gap{
			Label: i18n.T("Noch nicht gemeldete %s", "Not yet reported: %s").With(d.Plural), Count: n, URL: r.To(b.Path) + "?state=unreported&" + filter,
		})
	}
	for _, find := range used(r, p.Gaps) {
		gaps, err := find(r, view.Year)
		if err != nil {
			return err
		}
		view.Gaps = append(view.Gaps, gaps...)
	}
	return r.Render(w, home.Year(view))
}
