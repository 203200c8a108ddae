// Package home has a tenant's start page, which answers "what must I do
// today?", and the view of what a year still lacks.
package home

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
)

// Pages are the start page and the completeness view. The generic parts come
// from the books and connections; the wiring adds what only an area knows.
type Pages struct {
	Records *records.Pages
	// Tasks are further things that wait for a person, by area.
	Tasks map[string]func(r *site.Request) ([]home.Task, error)
	// Preparations are what an area needs before its first report, by area.
	Preparations map[string]func(r *site.Request) ([]home.Step, error)
	// Sums are the kinds whose amounts are charted by month.
	Sums []Sum
	// Gaps are further things that a year may lack, by area.
	Gaps map[string]func(r *site.Request, year int) ([]home.Gap, error)
}

// Sum is a chart of one kind's reported amounts.
type Sum struct {
	Kind  string
	Title i18n.Text
	Type  field.Decimal
}

// New returns the pages, with nothing of any area yet.
func New(r *records.Pages) *Pages {
	return &Pages{
		Records:      r,
		Tasks:        map[string]func(*site.Request) ([]home.Task, error){},
		Preparations: map[string]func(*site.Request) ([]home.Step, error){},
		Gaps:         map[string]func(*site.Request, int) ([]home.Gap, error){},
	}
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	all := s.Area("")
	all.Link(site.Nav{Label: i18n.T("Start", "Start")})
	all.Handle(account.Reader, "GET /", p.show)
	all.Link(site.Nav{Order: 1, Label: i18n.T("Vollständigkeit", "Completeness"), Path: "completeness"})
	all.Handle(account.Reader, "GET /completeness", p.showYear)
}

func (p *Pages) show(w http.ResponseWriter, r *site.Request) (err error) {
	var view home.View
	for _, b := range p.Records.Books(r.Actor.Tenant) {
		view.Books = append(view.Books, b.View())
	}
	if view.Steps, err = p.checklist(r); err != nil {
		return err
	}
	if view.Tasks, err = p.tasks(r); err != nil {
		return err
	}
	if view.Charts, err = p.charts(r); err != nil {
		return err
	}
	return r.Render(w, home.Start(view))
}

// reporting returns the tenant's books whose records go to an authority.
func (p *Pages) reporting(r *site.Request) []*records.Book {
	var books []*records.Book
	for _, b := range p.Records.Books(r.Actor.Tenant) {
		if !b.Kind.Describe().Conversational {
			books = append(books, b)
		}
	}
	return books
}

// used returns what belongs to the areas that the tenant uses.
func used[T any](r *site.Request, byArea map[string]T) (parts []T) {
	for _, area := range r.Actor.Tenant.Areas {
		if part, ok := byArea[area]; ok {
			parts = append(parts, part)
		}
	}
	return parts
}
