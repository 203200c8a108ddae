package aval

import (
	"net/http"

	"meldeportal/domain/aval"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/aval"
)

func (p *Pages) catalogues(w http.ResponseWriter, r *site.Request) (err error) {
	ctx, tenant := r.Context(), r.Actor.Tenant.ID
	v := view.CataloguesView{Text: r.FormValue("q")}
	if v.Sync, err = p.AvaL.Catalogues.Status(ctx, tenant); err != nil {
		return err
	}
	for _, tag := range aval.Tags() {
		found, err := p.AvaL.Catalogues.Search(ctx, tenant, tag.Value, v.Text)
		if err != nil {
			return err
		}
		v.Lists = append(v.Lists, view.Catalogue{Title: tag.Label, Entries: found})
	}
	return r.Render(w, view.Catalogues(v))
}

func (p *Pages) synchronise(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("aval", "catalogues"), p.AvaL.Catalogues.Synchronise(r.Context(), r.Actor.Tenant.ID),
		i18n.T("Die Kataloge sind auf dem neuesten Stand.", "The catalogues are up to date."))
}
