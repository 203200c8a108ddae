// Package codelist has the pages on which code lists are browsed, uploaded and kept up to date.
package codelist

import (
	"net/http"
	"slices"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/codelist"
	"meldeportal/domain/connection"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
	"meldeportal/domain/soap"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/codelist"
	"meldeportal/web/templates/ui"
)

const pageSize = 100

// Pages are the pages of the code lists.
type Pages struct {
	Library *codelist.Library
	Updater *codelist.Updater
	Clock   civil.Clock
}

// Mount adds the pages to an area, and their link to a group of the navigation.
func (p *Pages) Mount(area site.Section, group i18n.Text) {
	area.Link(site.Nav{Order: 150, Group: group, Label: i18n.T("Codelisten", "Code lists"), Path: "codelists"})
	area.Handle(account.Reader, "GET /codelists", func(w http.ResponseWriter, r *site.Request) error {
		return p.overview(w, r, r.Blank(uploadSchema(), nil))
	})
	area.Handle(account.Admin, "POST /codelists", p.upload).MaxBody = soap.MaxBytes
	area.Handle(account.Admin, "POST /codelists/check", p.check)
	area.Handle(account.Reader, "GET /codelists/{list}", p.browse)
	area.Handle(account.Admin, "POST /codelists/{list}/columns", p.bind)
	area.Handle(account.Admin, "POST /codelists/{list}/remove", p.remove)
}

func (p *Pages) overview(w http.ResponseWriter, r *site.Request, upload ui.Form) (err error) {
	ctx, tenant := r.Context(), r.Actor.Tenant.ID
	v := view.OverviewView{Upload: upload, StarterSize: p.Library.StarterSize}
	if v.Copies, err = p.Library.Copies(ctx, tenant); err != nil {
		return err
	}
	if v.Checks, err = p.Updater.Checks(ctx, tenant); err != nil {
		return err
	}
	if v.Connection, err = p.Updater.Connections.Get(ctx, tenant, connection.Route{Service: codelist.Service}); err != nil {
		return err
	}
	v.Busy = v.Connection.ID != 0 && !v.Connection.Paused && (v.Checks.Busy(p.Clock()) || slices.ContainsFunc(v.Copies, codelist.Copy.Pending))
	return r.RenderForm(w, upload, view.Overview(v))
}

func (p *Pages) check(w http.ResponseWriter, r *site.Request) error {
	if err := p.Updater.Request(r.Context(), r.Actor); err != nil {
		return err
	}
	return r.Redirect(w, r.To("codelists"))
}

func (p *Pages) browse(w http.ResponseWriter, r *site.Request) error {
	c, t, err := p.Library.Open(r.Context(), r.Actor.Tenant.ID, r.PathValue("list"))
	if err != nil {
		return err
	}
	v := view.ListView{Copy: c, Columns: t.Columns, Text: r.FormValue("q"), Binding: r.Blank(bindingSchema(t), bindingValues(c.Binding))}
	v.Order = t.ReadingOrder(c.Binding)
	rows := t.Rows
	if words := search.Words(v.Text); len(words) > 0 {
		rows = slices.DeleteFunc(rows, func(row []string) bool { return !search.Contains(search.Fold(strings.Join(row, " ")), words) })
	}
	v.Count = len(rows)
	v.Rows, v.Pages = site.BySkip(r, rows, pageSize)
	return r.Render(w, view.List(v))
}
