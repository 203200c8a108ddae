package evidence

import (
	"fmt"
	"io"
	"net/http"

	"meldeportal/domain/audit"
	"meldeportal/domain/evidence"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/site"
	pages "meldeportal/web/templates/evidence"
	"meldeportal/web/templates/ui"
)

const pageSize = 50

func readFilter(r *site.Request) (ui.Form, audit.Query, error) {
	form, err := r.Read(field.NewSchema(field.Section{Fields: []field.Field{
		{Path: "q", Label: i18n.T("Person oder Stichwort", "Person or keyword"), Type: field.Text{Max: 200}, Wide: true},
		{Path: "action", Label: i18n.T("Vorgang", "Action"), Type: evidence.Actions(), Wide: true},
		{Path: "from", Label: i18n.T("Datum von", "Date from"), Type: field.Date{}},
		{Path: "to", Label: i18n.T("Datum bis", "Date to"), Type: field.Date{}},
	}}), nil)
	if err != nil {
		return form, audit.Query{}, err
	}
	form.Valid()
	v := form.Values
	return form, audit.Query{Text: v.Get("q"), Action: v.Get("action"), From: v.Date("from"), To: v.Date("to")}, nil
}

func (p *Pages) showTrail(w http.ResponseWriter, r *site.Request) error {
	form, q, err := readFilter(r)
	if err != nil {
		return err
	}
	filter := r.URL.Query()
	filter.Del("before")
	view := pages.TrailView{Filter: form, Export: r.To("audit", "export") + "?" + filter.Encode()}
	q.Beyond, q.Limit = int64(r.Int("before")), pageSize+1
	if view.Entries, err = p.Evidence.Trail.Search(r.Context(), r.Actor.Tenant.ID, q); err != nil {
		return err
	}
	view.Entries, view.Pages = site.ByKey(r, "before", view.Entries, pageSize, func(e audit.Entry) int64 { return e.Number })
	return r.Render(w, pages.Trail(view))
}

func (p *Pages) exportTrail(w http.ResponseWriter, r *site.Request) error {
	form, q, err := readFilter(r)
	if err != nil {
		return err
	}
	if form.Findings.HasErrors() {
		return r.Redirect(w, r.To("audit")+"?"+r.URL.RawQuery)
	}
	name := fmt.Sprintf("audit-%s-%s.csv", r.Actor.Tenant.Slug, p.Evidence.Clock.Today())
	return r.Stream(w, name, sheet.CSVType, func(w io.Writer) error {
		return evidence.WriteTrail(w, p.Evidence.Trail.All(r.Context(), r.Actor.Tenant.ID, q))
	})
}
