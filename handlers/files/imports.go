package files

import (
	"fmt"
	"io"
	"net/http"
	"path"
	"slices"
	"strings"

	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/files"
	"meldeportal/web/templates/records"
)

// about gives a handler the import whose id is in the path.
func (p *Pages) about(h func(http.ResponseWriter, *site.Request, files.View) error) site.Handler {
	return func(w http.ResponseWriter, r *site.Request) error {
		imp, err := p.Imports.Get(r.Context(), r.Actor, r.ID("id"))
		if err != nil {
			return err
		}
		return h(w, r, files.View{Import: imp, Kinds: p.Imports.Kinds(r.Actor.Tenant), MasterData: p.Imports.IsMasterData(imp.Layout.Kind)})
	}
}

func (p *Pages) show(w http.ResponseWriter, r *site.Request, view files.View) (err error) {
	const shown = 50
	if view.State.Working() || view.State == imports.Mapping {
		return r.Render(w, files.Show(view))
	}
	if view.Delivery, err = p.Imports.Delivery(r.Context(), view.Import); err != nil {
		return err
	}
	if view.Connection, err = p.Records.Connections.Get(r.Context(), view.Tenant, connection.Route{Service: view.Reported().Service}); err != nil {
		return err
	}
	view.Filter = imports.RowQuery{Outcome: imports.Outcome(r.FormValue("outcome")), Cause: r.FormValue("cause"), After: r.Position("after"), Limit: shown + 1}
	if view.Rows, err = p.Imports.Rows(r.Context(), view.Import, view.Filter); err != nil {
		return err
	}
	view.Rows, view.Pages = site.ByKey(r, "after", view.Rows, shown, func(row imports.Row) int64 { return int64(row.Position) })
	return r.Render(w, files.Show(view))
}

// decided leads back to the import, which shows what came of a decision.
func decided(w http.ResponseWriter, r *site.Request, view files.View, err error) error {
	if err != nil {
		return r.Outcome(w, r.To("imports", view.ID), err, i18n.Text{})
	}
	return r.Redirect(w, r.To("imports", view.ID))
}

func (p *Pages) confirm(w http.ResponseWriter, r *site.Request, view files.View) error {
	_, err := p.Imports.Confirm(r.Context(), r.Actor, view.ID, imports.Mode(r.PostFormValue("mode")), r.PostFormValue("reason"))
	return decided(w, r, view, err)
}

func (p *Pages) undo(w http.ResponseWriter, r *site.Request, view files.View) error {
	_, err := p.Imports.Undo(r.Context(), r.Actor, view.ID)
	return decided(w, r, view, err)
}

// download packs the next of an import's drafts into files for upload by hand.
func (p *Pages) download(w http.ResponseWriter, r *site.Request, view files.View) error {
	// Packing is one transaction, and must not keep other users waiting for long.
	const atOnce = 2000
	b, err := p.Records.Book(r.Actor.Tenant, view.Reported().Name)
	if err != nil || view.State != imports.Done {
		return decided(w, r, view, err)
	}
	rows, err := p.Imports.Rows(r.Context(), view.Import, imports.RowQuery{Step: imports.Saved, Unsent: true, Limit: atOnce})
	if err != nil {
		return err
	}
	refs := make([]report.Ref, len(rows))
	for i, row := range rows {
		refs[i] = report.Ref{ID: row.RecordID, Revision: row.Revision}
	}
	packed, refusals, err := p.Records.Reports.Download(r.Context(), r.Actor, view.Reported().Service, refs...)
	if err != nil || len(packed)+len(refusals) == 0 {
		return decided(w, r, view, err)
	}
	return r.Render(w, records.Result(b.View(), b.Back(r), len(refs)-len(refusals), packed, refusals))
}

func (p *Pages) columns(w http.ResponseWriter, r *site.Request, view files.View) error {
	if !view.Remappable() {
		return r.Redirect(w, r.To("imports", view.ID))
	}
	return r.Render(w, files.Columns(view))
}

// remap changes what the form speaks of: a column's field, or how it writes numbers or dates.
func (p *Pages) remap(w http.ResponseWriter, r *site.Request, view files.View) error {
	columns := slices.Clone(view.Layout.Columns)
	for i := range columns {
		c := &columns[i]
		if chosen, ok := r.PostForm[fmt.Sprint("field.", i)]; ok && chosen[0] != c.Path {
			c.Path, c.Chosen = chosen[0], false
		}
		switch r.PostFormValue(fmt.Sprint("notation.", i)) {
		case "comma":
			c.Mark, c.Chosen = amount.Comma, true
		case "point":
			c.Mark, c.Chosen = amount.Point, true
		case "day":
			c.Order, c.Chosen = civil.DayFirst, true
		case "month":
			c.Order, c.Chosen = civil.MonthFirst, true
		}
	}
	_, err := p.Imports.Remap(r.Context(), r.Actor, view.ID, columns)
	return decided(w, r, view, err)
}

func (p *Pages) marked(w http.ResponseWriter, r *site.Request, view files.View) error {
	if !view.Markable() {
		return fault.Missing()
	}
	name := strings.TrimSuffix(view.Name, path.Ext(view.Name)) + i18n.T(" (Fehler)", " (errors)").In(r.Lang()) + ".xlsx"
	return r.Stream(w, name, sheet.XLSXType, func(w io.Writer) error { return p.Imports.Marked(r.Context(), w, view.Import, r.Lang()) })
}
