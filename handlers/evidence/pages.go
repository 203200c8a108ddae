// Package evidence has the pages for auditors: the audit trail, evidence bundles, export and erasure.
package evidence

import (
	"meldeportal/domain/account"
	"meldeportal/domain/evidence"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
)

// Pages are the pages for auditors.
type Pages struct {
	Evidence *evidence.Service
}

// Mount adds the pages to a site, and a button to every record's page.
func (p *Pages) Mount(s *site.Site, books *records.Pages) {
	all := s.Area("")
	books.Actions = append(books.Actions, bundleButton)
	all.Handle(account.Reader, "GET /records/{id}/evidence", p.recordBundle)
	all.Link(site.Nav{Order: 790, Group: site.Shared(), Label: i18n.T("Nachweise", "Evidence"), Path: "evidence"})
	all.Handle(account.Reader, "GET /evidence", p.showPeriod)
	all.Handle(account.Reader, "GET /evidence/bundle", p.periodBundle)

	all.Link(site.Nav{Order: 950, Group: site.Administration(), Label: i18n.T("Änderungsprotokoll", "Audit trail"), Path: "audit", Role: account.Admin})
	all.Handle(account.Admin, "GET /audit", p.showTrail)
	all.Handle(account.Admin, "GET /audit/export", p.exportTrail)

	all.Link(site.Nav{Order: 960, Group: site.Administration(), Label: i18n.T("Export und Löschung", "Export and erasure"), Path: "data", Role: account.Admin})
	all.Handle(account.Admin, "GET /data", p.showData)
	all.Handle(account.Admin, "POST /data/export", p.export).Sensitive = true
	all.Handle(account.Admin, "POST /data/erase", p.erase).Sensitive = true
}
