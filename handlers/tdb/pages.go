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
	p.cases, p.payments = p.caseBook(), p.paymentBook()
	for i, b := range []*records.Book{p.cases, p.payments} {
		link(300+i, account.Reader, b.Path, b.Kind.Describe().Plural)
		p.Records.MountBook(s, b)
	}
	p.Records.ListTools = append(p.Records.ListTools, p.certificateWarning)
	p.Records.MessagePanels = append(p.Records.MessagePanels, p.protocolPanel)

	area.Handle(account.Clerk, "GET /cases/{id}/together", p.Records.With(p.cases, p.checkTogether))
	area.Handle(account.Clerk, "POST /cases/{id}/together", p.Records.With(p.cases, p.sendTogether))
	area.Handle(account.Clerk, "POST /trial", p.trial)
	area.Handle(account.Clerk, "POST /look-ups", p.queueLookUps)
	area.Handle(account.Clerk, "POST /transmissions/{id}/protocol", p.readProtocol).MaxBody = maxProtocol
	area.Handle(account.Clerk, "POST /transmissions/{id}/protocol/ask", p.askProtocol)
	area.Handle(account.Clerk, "POST /transmissions/{id}/compare", p.compareTransmission)

	link(310, account.Reader, "grant-totals", i18n.T("Summen", "Totals"))
	area.Handle(account.Reader, "GET /grant-totals", p.totals)

	link(320, account.Clerk, "reconciliation", i18n.T("Abgleich", "Reconciliation"))
	s.Schema("tdb-reconciliation", nameSchema)
	area.Handle(account.Clerk, "GET /reconciliation", p.showReconciliation)
	area.Handle(account.Clerk, "POST /reconciliation", p.compareByName)
	area.Handle(account.Clerk, "POST /reconciliation/records", p.compareRecords)
	area.Handle(account.Clerk, "POST /reconciliation/resolve", p.resolve)

	link(330, account.Admin, "programmes", i18n.T("Leistungsangebote", "Programmes"))
	area.Handle(account.Admin, "GET /programmes", p.listProgrammes)
	area.Handle(account.Admin, "POST /programmes/indicators", p.fetchIndicators)
	p.programmeEditor().Mount(area, account.Admin)

	link(340, account.Admin, "bodies", i18n.T("Stellen und Rechte", "Bodies and rights"))
	area.Handle(account.Admin, "GET /bodies", p.listBodies)
	p.bodyEditor().Mount(area, account.Admin)
	area.Handle(account.Admin, "GET /bodies/members/{id}/rights", p.showRights)
	area.Handle(account.Admin, "POST /bodies/members/{id}/rights", p.saveRights).Sensitive = true
}
