package ebsm

import (
	"net/http"

	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
	"meldeportal/web/templates/ui"
)

func (p *Pages) fetchForm(w http.ResponseWriter, r *site.Request) error {
	link, err := p.Records.Connections.Get(r.Context(), r.Actor.Tenant.ID, connection.Route{Service: ebsm.Service})
	if err != nil {
		return err
	}
	if link.ID == 0 {
		return r.Tell(w, r.To("notes"), ui.Info, i18n.T(
			"Zum Abrufen braucht es die Verbindung zum EDM. Ihre Administration richtet sie unter „Verbindungen“ ein.",
			"Fetching needs the connection to the EDM. Your administrator sets it up under “Connections”."))
	}
	own := field.Of(map[string]string{"gln": r.Actor.Tenant.Settings.Get("ebsm.gln"), "issuer": "receiver.gln"})
	return r.Render(w, view.Fetch(r.Blank(ebsm.FetchSchema(), own), nil, nil))
}

func (p *Pages) fetch(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(ebsm.FetchSchema(), nil)
	if err != nil {
		return err
	}
	if !form.Valid() {
		return r.RenderForm(w, form, view.Fetch(form, nil, nil))
	}
	fetched, err := p.Desk.Fetch(r.Context(), r.Actor, form.Values)
	if err != nil {
		return err
	}
	return r.Render(w, view.Fetch(form, p.Notes.Describe().Schema, &fetched))
}

func (p *Pages) compare(w http.ResponseWriter, r *site.Request, note report.Record) error {
	fetched, err := p.Desk.Compare(r.Context(), r.Actor, note)
	if err != nil {
		return r.Outcome(w, r.To("notes", note.ID), err, i18n.Text{})
	}
	return r.Render(w, view.Comparison(p.Notes.Describe().Schema, fetched))
}
