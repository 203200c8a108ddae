// Package home has a tenant's start page.
package home

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
)

// Pages is the start page.
type Pages struct{ Records *records.Pages }

// Mount adds the page to a site.
func (p *Pages) Mount(s *site.Site) {
	s.Area("").Link(site.Nav{Label: i18n.T("Start", "Start")})
	s.Area("").Handle(account.Reader, "GET /", p.show)
}

func (p *Pages) show(w http.ResponseWriter, r *site.Request) error {
	var view home.View
	for _, b := range p.Records.Books(r.Actor.Tenant) {
		view.Books = append(view.Books, b.View())
	}
	return r.Render(w, home.Start(view))
}
