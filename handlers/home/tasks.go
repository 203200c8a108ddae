package home

import (
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
	"meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

// tasks returns what waits for a person, the most urgent first.
func (p *Pages) tasks(r *site.Request) ([]home.Task, error) {
	var tasks []home.Task
	for _, source := range append([]func(*site.Request) ([]home.Task, error){p.connectionTasks, p.recordTasks}, used(r, p.Tasks)...) {
		found, err := source(r)
		if err != nil {
			return nil, err
		}
		tasks = append(tasks, found...)
	}
	tasks = slices.DeleteFunc(tasks, func(t home.Task) bool { return t.Count == 0 })
	urgency := []ui.Tone{ui.Bad, ui.Warn, ui.Info, ui.Plain}
	slices.SortStableFunc(tasks, func(a, b home.Task) int { return slices.Index(urgency, a.Tone) - slices.Index(urgency, b.Tone) })
	return tasks, nil
}

func (p *Pages) recordTasks(r *site.Request) ([]home.Task, error) {
	today := p.Records.Reports.Clock.Today()
	state := func(s report.State) report.Query { return report.Query{States: []report.State{s}} }
	var tasks []home.Task
	for _, what := range []struct {
		label  i18n.Text
		tone   ui.Tone
		filter string
		query  report.Query
	}{
		{i18n.T("Überfällig", "Overdue"), ui.Bad, "due=overdue", report.Query{DueBy: today.AddDays(-1)}},
		{report.Rejected.Label(), ui.Bad, "state=rejected", state(report.Rejected)},
		{
			i18n.T("Fällig binnen %d Tagen", "Due within %d days").With(records.DueSoonDays), ui.Warn, "due=soon",
			report.Query{DueFrom: today, DueBy: today.AddDays(records.DueSoonDays)},
		},
		{report.Unknown.Label(), ui.Warn, "state=unknown", state(report.Unknown)},
		{report.Prepared.Label(), ui.Warn, "state=prepared", state(report.Prepared)},
		{report.Downloaded.Label(), ui.Warn, "state=downloaded", state(report.Downloaded)},
		{i18n.T("Entwürfe", "Drafts"), ui.Plain, "state=draft", state(report.Draft)},
	} {
		for _, b := range p.reporting(r) {
			d := b.Kind.Describe()
			what.query.Kind, what.query.Limit = d.Name, home.MaxCount+1
			n, err := p.Records.Reports.Count(r.Context(), r.Actor, what.query)
			if err != nil {
				return nil, err
			}
			tasks = append(tasks, home.Task{Count: n, Label: what.label, About: d.Plural, Tone: what.tone, URL: r.To(b.Path) + "?" + what.filter})
		}
	}
	return tasks, nil
}

// connectionTasks finds paused connections, and services whose messages do not get through.
func (p *Pages) connectionTasks(r *site.Request) ([]home.Task, error) {
	connections, err := p.Records.Connections.All(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return nil, err
	}
	waiting, err := p.Records.Reports.Messages(r.Context(), r.Actor, report.MessageQuery{States: report.OpenStates(), Limit: home.MaxCount + 1})
	if err != nil {
		return nil, err
	}
	var tasks []home.Task
	for _, d := range p.Records.Connections.Definitions(r.Actor.Tenant) {
		open := r.To("transmissions") + "?open=true"
		paused := home.Task{Label: i18n.T("Anmeldung abgelehnt", "Login refused"), About: d.Title, Tone: ui.Bad, URL: open}
		if r.Actor.Role.Includes(account.Admin) {
			paused.URL = r.To("connections", d.Service)
		}
		for _, c := range connections {
			if c.Service == d.Service && c.Paused {
				paused.Count++
			}
		}
		stuck := home.Task{Label: i18n.T("Übermittlung stockt", "Transmission held up"), About: d.Title, Tone: ui.Warn, URL: open}
		for _, m := range waiting {
			if m.Service == d.Service && !m.Problem.IsZero() {
				stuck.Count++
			}
		}
		tasks = append(tasks, paused, stuck)
	}
	return tasks, nil
}
