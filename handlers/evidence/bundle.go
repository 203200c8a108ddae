package evidence

import (
	"fmt"
	"io"
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	pages "meldeportal/web/templates/evidence"
)

const zipType = "application/zip"

func bundleButton(_ *site.Request, r report.Record) (templ.Component, error) {
	return pages.Button(r.ID), nil
}

func (p *Pages) recordBundle(w http.ResponseWriter, r *site.Request) error {
	record, err := p.Evidence.Reports.Get(r.Context(), r.Actor, r.ID("id"))
	if err != nil {
		return err
	}
	return p.bundle(w, r, fmt.Sprint(record.ID), i18n.Same(record.Title), []report.Record{record})
}

func (p *Pages) bundle(w http.ResponseWriter, r *site.Request, name string, what i18n.Text, records []report.Record) error {
	name = i18n.T("nachweis-%s-%s.zip", "evidence-%s-%s.zip").With(r.Actor.Tenant.Slug, name).In(r.Lang())
	return r.Stream(w, name, zipType, func(w io.Writer) error { return p.Evidence.Bundle(r.Context(), r.Actor, what, records, w) })
}

func (p *Pages) kinds(r *site.Request) field.Enum {
	kinds := field.Enum{{Label: i18n.T("Alle Einträge", "All records")}}
	for _, kind := range p.Evidence.Reports.Kinds() {
		if d := kind.Describe(); r.Actor.Tenant.Uses(d.Area) {
			kinds = append(kinds, field.Option{Value: d.Name, Label: d.Plural})
		}
	}
	return kinds
}

func (p *Pages) periodSchema(r *site.Request) *field.Schema {
	return field.NewSchema(field.Section{Title: i18n.T("Zeitraum", "Period"), Fields: []field.Field{
		{Path: "from", Label: i18n.T("Datum von", "Date from"), Type: field.Date{}, Required: true},
		{Path: "to", Label: i18n.T("Datum bis", "Date to"), Type: field.Date{}, Required: true},
		{Path: "kind", Label: i18n.T("Art", "Kind"), Type: p.kinds(r), Wide: true},
	}})
}

func (p *Pages) showPeriod(w http.ResponseWriter, r *site.Request) error {
	today := p.Evidence.Clock.Today()
	return r.Render(w, pages.Period(r.Blank(p.periodSchema(r), field.Of(map[string]string{"from": fmt.Sprint(today.Year(), "-01-01"), "to": string(today)}))))
}

func (p *Pages) periodBundle(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(p.periodSchema(r), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		kind, from, to := form.Values.Get("kind"), form.Values.Date("from"), form.Values.Date("to")
		records, err := p.Evidence.Period(r.Context(), r.Actor, kind, from, to)
		if err == nil {
			what := i18n.T("%s vom %s bis %s", "%s from %s to %s").With(p.kinds(r).Label(kind), from, to)
			return p.bundle(w, r, fmt.Sprintf("%s-%s", from, to), what, records)
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, pages.Period(form))
}
