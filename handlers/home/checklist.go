package home

import (
	"slices"

	"meldeportal/domain/connection"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/home"
)

// checklist leads from nothing to the first accepted report of each area. It is empty once that is done.
func (p *Pages) checklist(r *site.Request) ([]home.Step, error) {
	books := p.Records.Books(r.Actor.Tenant)
	if len(books) == 0 {
		return []home.Step{{
			Label: i18n.T("Bereiche wählen", "Choose your areas"), URL: r.To("settings"), ForAdmin: true,
			Hint: i18n.T("Legen Sie fest, wofür Sie das Portal verwenden. Erst dann können Sie etwas erfassen.", "Say what you use the portal for. Only then can you enter anything."),
		}}, nil
	}
	var steps []home.Step
	var seen []string
	for _, b := range books {
		// An area's first book is where its work begins.
		if area := b.Kind.Describe().Area; !slices.Contains(seen, area) {
			seen = append(seen, area)
			more, err := p.areaSteps(r, b)
			if err != nil {
				return nil, err
			}
			steps = append(steps, more...)
		}
	}
	return steps, nil
}

func (p *Pages) areaSteps(r *site.Request, b *records.Book) (steps []home.Step, err error) {
	ctx, d := r.Context(), b.Kind.Describe()
	accepted, err := p.Records.Reports.Count(ctx, r.Actor, report.Query{Kind: d.Name, States: []report.State{report.Accepted}, Limit: 1})
	if err != nil || accepted > 0 {
		return nil, err
	}
	if prepare := p.Preparations[d.Area]; prepare != nil {
		if steps, err = prepare(r); err != nil {
			return nil, err
		}
	}
	if d.Conversational {
		return append(steps, home.Step{Label: i18n.T("Erste %s anlegen", "Create the first record: %s").With(d.Title), URL: r.To(b.Path, "new")}), nil
	}
	service, err := p.Records.Connections.Definition(d.Service)
	if err != nil {
		return nil, err
	}
	link, err := p.Records.Connections.Get(ctx, r.Actor.Tenant.ID, connection.Route{Service: d.Service})
	if err != nil {
		return nil, err
	}
	entered, err := p.Records.Reports.Count(ctx, r.Actor, report.Query{Kind: d.Name, Limit: 1})
	return append(steps,
		home.Step{
			Label: i18n.T("Verbindung einrichten: %s", "Set up the connection: %s").With(service.Title), URL: r.To("connections", d.Service),
			Hint:     i18n.T("Üben Sie zuerst mit der Sandbox. Ohne Verbindung laden Sie Meldungen als XML herunter.", "Practise with the sandbox first. Without a connection, you download reports as XML."),
			ForAdmin: true, Done: link.ID != 0 && !link.Paused,
		},
		home.Step{Label: i18n.T("Ersten %s erfassen", "Enter the first record: %s").With(d.Title), URL: r.To(b.Path, "new"), Done: entered > 0},
		home.Step{Label: i18n.T("%s prüfen und senden", "Check and send: %s").With(d.Title), URL: r.To(b.Path)},
	), err
}
