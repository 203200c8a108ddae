package tdb

import (
	"slices"

	"github.com/a-h/templ"

	"meldeportal/domain/connection"
	"meldeportal/domain/pvp"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	shared "meldeportal/web/templates/records"
	view "meldeportal/web/templates/tdb"
)

func (p *Pages) connection(r *site.Request) (connection.Connection, error) {
	return p.Records.Connections.Get(r.Context(), r.Actor.Tenant.ID, connection.Route{Service: tdb.Service})
}

func (p *Pages) paymentsPanel(r *site.Request, grant report.Record) (templ.Component, error) {
	if grant.Key == "" {
		return nil, nil
	}
	reports, q := p.Records.Reports, report.Query{Kind: tdb.PaymentKind, Parent: grant.ID}
	page, err := reports.List(r.Context(), r.Actor, q)
	if err != nil {
		return nil, err
	}
	q.States = counted()
	totals, err := reports.Totals(r.Context(), r.Actor, q)
	if err != nil {
		return nil, err
	}
	unsent, _, err := p.unsent(r, grant)
	book := p.payments.View()
	book.Columns = book.Columns[2:]
	slices.Reverse(page.Records)
	return view.Payments(view.PaymentsView{Case: grant, Book: book, Page: page, Sum: totals[0].Amount, Unsent: len(unsent)}), err
}

// linkedPanel lists the other cases of the same process (4.2.2.3).
func (p *Pages) linkedPanel(r *site.Request, grant report.Record) (templ.Component, error) {
	process := grant.Values().Get("process")
	if process == "" {
		return nil, nil
	}
	page, err := p.Records.Reports.List(r.Context(), r.Actor, report.Query{Kind: tdb.CaseKind, Tags: []report.Tag{{Name: tdb.ProcessTag, Value: process}}})
	book := p.cases.View()
	book.Columns = []shared.Column{partyColumn(), view.AmountColumn("status.amount")}
	return view.Linked(process, book, slices.DeleteFunc(page.Records, func(other report.Record) bool { return other.ID == grant.ID })), err
}

// caseOf returns a payment's case, or the case itself.
func (p *Pages) caseOf(r *site.Request, record report.Record) (report.Record, error) {
	if record.Kind == tdb.CaseKind {
		return record, nil
	}
	return tdb.CaseOf(r.Context(), p.Records.Reports.Store, record.Tenant, record.Values())
}

func (p *Pages) casePanel(r *site.Request, payment report.Record) (templ.Component, error) {
	grant, err := p.caseOf(r, payment)
	if grant.ID == 0 {
		return nil, err
	}
	return view.Case(payment, grant), nil
}

func (p *Pages) compareButton(r *site.Request, record report.Record) (templ.Component, error) {
	link, err := p.connection(r)
	if link.ID == 0 || !r.Actor.MayWrite(record.Scope) || record.State.UnderWay() || record.AcceptedRevision == 0 && record.State != report.Rejected {
		return nil, err
	}
	return view.CompareButton(record), nil
}

func (p *Pages) checkTools(r *site.Request, record report.Record) (templ.Component, error) {
	link, err := p.connection(r)
	if err != nil {
		return nil, err
	}
	item, err := p.Records.Reports.Item(r.Context(), record, link.Environment)
	if err != nil {
		return nil, err
	}
	v := view.CheckView{Connected: link.ID != 0, StatusUpdate: link.ID != 0 && tdb.IsStatusUpdate(item), Payment: record.Kind == tdb.PaymentKind}
	if v.Case, err = p.caseOf(r, record); err != nil || v.Case.Key == "" {
		return view.CheckTools(v), err
	}
	unsent, _, err := p.unsent(r, v.Case)
	v.Unsent = len(unsent)
	return view.CheckTools(v), err
}

func (p *Pages) certificateWarning(r *site.Request, b *records.Book) (templ.Component, error) {
	if b != p.cases && b != p.payments {
		return nil, nil
	}
	expiring, err := pvp.Expiring(r.Context(), p.Records.Connections, r.Actor.Tenant)
	return view.Certificates(expiring), err
}
