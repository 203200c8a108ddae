// Package admin has the pages on which tenants, users and connections are managed.
package admin

import (
	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/watch"
	"meldeportal/handlers/site"
)

// Area is a part of the portal that a tenant can switch on.
type Area struct {
	Name        string
	Title, Hint i18n.Text
	// Settings are the tenant's fields for it; their paths begin with the area's name.
	Settings []field.Section
}

// Pages are the pages for administrators and the operator.
type Pages struct {
	Accounts    *account.Service
	Connections *connection.Service
	Areas       []Area
	// ConnectionNote returns what another area has to say on a connection's page, or nil.
	ConnectionNote func(*site.Request, connection.Definition) (templ.Component, error)
	Watch          *watch.Service
	Version        string
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	s.Handle(site.Anyone, "GET /setup/{token}", p.showSetup)
	s.Handle(site.Anyone, "POST /setup/{token}", p.setup)

	s.LinkUser(site.UserLink{Label: i18n.T("Betrieb", "Operations"), Path: "/operator", Operators: true})
	s.Handle(site.Operators, "GET /operator", p.showOperations)
	s.Handle(site.Operators, "GET /operator/tenants/new", p.newTenant)
	s.Handle(site.Operators, "POST /operator/tenants/new", p.createTenant).Sensitive = true

	all := s.Area("")
	link := func(order int, path string, label i18n.Text) {
		all.Link(site.Nav{Order: order, Group: site.Administration(), Label: label, Path: path, Role: account.Admin})
	}
	link(900, "settings", i18n.T("Organisation", "Organisation"))
	all.Handle(account.Admin, "GET /settings", p.showSettings)
	all.Handle(account.Admin, "POST /settings", p.saveSettings).Sensitive = true

	link(910, "users", i18n.T("Benutzer", "Users"))
	all.Handle(account.Admin, "GET /users", p.listUsers)
	all.Handle(account.Admin, "GET /users/new", p.newInvitation)
	all.Handle(account.Admin, "POST /users/new", p.invite).Sensitive = true
	all.Handle(account.Admin, "POST /users/uninvite", p.uninvite)
	all.Handle(account.Admin, "GET /users/{id}", p.showUser)
	all.Handle(account.Admin, "POST /users/{id}", p.saveUser).Sensitive = true
	all.Handle(account.Admin, "POST /users/{id}/reset", p.offerReset).Sensitive = true
	all.Handle(account.Admin, "POST /users/{id}/totp/delete", p.removeTOTP).Sensitive = true
	all.Handle(account.Admin, "POST /users/{id}/logins/end", p.endLogins).Sensitive = true

	link(920, "connections", i18n.T("Verbindungen", "Connections"))
	all.Handle(account.Admin, "GET /connections", p.listConnections)
	all.Handle(account.Admin, "GET /connections/{service}", p.showConnection)
	all.Handle(account.Admin, "POST /connections/{service}", p.saveConnection).Sensitive = true
	all.Handle(account.Admin, "POST /connections/{service}/try", p.tryConnection)
	all.Handle(account.Admin, "POST /connections/{service}/delete", p.deleteConnection).Sensitive = true
}
