// Package aval has the AvaL API, and the pages for partners, matchings and orders.
package aval

import (
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
)

// maxUpload leaves room for the form around a document.
const maxUpload = aval.MaxDocument + site.MaxForm - 1

// Pages are the pages of the area.
type Pages struct {
	Records *records.Pages
	AvaL    *aval.Service
	// URL is where partners reach the portal.
	URL string

	matchings, orders *records.Book
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site, matchings, orders *aval.Kind) {
	p.matchings, p.orders = matchingBook(matchings), orderBook(orders)
	area := s.Area(aval.Area)
	link := func(order int, path, de, en string) {
		area.Link(site.Nav{Order: order, Group: i18n.Same("AvaL"), Label: i18n.T(de, en), Path: path})
	}

	link(200, "aval/inbox", "Eingang", "Inbox")
	area.Handle(account.Reader, "GET /aval/inbox", p.inbox)
	link(210, "orders", "Aufträge", "Orders")
	link(220, "aval/day", "Tagesliste", "Day list")
	area.Handle(account.Reader, "GET /aval/day", p.day)
	area.Handle(account.Clerk, "POST /aval/day", p.workDay)
	link(230, "matchings", "Vereinbarungen", "Matchings")

	for _, b := range []*records.Book{p.matchings, p.orders} {
		p.Records.MountBook(s, b)
		handle := func(role account.Role, method, path string, h records.RecordHandler) *site.Route {
			return area.Handle(role, method+" /"+b.Path+"/{id}"+path, p.Records.With(b, h))
		}
		handle(account.Reader, "GET", "", p.show)
		handle(account.Clerk, "GET", "/steps/{move}", p.step)
		handle(account.Clerk, "POST", "/steps/{move}", p.step).MaxBody = maxUpload
		handle(account.Clerk, "POST", "/acknowledge", p.acknowledgeRefusal)
		if b == p.orders {
			handle(account.Reader, "GET", "/documents/{document}", p.download)
		} else {
			handle(account.Clerk, "GET", "/change", p.change)
			handle(account.Clerk, "POST", "/change", p.change)
		}
	}
	for _, method := range []string{"GET", "POST"} {
		area.Handle(account.Clerk, method+" /matchings/new", p.newMatching)
		area.Handle(account.Clerk, method+" /orders/new", p.newOrder)
	}

	link(240, "aval/partners", "AvaL-Partner", "AvaL partners")
	area.Handle(account.Reader, "GET /aval/partners", p.partners)
	area.Handle(account.Admin, "GET /aval/partners/edit", p.partner)
	area.Handle(account.Admin, "POST /aval/partners/edit", p.savePartner).Sensitive = true
	area.Handle(account.Admin, "POST /aval/partners/try", p.tryPartner)
	area.Handle(account.Admin, "POST /aval/partners/delete", p.deletePartner).Sensitive = true
	area.Handle(account.Admin, "GET /connections/aval", p.findPartner)

	link(250, "aval/catalogues", "Kataloge", "Catalogues")
	area.Handle(account.Reader, "GET /aval/catalogues", p.catalogues)
	area.Handle(account.Clerk, "POST /aval/catalogues", p.synchronise)
}

func (p *Pages) book(kind string) *records.Book {
	if kind == aval.OrderKind {
		return p.orders
	}
	return p.matchings
}

func (p *Pages) address(r *site.Request, record report.Record) string {
	return r.To(p.book(record.Kind).Path, record.ID)
}
