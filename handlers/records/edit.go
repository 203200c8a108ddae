package records

import (
	"net/http"
	"strings"

	"github.com/google/uuid"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

func (p *Pages) newForm(w http.ResponseWriter, r *site.Request, b *Book) error {
	values, err := p.startValues(r, b)
	if err != nil {
		return err
	}
	return p.renderForm(w, r, b, records.EditView{Form: r.Blank(b.Kind.Describe().Schema, values), Once: uuid.NewString()})
}

func (p *Pages) startValues(r *site.Request, b *Book) (field.Values, error) {
	if id := r.Int("copy"); id != 0 && b.Copy != nil {
		original, err := p.get(r, b, int64(id))
		if err != nil {
			return nil, err
		}
		return b.Copy(r, original)
	}
	var values field.Values
	if b.Defaults != nil {
		var err error
		if values, err = b.Defaults(r); err != nil {
			return nil, err
		}
	}
	// Another page can fill fields in by their paths in the query, in canonical form.
	values = values.Clone()
	texts := map[string]string{}
	for path := range r.URL.Query() {
		texts[path] = r.URL.Query().Get(path)
	}
	parser := r.Parser(b.Kind.Describe().Schema, nil)
	parser.Notation.Mark, parser.Notation.Lang = field.Machine().Mark, ""
	given, err := parser.Parse(r.Context(), texts)
	for path, value := range given {
		values[path] = value
	}
	return values, err
}

func (p *Pages) editForm(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) (err error) {
	if !record.State.Editable() {
		return r.Redirect(w, r.To(b.Path, record.ID))
	}
	view := records.EditView{Record: record, Revision: record.Latest.Number, Form: r.Blank(b.Kind.Describe().Schema, p.Reports.Editable(record))}
	if record.State != report.Accepted {
		view.Reason = record.Latest.Reason
		if view.Form.Findings, err = p.Reports.Check(r.Context(), r.Actor.Tenant, record); err != nil {
			return err
		}
	}
	if record.State == report.Rejected {
		view.Form.Findings = append(record.Remarks, view.Form.Findings...)
	}
	return p.renderForm(w, r, b, view)
}

func (p *Pages) renderForm(w http.ResponseWriter, r *site.Request, b *Book, view records.EditView) error {
	view.Book = b.View()
	if b.Dress != nil {
		if err := b.Dress(r, view.Record, &view.Form); err != nil {
			return err
		}
	}
	return r.RenderForm(w, view.Form, records.Edit(view))
}

// save stores the form as a draft, whatever is in it, and then goes where the pressed button leads.
func (p *Pages) save(w http.ResponseWriter, r *site.Request, b *Book) (err error) {
	d := b.Kind.Describe()
	view := records.EditView{Revision: r.Int("revision"), Once: field.Excerpt(r.PostFormValue("once")), Reason: r.PostFormValue("reason")}
	if r.PathValue("id") != "" {
		if view.Record, err = p.get(r, b, r.ID("id")); err != nil {
			return err
		}
	}
	if view.Form, err = r.Read(d.Schema, view.Record.Values()); err != nil {
		return err
	}
	if action := r.PostFormValue("act"); action != "" && b.Act != nil {
		if err := b.Act(r, action, &view.Form); err != nil && !view.Form.Fail(err) {
			return err
		}
		return p.renderForm(w, r, b, view)
	}
	if r.Reshaping() {
		return p.renderForm(w, r, b, view)
	}
	saved, err := p.Reports.Save(r.Context(), r.Actor, report.Edit{
		Kind: d.Name, ID: view.Record.ID, Revision: view.Revision, Values: view.Form.Values, Reason: view.Reason, Once: view.Once,
	})
	if err != nil {
		if !view.Form.Fail(err) {
			return err
		}
		if fault.Is(err, fault.Conflict) {
			if err := p.explainConflict(r, &view, saved); err != nil {
				return err
			}
		}
		return p.renderForm(w, r, b, view)
	}
	return p.afterSave(w, r, b, saved)
}

// explainConflict shows what the other person changed and takes it over into
// the fields that this one left alone. Saving again is then a deliberate act.
func (p *Pages) explainConflict(r *site.Request, view *records.EditView, current report.Record) error {
	if view.Record.ID == 0 { // the form was used before, and its record has moved on: saving again makes a new one
		view.Once = uuid.NewString()
		return nil
	}
	if view.Revision == current.Latest.Number {
		return nil
	}
	base, err := p.Reports.Store.Revision(r.Context(), current.Tenant, current.ID, view.Revision)
	if err != nil {
		return err
	}
	view.Record, view.Revision = current, current.Latest.Number
	view.Theirs = view.Form.Schema.Diff(base.Values, current.Values())
	for _, change := range view.Theirs {
		if path := change.Field.Path; view.Form.Values[path].Text == change.Old.Text {
			view.Form.Values[path] = change.New
		}
	}
	return nil
}

func (p *Pages) afterSave(w http.ResponseWriter, r *site.Request, b *Book, saved report.Record) error {
	name := strings.TrimSpace(b.Kind.Describe().Title.In(r.Lang()) + " " + saved.Title)
	stored := i18n.T("%s ist als Entwurf gespeichert.", "%s is saved as a draft.").With(name)
	switch do := r.PostFormValue("do"); {
	case saved.State == report.Accepted:
		return r.Tell(w, r.To(b.Path, saved.ID), ui.Info, i18n.T("Es wurde nichts geändert.", "Nothing was changed."))
	case do == "draft":
		return r.Done(w, r.To(b.Path, saved.ID), stored)
	case do == "next":
		return r.Done(w, r.To(b.Path, "new"), stored)
	}
	found, err := p.Reports.Check(r.Context(), r.Actor.Tenant, saved)
	if err != nil {
		return err
	}
	if found.HasErrors() {
		return r.Tell(w, r.To(b.Path, saved.ID, "edit"), ui.Info, stored)
	}
	return r.Redirect(w, r.To(b.Path, saved.ID, "check"))
}
