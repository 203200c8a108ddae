package aval

import (
	"net/http"
	"net/url"

	"meldeportal/domain/aval"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/aval"
)

func (p *Pages) show(w http.ResponseWriter, r *site.Request, record report.Record) (err error) {
	ctx := r.Context()
	v := view.RecordView{Book: p.book(record.Kind).View(), Record: record}
	if v.Events, err = p.AvaL.Timeline(ctx, r.Actor, record); err != nil {
		return err
	}
	route := connection.Route{Service: aval.ServiceName, Name: record.Party}
	if v.Connection, err = p.Records.Connections.Get(ctx, record.Tenant, route); err != nil {
		return err
	}
	if v.Actions, err = records.Parts(r, record, p.Records.Actions...); err != nil {
		return err
	}
	if record.Kind == aval.OrderKind {
		v.Note = noteAddress(r, record)
		return r.Render(w, view.Order(v))
	}
	const latest = 10
	v.InForce, v.OrderBook = aval.InForce(record.Values(), p.AvaL.Reports.Clock()), p.orders.View()
	if v.Orders, err = p.AvaL.Reports.List(ctx, r.Actor, report.Query{Parent: record.ID, Limit: latest}); err != nil {
		return err
	}
	return r.Render(w, view.Matching(v))
}

// noteAddress returns the form for a consignment note that starts from a reported order, or "".
func noteAddress(r *site.Request, order report.Record) string {
	v := order.Values()
	if state := aval.StateOf(v); state != aval.Reported && state != aval.Deviated || !r.Actor.Tenant.Uses(ebsm.Area) {
		return ""
	}
	day := string(civil.DateOf(aval.TimeAt(v, "fulfillmentTimestamp")))
	query := url.Values{"start": {day}, "received": {day}, "remark": {"AvaL " + order.Title}}
	if mass, known := aval.Kilograms(v); known {
		query.Set("waste.mass", mass.String())
	}
	return r.To("notes", "new") + "?" + query.Encode()
}

func (p *Pages) download(w http.ResponseWriter, r *site.Request, order report.Record) error {
	file, mediaType, err := p.AvaL.Open(r.Context(), order, r.PathValue("document"))
	if err != nil {
		return err
	}
	return site.Download(w, file.Name, mediaType, file.Content)
}

func (p *Pages) acknowledgeRefusal(w http.ResponseWriter, r *site.Request, record report.Record) error {
	return r.Outcome(w, p.address(r, record), p.AvaL.Note(r.Context(), r.Actor, record.ID), i18n.T("Das ist vermerkt.", "That has been noted."))
}
