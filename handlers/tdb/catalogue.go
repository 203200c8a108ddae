package tdb

import (
	"net/http"

	"meldeportal/domain/i18n"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
)

func recordsKeepTheirDetails() i18n.Text {
	return i18n.T("Gespeicherte Fälle und Auszahlungen behalten ihre Angaben.", "Stored cases and payments keep their details.")
}

func (p *Pages) programmeEditor() site.Editor {
	programme := func(e site.Entry) tdb.Programme {
		return tdb.Programme{ID: e.ID, Version: e.Version, Number: e.Values.Get("number"), Values: e.Values}
	}
	return site.Editor{
		Path: "programmes", New: i18n.T("Neues Leistungsangebot", "New programme"), Scope: recordsKeepTheirDetails(), Schema: tdb.ProgrammeSchema(),
		Get: func(r *site.Request, id int64) (site.Entry, error) {
			e, err := p.Catalogue.Programme(r.Context(), r.Actor.Tenant.ID, id)
			return site.Entry{ID: e.ID, Version: e.Version, Values: e.Values}, err
		},
		Save: func(r *site.Request, e site.Entry) error {
			return p.Catalogue.SaveProgramme(r.Context(), r.Actor, programme(e))
		},
		Remove: func(r *site.Request, e site.Entry) error {
			return p.Catalogue.DeleteProgramme(r.Context(), r.Actor, programme(e))
		},
	}
}

func (p *Pages) bodyEditor() site.Editor {
	body := func(e site.Entry) tdb.Body {
		return tdb.Body{ID: e.ID, Version: e.Version, OKZ: e.Values.Get("okz"), Values: e.Values}
	}
	return site.Editor{
		Path: "bodies", New: i18n.T("Neue Abwicklungsstelle", "New processing body"), Scope: recordsKeepTheirDetails(), Schema: tdb.BodySchema(),
		Get: func(r *site.Request, id int64) (site.Entry, error) {
			e, err := p.Catalogue.Body(r.Context(), r.Actor.Tenant.ID, id)
			return site.Entry{ID: e.ID, Version: e.Version, Values: e.Values}, err
		},
		Save: func(r *site.Request, e site.Entry) error { return p.Catalogue.SaveBody(r.Context(), r.Actor, body(e)) },
		Remove: func(r *site.Request, e site.Entry) error {
			return p.Catalogue.DeleteBody(r.Context(), r.Actor, body(e))
		},
	}
}

func (p *Pages) listProgrammes(w http.ResponseWriter, r *site.Request) error {
	programmes, err := p.Catalogue.Store.Programmes(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	indicators, err := p.Catalogue.Store.Indicators(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	return r.Render(w, view.Programmes(programmes, indicators))
}

func (p *Pages) fetchIndicators(w http.ResponseWriter, r *site.Request) error {
	n, err := p.Client.FetchIndicators(r.Context(), r.Actor)
	return r.Outcome(w, r.To("programmes"), err, i18n.T("Abgerufene Wirkungsindikatoren: %d.", "Indicators fetched: %d.").With(n))
}
