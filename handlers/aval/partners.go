package aval

import (
	"cmp"
	"net/http"
	"net/url"

	"meldeportal/domain/aval"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/admin"
	view "meldeportal/web/templates/aval"
	"meldeportal/web/templates/ui"
)

// A partner is named in the query, because its id may hold any character.
func routeOf(r *site.Request) connection.Route {
	return connection.Route{Service: aval.ServiceName, Name: r.URL.Query().Get("name")}
}

func (p *Pages) partners(w http.ResponseWriter, r *site.Request) error {
	partners, err := p.AvaL.Partners.All(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	return r.Render(w, view.Partners(partners, p.URL+"/aval/"+r.Actor.Tenant.Slug))
}

// findPartner is where the notices about a paused connection lead.
func (p *Pages) findPartner(w http.ResponseWriter, r *site.Request) error {
	if routeOf(r).Name == "" {
		return r.Redirect(w, r.To("aval", "partners"))
	}
	return r.Redirect(w, r.To("aval", "partners", "edit")+"?"+r.URL.Query().Encode())
}

// partnerInQuery returns the partner in the query, or an empty one for a new partner.
func (p *Pages) partnerInQuery(r *site.Request) (partner aval.Partner, err error) {
	if name := routeOf(r).Name; name != "" {
		return p.AvaL.Partners.Get(r.Context(), r.Actor.Tenant.ID, name)
	}
	return partner, nil
}

func (p *Pages) partner(w http.ResponseWriter, r *site.Request) error {
	ctx, tenant := r.Context(), r.Actor.Tenant.ID
	partner, err := p.partnerInQuery(r)
	if err != nil {
		return err
	}
	values := field.Values{}
	if partner.ID != "" {
		values, err = p.Records.Connections.Visible(ctx, tenant, routeOf(r))
	} else {
		var others []aval.Partner
		if others, err = p.AvaL.Partners.All(ctx, tenant); len(others) > 0 {
			values.Set("clientId", others[0].OwnID)
		}
	}
	if err != nil {
		return err
	}
	return r.Render(w, view.Partner(partner, r.Blank(p.AvaL.Partners.Definition().Schema(), values)))
}

// savePartner tries the connection at once, so that a typing error shows now and not with the first order.
func (p *Pages) savePartner(w http.ResponseWriter, r *site.Request) error {
	ctx := r.Context()
	partner, err := p.partnerInQuery(r)
	if err != nil {
		return err
	}
	form, err := r.Read(p.AvaL.Partners.Definition().Schema(), nil)
	if err != nil {
		return err
	}
	consent := r.PostFormValue("consent") == "true"
	if err := p.AvaL.Partners.Save(ctx, r.Actor, partner.ID, form.Values, consent); err != nil {
		if !form.Fail(err) {
			return err
		}
		return r.RenderForm(w, form, view.Partner(partner, admin.Refused(form, partner.Connection, consent)))
	}
	if err := p.AvaL.Catalogues.Refresh(ctx, r.Actor.Tenant.ID); err != nil {
		return err
	}
	route := connection.Route{Service: aval.ServiceName, Name: form.Values.Get("partnerId")}
	if err := p.Records.Connections.Try(ctx, r.Actor, route); err != nil {
		return r.Tell(w, r.To("aval", "partners", "edit")+"?name="+url.QueryEscape(route.Name), ui.Bad,
			i18n.T("Gespeichert, aber der Test schlug fehl. %s", "Saved, but the test failed. %s").With(fault.From(err).Message))
	}
	return r.Done(w, cmp.Or(r.URL.Query().Get("back"), r.To("aval", "partners")),
		i18n.T("Der Partner ist gespeichert, und die Verbindung funktioniert.", "The partner is saved, and the connection works."))
}

func (p *Pages) tryPartner(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("aval", "partners"), p.Records.Connections.Try(r.Context(), r.Actor, routeOf(r)),
		i18n.T("Die Verbindung funktioniert.", "The connection works."))
}

func (p *Pages) deletePartner(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("aval", "partners"), p.Records.Connections.Delete(r.Context(), r.Actor, routeOf(r)), i18n.T(
		"Der Partner ist entfernt und hat keinen Zugriff mehr. Vereinbarungen und Aufträge bleiben erhalten.",
		"The partner is removed and has no more access. Matchings and orders are kept."))
}
