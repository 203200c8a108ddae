package tdb

import (
	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/domain/pvp"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	start "meldeportal/handlers/home"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
	"meldeportal/web/templates/ui"
)

// Overview is the area's share of the start page and the completeness view.
type Overview struct {
	Store   tdb.Store
	Reports *report.Service
}

// Preparations are what a tenant needs before its first case.
func (o Overview) Preparations(r *site.Request) ([]home.Step, error) {
	bodies, err := o.Store.Bodies(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return nil, err
	}
	programmes, err := o.Store.Programmes(r.Context(), r.Actor.Tenant.ID)
	return []home.Step{
		{Label: i18n.T("Abwicklungsstelle anlegen", "Add a processing body"), URL: r.To("bodies"), ForAdmin: true, Done: len(bodies) > 0},
		{Label: i18n.T("Leistungsangebot anlegen", "Add a programme"), URL: r.To("programmes"), ForAdmin: true, Done: len(programmes) > 0},
	}, err
}

// Tasks are the client certificates that are about to end.
func (o Overview) Tasks(r *site.Request) (tasks []home.Task, err error) {
	if !r.Actor.Role.Includes(account.Admin) {
		return nil, nil
	}
	expiring, err := pvp.Expiring(r.Context(), o.Reports.Connections, r.Actor.Tenant)
	for _, e := range expiring {
		tasks = append(tasks, home.Task{
			Count: 1, Label: i18n.T("Zertifikat gilt bis %s", "Certificate ends on %s").With(e.On), About: e.Title,
			Tone: ui.Warn, URL: r.To("connections", e.Service),
		})
	}
	return tasks, err
}

// Gaps counts the cases that were granted in a year and have no payment.
func (o Overview) Gaps(r *site.Request, year int) ([]home.Gap, error) {
	q, filter := start.InYear(tdb.CaseKind, year)
	q.Childless, q.Status = true, tdb.Granted
	n, err := o.Reports.Count(r.Context(), r.Actor, q)
	return []home.Gap{{
		Label: i18n.T("Gewährte Fälle ohne Auszahlung", "Granted cases without a payment"), Count: n, URL: r.To("cases") + "?unpaid=true&" + filter,
	}}, err
}
