package codelist

import (
	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/connection"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
	"meldeportal/web/templates/ui"
)

// Tasks tells an administrator on the start page that an update has failed.
func (p *Pages) Tasks(r *site.Request) ([]home.Task, error) {
	ctx, tenant := r.Context(), r.Actor.Tenant.ID
	c, err := p.Updater.Connections.Get(ctx, tenant, connection.Route{Service: codelist.Service})
	if err != nil || c.ID == 0 || !r.Actor.Role.Includes(account.Admin) {
		return nil, err
	}
	checks, err := p.Updater.Checks(ctx, tenant)
	if err != nil {
		return nil, err
	}
	copies, err := p.Library.Copies(ctx, tenant)
	task := home.Task{
		Label: i18n.T("Codelisten nicht aktualisiert", "Code lists not updated"), About: i18n.T("Die bisherigen gelten weiter", "The previous ones stay in use"),
		Tone: ui.Warn, URL: r.To("codelists"),
	}
	for _, c := range copies {
		if !c.Problem.IsZero() || !checks.Problem.IsZero() {
			task.Count++
		}
	}
	if task.Count == 0 {
		return nil, err
	}
	return []home.Task{task}, err
}
