package evidence

import (
	"fmt"
	"io"
	"net/http"
	"strconv"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	pages "meldeportal/web/templates/evidence"
	"meldeportal/web/templates/ui"
)

func erasureSchema() *field.Schema {
	return field.NewSchema(field.Section{Fields: []field.Field{
		{Path: "year", Label: i18n.T("Zuletzt bearbeitet bis Ende des Jahres", "Last worked on by the end of the year"), Type: field.Digits{Length: 4}, Required: true, Wide: true},
		{Path: "final", Label: i18n.T("Ich weiß, dass das endgültig ist", "I know that this is final"), Type: field.Flag{}, Required: true, Wide: true},
	}})
}

func (p *Pages) showData(w http.ResponseWriter, r *site.Request) error {
	return p.renderData(w, r, r.Blank(erasureSchema(), field.Of(map[string]string{"year": strconv.Itoa(p.Evidence.LastErasableYear())})))
}

func (p *Pages) renderData(w http.ResponseWriter, r *site.Request, form ui.Form) error {
	erasures, err := p.Evidence.Erasures(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	return r.RenderForm(w, form, pages.Data(form, erasures))
}

func (p *Pages) export(w http.ResponseWriter, r *site.Request) error {
	name := fmt.Sprintf("export-%s-%s.zip", r.Actor.Tenant.Slug, p.Evidence.Clock.Today())
	return r.Stream(w, name, zipType, func(w io.Writer) error { return p.Evidence.Export(r.Context(), r.Actor, w) })
}

func (p *Pages) erase(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(erasureSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		year, _ := strconv.Atoi(form.Values.Get("year")) // the form has checked it
		if err := p.Evidence.OrderErasure(r.Context(), r.Actor, year); err == nil {
			return r.Done(w, r.To("data"), i18n.T("Die Löschung ist beauftragt und läuft im Hintergrund.", "The erasure is ordered, and runs in the background."))
		} else if !form.Fail(err) {
			return err
		}
	}
	return p.renderData(w, r, form)
}
