package records

import (
	"bytes"
	"fmt"
	"net/http"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

func (p *Pages) listMessages(w http.ResponseWriter, r *site.Request) error {
	filter, err := r.Read(field.NewSchema(field.Section{Fields: []field.Field{
		{Path: "reference", Label: i18n.T("Übermittlungs-ID", "Transmission id"), Type: field.Text{Max: 200}, Wide: true},
		{Path: "open", Label: i18n.T("Nur offene", "Only open ones"), Type: field.Flag{}},
	}}), nil)
	if err != nil {
		return err
	}
	filter.Valid()
	q := report.MessageQuery{Reference: filter.Values.Get("reference"), Before: int64(r.Int("before")), Limit: report.PageSize + 1}
	if filter.Values.Bool("open") {
		q.States = report.OpenStates()
	}
	messages, err := p.Reports.Messages(r.Context(), r.Actor, q)
	if err != nil {
		return err
	}
	view := records.MessagesView{Filter: filter, Services: p.serviceTitles(r)}
	view.Messages, view.Pages = site.ByKey(r, "before", messages, report.PageSize, func(m report.Message) int64 { return m.ID })
	return r.Render(w, records.Messages(view))
}

func (p *Pages) serviceTitles(r *site.Request) map[string]i18n.Text {
	titles := map[string]i18n.Text{}
	for _, d := range p.Connections.Definitions(r.Actor.Tenant) {
		titles[d.Service] = d.Title
	}
	return titles
}

// linesShown is how many of a message's records one page lists.
const linesShown = 100

func (p *Pages) showMessage(w http.ResponseWriter, r *site.Request) error {
	ctx, store := r.Context(), p.Reports.Store
	m, err := p.Reports.Message(ctx, r.Actor, r.ID("id"))
	if err != nil {
		return err
	}
	view := records.MessageView{Message: m, Service: p.serviceTitles(r)[m.Service]}
	if view.Connection, err = p.Connections.Get(ctx, m.Tenant, m.Route); err != nil {
		return err
	}
	// In an outage a page polls for days, so a poll gets the state alone, and the rest is loaded once it has settled.
	if r.IsPoll() {
		if m.DueAt.IsZero() {
			w.Header().Set("HX-Refresh", "true")
		}
		return r.Render(w, records.MessageHead(view))
	}
	if view.Body, err = store.MessageBody(ctx, m.Tenant, m.ID); err != nil {
		return err
	}
	if view.Exchanges, err = store.Exchanges(ctx, m.Tenant, m.ID); err != nil {
		return err
	}
	if view.Lines, view.Pages, err = p.lines(r, m); err != nil {
		return err
	}
	if view.Panels, err = Parts(r, m, p.MessagePanels...); err != nil {
		return err
	}
	return r.Render(w, records.Message(view))
}

// lines returns one page of a message's lines, with their records.
func (p *Pages) lines(r *site.Request, m report.Message) ([]records.Line, ui.Pages, error) {
	all, err := p.Reports.Store.Lines(r.Context(), m.Tenant, m.ID)
	if err != nil {
		return nil, ui.Pages{}, err
	}
	titles := map[string]i18n.Text{}
	for _, kind := range p.Reports.Kinds() {
		titles[kind.Describe().Name] = kind.Describe().Title
	}
	shown, pages := site.BySkip(r, all, linesShown)
	lines := make([]records.Line, len(shown))
	for i, line := range shown {
		record, err := p.Reports.Store.Record(r.Context(), m.Tenant, line.RecordID)
		if err != nil {
			return nil, ui.Pages{}, err
		}
		lines[i] = records.Line{Line: line, Record: record, Kind: titles[record.Kind]}
	}
	return lines, pages, nil
}

func (p *Pages) downloadBody(w http.ResponseWriter, r *site.Request) error {
	m, err := p.Reports.Message(r.Context(), r.Actor, r.ID("id"))
	if err != nil {
		return err
	}
	body, err := p.Reports.Store.MessageBody(r.Context(), m.Tenant, m.ID)
	if err != nil {
		return err
	}
	return sendAsFile(w, fmt.Sprintf("%s-%d", m.Service, m.ID), body)
}

func (p *Pages) downloadExchange(w http.ResponseWriter, r *site.Request) error {
	m, err := p.Reports.Message(r.Context(), r.Actor, r.ID("id"))
	if err != nil {
		return err
	}
	exchanges, err := p.Reports.Store.Exchanges(r.Context(), m.Tenant, m.ID)
	if err != nil {
		return err
	}
	for _, e := range exchanges {
		part := r.PathValue("part")
		if content, ok := map[string][]byte{"request": e.Request, "answer": e.Answer}[part]; ok && e.ID == r.ID("call") {
			return sendAsFile(w, fmt.Sprintf("%s-%d-%s-%d", m.Service, m.ID, part, e.ID), content)
		}
	}
	return fault.Missing()
}

func sendAsFile(w http.ResponseWriter, name string, content []byte) error {
	switch trimmed := bytes.TrimSpace(content); {
	case bytes.HasPrefix(trimmed, []byte("<")):
		return site.Download(w, name+".xml", "application/xml", content)
	case bytes.HasPrefix(trimmed, []byte("{")):
		return site.Download(w, name+".json", "application/json", content)
	}
	return site.Download(w, name+".txt", "application/octet-stream", content)
}

func (p *Pages) decide(w http.ResponseWriter, r *site.Request) error {
	err := p.Reports.Decide(r.Context(), r.Actor, r.ID("id"), r.PostFormValue("arrived") == "true")
	return r.Outcome(w, r.To("transmissions", r.ID("id")), err, i18n.T("Ihre Angabe ist festgehalten.", "Your statement has been recorded."))
}

func (p *Pages) retry(w http.ResponseWriter, r *site.Request) error {
	err := p.Reports.Retry(r.Context(), r.Actor, r.ID("id"))
	return r.Outcome(w, r.To("transmissions", r.ID("id")), err, i18n.T("Das Portal versucht es jetzt erneut.", "The portal is trying again now."))
}
