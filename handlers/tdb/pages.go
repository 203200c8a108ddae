// Package tdb has the pages for grant cases and payments.
package tdb

import (
	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
)

// Pages are the pages of the area.
type Pages struct {
	Records   *records.Pages
	Accounts  *account.Service
	Cases     *tdb.Cases
	Payments  *tdb.Payments
	Client    *tdb.Client
	Catalogue *tdb.Catalogue
	Persons   *tdb.Persons

	cases, payments *records.Book
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	area := s.Area(tdb.Area)
	link := func(order int, role account.Role, path string, label i18n.Text) {
		area.Link(site.Nav{Order: order, Group: i18n.T("Förderungen", "Grants"), Label: label, Path: path, Role: role})
	}
	p.cases = &records.Book{Path: "cases", Kind: p.Cases, New: i18n.T("Neuer Förderungsfall", "New grant case")}
	p.payments = &records.Book{Path: "payments", Kind: p.Payments, New: i18n.T("Neue Auszahlung", "New payment")}
	for i, b := range []*records.Book{p.cases, p.payments} {
		link(300+i, account.Reader, b.Path, b.Kind.Describe().Plural)
		p.Records.MountBook(s, b)
	}
}
