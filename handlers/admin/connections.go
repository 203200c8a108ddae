package admin

import (
	"cmp"
	"net/http"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/admin"
	"meldeportal/web/templates/ui"
)

func (p *Pages) listConnections(w http.ResponseWriter, r *site.Request) error {
	var views []admin.ConnectionView
	for _, d := range p.Connections.Definitions(r.Actor.Tenant) {
		if d.Many {
			continue
		}
		c, err := p.Connections.Get(r.Context(), r.Actor.Tenant.ID, connection.Route{Service: d.Service})
		if err != nil {
			return err
		}
		held, err := p.Connections.Held(r.Context(), c)
		if err != nil {
			return err
		}
		views = append(views, admin.ConnectionView{Definition: d, Connection: c, Held: !held.IsZero()})
	}
	return r.Render(w, admin.Connections(views))
}

// connectionView returns the connection in the path, which need not be set up yet.
func (p *Pages) connectionView(r *site.Request) (admin.ConnectionView, error) {
	d, err := p.Connections.Definition(r.PathValue("service"))
	if err != nil || d.Many || !r.Actor.Tenant.Uses(d.Area) {
		return admin.ConnectionView{}, fault.Missing()
	}
	route := connection.Route{Service: d.Service}
	c, err := p.Connections.Get(r.Context(), r.Actor.Tenant.ID, route)
	if err != nil {
		return admin.ConnectionView{}, err
	}
	c.Route = route
	note, err := p.ConnectionNote(r, d)
	return admin.ConnectionView{Definition: d, Connection: c, Note: note, Back: r.FormValue("back")}, err
}

func (p *Pages) showConnection(w http.ResponseWriter, r *site.Request) error {
	view, err := p.connectionView(r)
	if err != nil {
		return err
	}
	values, err := p.Connections.Visible(r.Context(), r.Actor.Tenant.ID, view.Connection.Route)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return err
	}
	return r.Render(w, admin.Connection(view, r.Blank(view.Definition.Schema(), values)))
}

// saveConnection tries the connection at once, so that a typing error shows now and not at the deadline.
func (p *Pages) saveConnection(w http.ResponseWriter, r *site.Request) error {
	view, err := p.connectionView(r)
	if err != nil {
		return err
	}
	form, err := r.Read(view.Definition.Schema(), nil)
	if err != nil {
		return err
	}
	consent := r.PostFormValue("consent") == "true"
	if err := p.Connections.Save(r.Context(), r.Actor, view.Connection.Route, form.Values, consent); err != nil {
		if !form.Fail(err) {
			return err
		}
		return r.RenderForm(w, form, admin.Connection(view, admin.Refused(form, view.Connection, consent)))
	}
	if err := p.Connections.Try(r.Context(), r.Actor, view.Connection.Route); err != nil {
		return r.Tell(w, r.To("connections", view.Definition.Service), ui.Bad,
			i18n.T("Gespeichert, aber der Test schlug fehl. %s", "Saved, but the test failed. %s").With(fault.From(err).Message))
	}
	return r.Done(w, cmp.Or(view.Back, r.To("connections")), i18n.T(
		"Die Zugangsdaten sind gespeichert, und die Verbindung funktioniert.", "The credentials are saved, and the connection works."))
}

func (p *Pages) tryConnection(w http.ResponseWriter, r *site.Request) error {
	view, err := p.connectionView(r)
	if err != nil {
		return err
	}
	return r.Outcome(w, r.To("connections", view.Definition.Service), p.Connections.Try(r.Context(), r.Actor, view.Connection.Route),
		i18n.T("Die Verbindung funktioniert.", "The connection works."))
}

func (p *Pages) deleteConnection(w http.ResponseWriter, r *site.Request) error {
	view, err := p.connectionView(r)
	if err != nil {
		return err
	}
	return r.Outcome(w, r.To("connections"), p.Connections.Delete(r.Context(), r.Actor, view.Connection.Route),
		i18n.T("Die Zugangsdaten sind gelöscht.", "The credentials have been deleted."))
}
