package codelist

import (
	"net/http"

	"meldeportal/domain/codelist"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
)

func uploadSchema() *field.Schema {
	lists := field.Enum{{Label: i18n.T("Automatisch erkennen", "Recognise automatically")}}
	for _, d := range codelist.Catalogue() {
		lists = append(lists, field.Option{Value: d.Name, Label: d.Title})
	}
	return field.NewSchema(field.Section{
		Title: i18n.T("Liste hochladen", "Upload a list"),
		Hint: i18n.T("Die Listen stehen am EDM-Portal unter „Zuordnungstabellen“. Die Datei ersetzt die Kopie Ihrer Organisation und keine andere.",
			"The lists are on the EDM's portal under “Zuordnungstabellen”. The file replaces your organisation's copy and no other."),
		Fields: []field.Field{
			{Path: "file", Label: i18n.T("Datei (genericode, CSV oder XLSX)", "File (genericode, CSV or XLSX)"), Type: field.Text{File: true}, Required: true, Wide: true},
			{Path: "list", Label: i18n.T("Liste", "List"), Type: lists, Wide: true},
		},
	})
}

func (p *Pages) upload(w http.ResponseWriter, r *site.Request) error {
	if err := r.ReadForm(); err != nil {
		return err
	}
	name, err := p.store(r)
	if err == nil {
		return r.Done(w, r.To("codelists", name), i18n.T("Die Liste ist geladen. Gespeicherte Begleitscheine bleiben, wie sie sind.",
			"The list has been loaded. Stored notes stay as they are."))
	}
	if fault.Is(err, fault.Internal) {
		return err
	}
	form := r.Blank(uploadSchema(), field.Of(map[string]string{"list": r.PostFormValue("list")}))
	form.Fail(fault.At("file", i18n.T("%s Die bisherige Liste gilt weiter.", "%s The previous list stays in use.").With(fault.From(err).Message)))
	return p.overview(w, r, form)
}

func (p *Pages) store(r *site.Request) (string, error) {
	name := r.PostFormValue("list")
	if _, known := codelist.Define(name); !known {
		name = ""
	}
	file, content, err := r.File("file")
	if err != nil {
		return "", err
	}
	return p.Library.Upload(r.Context(), r.Actor, name, file, content)
}

// bindingSchema offers a table's columns for each role. Their URIs are never shown (5.3.2.1).
func bindingSchema(t *codelist.Table) *field.Schema {
	var columns field.Enum
	for _, c := range t.Columns {
		columns = append(columns, field.Option{Value: c.ID, Label: i18n.Same(c.Name)})
	}
	var section field.Section
	for _, role := range codelist.Roles() {
		section.Fields = append(section.Fields, field.Field{Path: role.Value, Label: role.Label, Type: columns})
	}
	return field.NewSchema(section)
}

func bindingValues(b codelist.Binding) field.Values {
	v := field.Values{}
	for role, id := range b {
		v.Set(string(role), id)
	}
	return v
}

func (p *Pages) bind(w http.ResponseWriter, r *site.Request) error {
	c, t, err := p.Library.Open(r.Context(), r.Actor.Tenant.ID, r.PathValue("list"))
	if err != nil {
		return err
	}
	binding := codelist.Binding{}
	for _, role := range codelist.Roles() {
		if id := r.PostFormValue(role.Value); id != "" && t.Position(id) >= 0 {
			binding[codelist.Role(role.Value)] = id
		}
	}
	err = p.Library.Bind(r.Context(), r.Actor, c.Name, binding)
	return r.Outcome(w, r.To("codelists", c.Name), err, i18n.T("Die Zuordnung der Spalten ist gespeichert.", "The mapping of the columns has been saved."))
}

func (p *Pages) remove(w http.ResponseWriter, r *site.Request) error {
	err := p.Library.Remove(r.Context(), r.Actor, r.PathValue("list"))
	return r.Outcome(w, r.To("codelists"), err, i18n.T("Die geladene Liste ist entfernt.", "The loaded list has been removed."))
}
