// Package files has the pages for imports, and the tables that lists are exported as.
package files

import (
	"meldeportal/domain/account"
	"meldeportal/domain/imports"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/files"
)

// Pages are the pages for files.
type Pages struct {
	Imports *imports.Service
	Records *records.Pages
}

// Mount adds the pages to a site, and their buttons to every list.
func (p *Pages) Mount(s *site.Site) {
	all := s.Area("")
	all.Link(site.Nav{Order: 700, Group: site.Shared(), Label: files.Title(), Path: "imports", Role: account.Clerk})
	all.Handle(account.Clerk, "GET /imports", p.list)
	all.Handle(account.Clerk, "POST /imports", p.upload).MaxBody = MaxUpload
	all.Handle(account.Clerk, "GET /imports/{id}", p.about(p.show))
	all.Handle(account.Clerk, "GET /imports/{id}/columns", p.about(p.columns))
	all.Handle(account.Clerk, "POST /imports/{id}/columns", p.about(p.remap))
	all.Handle(account.Clerk, "POST /imports/{id}/confirm", p.about(p.confirm))
	all.Handle(account.Clerk, "POST /imports/{id}/undo", p.about(p.undo))
	all.Handle(account.Clerk, "POST /imports/{id}/download", p.about(p.download))
	all.Handle(account.Clerk, "GET /imports/{id}/marked", p.about(p.marked))
	all.Handle(account.Clerk, "GET /imports/{id}/rows/{position}", p.about(p.showRow))
	all.Handle(account.Clerk, "POST /imports/{id}/rows/{position}", p.about(p.fixRow))

	all.Handle(account.Reader, "GET /tables/{kind}/template", p.template)
	all.Handle(account.Reader, "GET /tables/{kind}/{format}", p.export)
	p.Records.ListTools = append(p.Records.ListTools, p.listTools)
}
