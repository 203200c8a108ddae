package site

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/web/templates/ui"
)

// Entry is one entry of master data. Its Values have a "name", and its ID is 0 while it is new.
type Entry struct {
	ID      int64
	Version int
	Values  field.Values
}

// Editor is the pages that add, change and remove one sort of master data, whose list is at Path.
type Editor struct {
	Path string
	// New is the title for a new entry, and Scope says which records a change leaves alone.
	New, Scope i18n.Text
	Schema     *field.Schema
	Defaults   field.Values
	// Check, if set, replaces the schema's own check.
	Check func(field.Values) rule.Findings

	Get func(r *Request, id int64) (Entry, error)
	// Save fails with a fault.Conflict if the entry's Version is not the stored one.
	Save   func(r *Request, e Entry) error
	Remove func(r *Request, e Entry) error
}

// Mount adds the pages to an area.
func (e Editor) Mount(area Section, role account.Role) {
	for _, path := range []string{"/new", "/{id}"} {
		area.Handle(role, "GET /"+e.Path+path, e.show)
		area.Handle(role, "POST /"+e.Path+path, e.save)
	}
	area.Handle(role, "POST /"+e.Path+"/{id}/remove", e.remove)
}

// entry returns the entry in the path, or a new one.
func (e Editor) entry(r *Request) (Entry, error) {
	if r.PathValue("id") == "" {
		return Entry{Values: e.Defaults}, nil
	}
	return e.Get(r, r.ID("id"))
}

func (e Editor) render(w http.ResponseWriter, r *Request, stored Entry, view ui.EditorView) error {
	view.Title, view.Scope = e.New.In(r.Lang()), e.Scope
	if stored.ID != 0 {
		view.Title, view.Remove = stored.Values.Get("name"), r.To(e.Path, stored.ID, "remove")
	}
	return r.RenderForm(w, view.Form, ui.Editor(view))
}

func (e Editor) show(w http.ResponseWriter, r *Request) error {
	stored, err := e.entry(r)
	if err != nil {
		return err
	}
	return e.render(w, r, stored, ui.EditorView{Form: r.Blank(e.Schema, stored.Values), Version: stored.Version})
}

func (e Editor) valid(form *ui.Form) bool {
	if e.Check == nil {
		return form.Valid()
	}
	form.Findings = e.Check(form.Values)
	return len(form.Findings) == 0
}

func (e Editor) save(w http.ResponseWriter, r *Request) error {
	stored, err := e.entry(r)
	if err != nil {
		return err
	}
	view := ui.EditorView{Version: r.Int("version")}
	if view.Form, err = r.Read(e.Schema, stored.Values); err != nil {
		return err
	}
	if r.Reshaping() || !e.valid(&view.Form) {
		return e.render(w, r, stored, view)
	}
	typed := view.Form.Values
	err = e.Save(r, Entry{ID: stored.ID, Version: view.Version, Values: typed})
	if fault.Is(err, fault.Conflict) {
		// The form now starts from what is stored, so that saving again is a deliberate act.
		view.Version, view.Conflict = stored.Version, e.Schema.Diff(stored.Values, typed)
		if len(view.Conflict) == 0 { // a double click
			err = nil
		}
	}
	if err == nil {
		return r.Done(w, r.To(e.Path), i18n.T("„%s“ ist gespeichert.", "“%s” has been saved.").With(typed.Get("name")))
	} else if !view.Form.Fail(err) {
		return err
	}
	return e.render(w, r, stored, view)
}

func (e Editor) remove(w http.ResponseWriter, r *Request) error {
	stored, err := e.entry(r)
	if err != nil {
		return err
	}
	return r.Outcome(w, r.To(e.Path), e.Remove(r, stored), i18n.T("Der Eintrag ist entfernt. %s", "The entry has been removed. %s").With(e.Scope))
}
