package tdb

import (
	"context"
	"net/http"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
)

// editor is the form for one sort of master data, T.
type editor[T any] struct {
	path       string
	title, new i18n.Text
	schema     *field.Schema
	all        func(ctx context.Context, tenant int64) ([]T, error)
	open       func(T) (int64, field.Values)
	save       func(ctx context.Context, by account.Actor, id int64, v field.Values) error
	delete     func(ctx context.Context, by account.Actor, entry T) error
}

func (p *Pages) programmeEditor() editor[tdb.Programme] {
	return editor[tdb.Programme]{
		path: "programmes", title: i18n.T("Leistungsangebot bearbeiten", "Edit the programme"), new: i18n.T("Neues Leistungsangebot", "New programme"),
		schema: tdb.ProgrammeSchema(), all: p.Catalogue.Store.Programmes, save: p.Catalogue.SaveProgramme, delete: p.Catalogue.DeleteProgramme,
		open: func(entry tdb.Programme) (int64, field.Values) { return entry.ID, entry.Values },
	}
}

func (p *Pages) bodyEditor() editor[tdb.Body] {
	return editor[tdb.Body]{
		path: "bodies", title: i18n.T("Abwicklungsstelle bearbeiten", "Edit the body"), new: i18n.T("Neue Abwicklungsstelle", "New processing body"),
		schema: tdb.BodySchema(), all: p.Catalogue.Store.Bodies, save: p.Catalogue.SaveBody, delete: p.Catalogue.DeleteBody,
		open: func(entry tdb.Body) (int64, field.Values) { return entry.ID, entry.Values },
	}
}

func (e editor[T]) mount(area site.Section) {
	for _, path := range []string{"/new", "/{id}"} {
		area.Handle(account.Admin, "GET /"+e.path+path, e.form)
		area.Handle(account.Admin, "POST /"+e.path+path, e.form)
	}
	area.Handle(account.Admin, "POST /"+e.path+"/{id}/delete", e.remove)
}

// find returns the entry whose id is in the path, and the zero T where the path has none.
func (e editor[T]) find(r *site.Request) (entry T, err error) {
	if r.PathValue("id") == "" {
		return entry, nil
	}
	all, err := e.all(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return entry, err
	}
	i := slices.IndexFunc(all, func(entry T) bool {
		id, _ := e.open(entry)
		return id == r.ID("id")
	})
	if i < 0 {
		return entry, fault.Missing()
	}
	return all[i], nil
}

func (e editor[T]) form(w http.ResponseWriter, r *site.Request) error {
	entry, err := e.find(r)
	if err != nil {
		return err
	}
	id, values := e.open(entry)
	form, title, remove := r.Blank(e.schema, values), e.new, ""
	if id != 0 {
		title, remove = e.title, r.To(e.path, id, "delete")
	}
	if r.Method == http.MethodPost {
		if form, err = r.Read(e.schema, values); err != nil {
			return err
		}
		if !r.Reshaping() && form.Valid() {
			if err := e.save(r.Context(), r.Actor, id, form.Values); err == nil {
				return r.Done(w, r.To(e.path), i18n.T("Gespeichert.", "Saved."))
			} else if !form.Fail(err) {
				return err
			}
		}
	}
	return r.RenderForm(w, form, view.Editor(title, form, remove))
}

func (e editor[T]) remove(w http.ResponseWriter, r *site.Request) error {
	entry, err := e.find(r)
	if err != nil {
		return err
	}
	return r.Outcome(w, r.To(e.path), e.delete(r.Context(), r.Actor, entry), i18n.T("Entfernt.", "Removed."))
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
