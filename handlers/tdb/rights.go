package tdb

import (
	"net/http"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
)

// rightsSchema mirrors the roles TDB_Meldung_schreiben and TDB_Meldung_lesen (chapter 3).
var rightsSchema = field.NewSchema(field.Section{
	Title: i18n.T("Rechte nach OKZ", "Rights by OKZ"),
	Hint: i18n.T("Mehrere OKZ durch Beistrich trennen. * steht für alle, L6-BH* für alle, die so beginnen. Leer heißt: für keine.",
		"Separate several OKZ by commas. * stands for all, and L6-BH* for all that begin so. Empty means none."),
	Fields: []field.Field{
		{
			Path: "write", Label: i18n.T("Melden und bearbeiten für", "Report and edit for"), Type: tdb.OKZ{Patterns: true}, Wide: true,
			Hint: i18n.T("Schließt das Lesen ein und braucht mindestens die Rolle Sachbearbeitung.", "This includes reading, and needs at least the role of clerk."),
		},
		{Path: "read", Label: i18n.T("Außerdem lesen für", "Also read for"), Type: tdb.OKZ{Patterns: true}, Wide: true},
	},
})

func (p *Pages) listBodies(w http.ResponseWriter, r *site.Request) error {
	bodies, err := p.Catalogue.Store.Bodies(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	members, err := p.Accounts.Members(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	return r.Render(w, view.Bodies(bodies, members))
}

func (p *Pages) showRights(w http.ResponseWriter, r *site.Request) error {
	m, err := p.Accounts.Member(r.Context(), r.Actor.Tenant.ID, r.ID("id"))
	if err != nil {
		return err
	}
	return r.Render(w, view.Rights(m, r.Blank(rightsSchema, field.Of(map[string]string{"read": strings.Join(m.Read, ", "), "write": strings.Join(m.Write, ", ")}))))
}

func (p *Pages) saveRights(w http.ResponseWriter, r *site.Request) error {
	m, err := p.Accounts.Member(r.Context(), r.Actor.Tenant.ID, r.ID("id"))
	if err != nil {
		return err
	}
	form, err := r.Read(rightsSchema, nil)
	if err != nil {
		return err
	}
	if !form.Valid() {
		return r.RenderForm(w, form, view.Rights(m, form))
	}
	err = p.Accounts.ChangeMember(r.Context(), r.Actor, m.User.ID, func(m *account.Membership) {
		m.Read, m.Write = tdb.Split(form.Values.Get("read")), tdb.Split(form.Values.Get("write"))
	})
	return r.Outcome(w, r.To("bodies"), err, i18n.T("Die Rechte sind gespeichert.", "The rights are saved."))
}
