package files

import (
	"net/http"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/files"
	"meldeportal/web/templates/ui"
)

func (p *Pages) row(r *site.Request, view files.View) (imports.Row, error) {
	if r.ID("position") > sheet.MaxRows {
		return imports.Row{}, fault.Missing()
	}
	return p.Imports.Row(r.Context(), view.Import, int(r.ID("position")))
}

func (p *Pages) showRow(w http.ResponseWriter, r *site.Request, view files.View) error {
	row, err := p.row(r, view)
	if err != nil {
		return err
	}
	if !view.Fixable(row) {
		return r.Redirect(w, r.To("imports", view.ID))
	}
	return p.renderRow(w, r, view, row, r.Blank(view.Kind(row.Kind).Schema, row.Values))
}

func (p *Pages) renderRow(w http.ResponseWriter, r *site.Request, view files.View, row imports.Row, form ui.Form) error {
	c, err := p.Imports.Compare(r.Context(), r.Actor, view.Import, &row)
	if err != nil {
		return err
	}
	form.Findings = append(form.Findings, row.Findings...)
	return r.RenderForm(w, form, files.Row(view, row, c, form))
}

// fixRow stays on a row until it is right, and then leads to the next faulty one.
func (p *Pages) fixRow(w http.ResponseWriter, r *site.Request, view files.View) error {
	row, err := p.row(r, view)
	if err != nil {
		return err
	}
	form, err := r.Read(view.Kind(row.Kind).Schema, row.Values)
	if err != nil {
		return err
	}
	if r.Reshaping() {
		return r.Render(w, files.Row(view, row, imports.Comparison{}, form))
	}
	fixed, err := p.Imports.Fix(r.Context(), r.Actor, view.ID, row.Position, form.Values)
	switch {
	case err != nil && form.Fail(err):
		return r.RenderForm(w, form, files.Row(view, row, imports.Comparison{}, form))
	case err != nil:
		return err
	case fixed.Outcome == imports.Faulty:
		return p.renderRow(w, r, view, fixed, form)
	}
	next, err := p.Imports.Rows(r.Context(), view.Import, imports.RowQuery{Outcome: imports.Faulty, After: row.Position, Limit: 1})
	if err != nil {
		return err
	}
	place := view.Layout.Place(row.Line, "")
	if len(next) > 0 && view.Fixable(next[0]) {
		return r.Done(w, r.To("imports", view.ID, "rows", next[0].Position),
			i18n.T("%s ist in Ordnung. Hier ist die nächste fehlerhafte.", "%s is in order. Here is the next faulty one.").With(place))
	}
	return r.Done(w, r.To("imports", view.ID), i18n.T("%s ist in Ordnung.", "%s is in order.").With(place))
}
