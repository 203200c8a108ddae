package tdb

import (
	"net/http"
	"slices"

	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	shared "meldeportal/web/templates/records"
	view "meldeportal/web/templates/tdb"
)

// ticked returns the ids of the ticked records, and the page to go back to.
func (p *Pages) ticked(r *site.Request) (ids []int64, back string, err error) {
	list := r.PostFormValue("list")
	back = p.bookOf(list).Back(r)
	refs, err := records.Ticked(r)
	for _, ref := range refs {
		ids = append(ids, ref.ID)
	}
	if err != nil || list != "" {
		return ids, back, err
	}
	// The form is on the pages of one record, or of a case that comes with its payments.
	first, err := p.Records.Reports.Get(r.Context(), r.Actor, ids[0])
	return ids, r.To(p.bookOf(first.Kind).Path, first.ID), err
}

func (p *Pages) bookOf(kind string) *records.Book {
	if kind == tdb.PaymentKind {
		return p.payments
	}
	return p.cases
}

func (p *Pages) books() view.Books {
	return view.Books{tdb.CaseKind: p.cases.View(), tdb.PaymentKind: p.payments.View()}
}

// unsent returns what is ready to go of a case and its payments, in the order in which it can be submitted.
// more is set if there are further payments, which do not fit into one go.
func (p *Pages) unsent(r *site.Request, grant report.Record) (all []report.Record, more bool, err error) {
	ready := []report.State{report.Draft, report.Prepared, report.Rejected}
	q := tdb.PaymentsQuery(grant)
	q.States, q.Limit = ready, tdb.MaxAtOnce-1
	page, err := p.Records.Reports.List(r.Context(), r.Actor, q)
	more = page.Next.ID != 0
	switch {
	case !slices.Contains(ready, grant.State):
		return page.Records, more, err
	case grant.Latest.Deletion:
		return append(page.Records, grant), more, err
	}
	return append([]report.Record{grant}, page.Records...), more, err
}

// checkTogether is the last look before a case and its payments are sent at once.
func (p *Pages) checkTogether(w http.ResponseWriter, r *site.Request, grant report.Record) error {
	unsent, more, err := p.unsent(r, grant)
	if err != nil {
		return err
	}
	if len(unsent) == 0 || grant.Key == "" {
		return r.Redirect(w, r.To(p.cases.Path, grant.ID))
	}
	v := view.TogetherView{Books: p.books(), Case: grant, More: more}
	if v.Connection, err = p.connection(r); err != nil {
		return err
	}
	for _, record := range unsent {
		found, err := p.Records.Reports.Check(r.Context(), r.Actor.Tenant, record)
		if err != nil {
			return err
		}
		v.Entries = append(v.Entries, view.Checked{Record: record, Findings: tdb.Together(found, unsent)})
	}
	return r.Render(w, view.Together(v))
}

func (p *Pages) sendTogether(w http.ResponseWriter, r *site.Request, grant report.Record) error {
	back := r.To(p.cases.Path, grant.ID)
	refs, err := records.Ticked(r)
	if err != nil {
		return r.Outcome(w, back, err, i18n.Text{})
	}
	refusals, err := p.Records.Reports.Submit(r.Context(), r.Actor, refs...)
	if err != nil {
		return err
	}
	if len(refusals) > 0 {
		return r.Render(w, shared.Result(p.cases.View(), p.cases.Back(r), len(refs)-len(refusals), nil, refusals))
	}
	return r.Redirect(w, back)
}

func (p *Pages) trial(w http.ResponseWriter, r *site.Request) error {
	ids, back, err := p.ticked(r)
	var trials []tdb.Trial
	if err == nil {
		trials, err = p.Client.Try(r.Context(), r.Actor, ids...)
	}
	if err != nil {
		return r.Outcome(w, back, err, i18n.Text{})
	}
	link, err := p.connection(r)
	if err != nil {
		return err
	}
	return r.Render(w, view.Trials(p.books(), trials, link.Environment, back))
}
