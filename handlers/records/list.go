package records

import (
	"net/http"

	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
)

// countCap is where counting a list stops; counting on would cost more than the page.
const countCap = 1000

func (p *Pages) list(w http.ResponseWriter, r *site.Request, b *Book) error {
	q, filter, err := p.Query(r, b)
	if err != nil {
		return err
	}
	view := records.ListView{Book: b.View(), Filter: filter, Cap: countCap, Query: b.filterQuery(r.URL.Query())}
	if view.Bookmarks, err = p.Reports.Bookmarks(r.Context(), r.Actor, q.Kind); err != nil {
		return err
	}
	if view.Tools, err = Parts(r, b, p.ListTools...); err != nil {
		return err
	}
	if filter.Findings.HasErrors() {
		return r.Render(w, records.List(view))
	}
	page, count, err := p.Reports.Counted(r.Context(), r.Actor, q, countCap+1)
	if err != nil {
		return err
	}
	view.Records, view.Count, view.Pages = page.Records, count, r.Pages("after", page.Next.String())
	if view.Connection, err = p.connection(r, b); err != nil {
		return err
	}
	if view.Selection, err = Parts(r, b, b.Selection...); err != nil {
		return err
	}
	return r.Render(w, records.List(view))
}

// search looks through every kind that the tenant uses.
func (p *Pages) search(w http.ResponseWriter, r *site.Request) error {
	const shown = 10
	text := r.FormValue("q")
	var hits []records.Hits
	for _, b := range p.Books(r.Actor.Tenant) {
		page, err := p.Reports.List(r.Context(), r.Actor, report.Query{Kind: b.Kind.Describe().Name, Text: text, Limit: shown})
		if err != nil {
			return err
		}
		if len(page.Records) > 0 {
			hits = append(hits, records.Hits{Book: b.View(), Page: page})
		}
	}
	return r.Render(w, records.Search(text, hits))
}
