package admin

import (
	"net/http"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/admin"
)

func (p *Pages) settingsSchema() *field.Schema {
	sections := []field.Section{
		{Title: i18n.T("Allgemein", "General"), Fields: []field.Field{organisationName()}},
		{Title: i18n.T("Sicherheit", "Security"), Fields: []field.Field{{
			Path: "fourEyes", Label: i18n.T("Vier-Augen-Prinzip", "Four-eyes principle"), Type: field.Flag{}, Wide: true,
			Hint: i18n.T("Eine Person bereitet eine Meldung vor, eine andere gibt sie frei.", "One person prepares a report, and another releases it."),
		}, {
			Path: "requireTOTP", Label: i18n.T("Zweiten Faktor verlangen", "Require a second factor"), Type: field.Flag{}, Wide: true,
			Hint: i18n.T("Alle brauchen zur Anmeldung auch einen Code aus einer Authenticator-App.", "Everyone also needs a code from an authenticator app to log in."),
		}}},
		p.areaSection(),
	}
	for _, area := range p.Areas {
		for _, section := range area.Settings {
			section.When = field.Condition{Path: "area." + area.Name, Is: []string{"true"}}
			sections = append(sections, section)
		}
	}
	return field.NewSchema(sections...)
}

func (p *Pages) showSettings(w http.ResponseWriter, r *site.Request) error {
	tenant := r.Actor.Tenant
	form := r.Blank(p.settingsSchema(), tenant.Settings)
	form.Values.Set("organisation", tenant.Name)
	if tenant.FourEyes {
		form.Values.Set("fourEyes", "true")
	}
	if tenant.RequireTOTP {
		form.Values.Set("requireTOTP", "true")
	}
	for _, area := range tenant.Areas {
		form.Values.Set("area."+area, "true")
	}
	return r.Render(w, admin.Settings(form))
}

func (p *Pages) saveSettings(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(p.settingsSchema(), r.Actor.Tenant.Settings)
	if err != nil {
		return err
	}
	if r.Reshaping() || !form.Valid() {
		return r.RenderForm(w, form, admin.Settings(form))
	}
	tenant := r.Actor.Tenant
	tenant.Name, tenant.FourEyes, tenant.Areas = form.Values.Get("organisation"), form.Values.Bool("fourEyes"), p.chosenAreas(form.Values)
	tenant.RequireTOTP, tenant.Settings = form.Values.Bool("requireTOTP"), tenant.Settings.Clone()
	for section, f := range form.Schema.Fields(form.Values) {
		// The settings of an area that is switched off are kept for its return.
		if section.When.Path != "" && section.When.Holds(form.Values) {
			tenant.Settings.Set(f.Path, form.Values.Get(f.Path))
		}
	}
	return r.Outcome(w, r.To("settings"), p.Accounts.UpdateTenant(r.Context(), r.Actor, tenant),
		i18n.T("Die Einstellungen sind gespeichert.", "The settings are saved."))
}
