package admin

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/admin"
	"meldeportal/web/templates/ui"
)

func organisationName() field.Field {
	return field.Field{Path: "organisation", Label: i18n.T("Name der Organisation", "Name of the organisation"), Type: field.Text{Max: 120}, Required: true, Wide: true}
}

func (p *Pages) areaSection() field.Section {
	section := field.Section{
		Title: i18n.T("Bereiche", "Areas"),
		Hint:  i18n.T("Wofür verwenden Sie das Portal? Das lässt sich jederzeit ändern.", "What do you use the portal for? You can change this at any time."),
	}
	for _, area := range p.Areas {
		section.Fields = append(section.Fields, field.Field{Path: "area." + area.Name, Label: area.Title, Hint: area.Hint, Type: field.Flag{}})
	}
	return section
}

func (p *Pages) chosenAreas(v field.Values) []string {
	var names []string
	for _, area := range p.Areas {
		if v.Bool("area." + area.Name) {
			names = append(names, area.Name)
		}
	}
	return names
}

// tenantSchema is the form for a new tenant with its first administrator.
func (p *Pages) tenantSchema(more ...field.Field) *field.Schema {
	return field.NewSchema(
		field.Section{Title: i18n.T("Organisation", "Organisation"), Fields: []field.Field{organisationName(), {
			Path: "slug", Label: i18n.T("Kürzel", "Short name"), Type: field.Text{Max: 40}, Required: true, Wide: true,
			Hint: i18n.T("Kleinbuchstaben, Ziffern und Bindestriche, etwa muster-gmbh. Es wird Teil der Webadresse und lässt sich nicht ändern.",
				"Lower-case letters, digits and hyphens, such as example-ltd. It becomes part of the web address and cannot be changed."),
		}}},
		p.areaSection(),
		field.Section{Title: i18n.T("Administration", "Administrator"), Fields: append(personFields(), more...)},
	)
}

func (p *Pages) setupSchema() *field.Schema {
	return p.tenantSchema(field.Field{
		Path: "password", Label: i18n.T("Passwort", "Password"), Type: field.Text{Max: account.MaxPassword, Secret: true}, Required: true, Wide: true,
		Hint: i18n.T("Mindestens %d Zeichen.", "At least %d characters.").With(account.MinPassword),
	})
}

func (p *Pages) tenantOf(v field.Values) account.Tenant {
	return account.Tenant{Name: v.Get("organisation"), Slug: v.Get("slug"), Areas: p.chosenAreas(v)}
}

func (p *Pages) showSetup(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, admin.Setup(r.Blank(p.setupSchema(), nil)))
}

func (p *Pages) setup(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(p.setupSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		tenant := p.tenantOf(form.Values)
		session, err := p.Accounts.Setup(r.Context(), r.PathValue("token"), personOf(form.Values), tenant, r.Client())
		if err == nil {
			if err := r.SetLogin(w, session); err != nil {
				return err
			}
			return r.Done(w, ui.TenantURL(tenant), i18n.T("Das Portal ist eingerichtet.", "The portal is set up."))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, admin.Setup(form))
}

func (p *Pages) newTenant(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, admin.NewTenant(r.Blank(p.tenantSchema(), nil)))
}

func (p *Pages) createTenant(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(p.tenantSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		tenant := p.tenantOf(form.Values)
		handover, err := p.Accounts.CreateTenant(r.Context(), r.Visitor.User, tenant, personOf(form.Values))
		if err == nil {
			return handOver(w, r, handover, i18n.T("%s ist angelegt, und die Administration ist eingeladen.",
				"%s has been created, and its administrator invited.").With(tenant.Name), "/operator")
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, admin.NewTenant(form))
}
