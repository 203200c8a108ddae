package records

import (
	"net/http"
	"strconv"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
	"meldeportal/web/templates/ui"
)

// check is the last look before sending.
func (p *Pages) check(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) (err error) {
	view := records.CheckView{Book: b.View(), Record: record}
	if view.Connection, err = p.connection(r, b); err != nil {
		return err
	}
	if !view.Record.State.Editable() || view.Record.State == report.Accepted && view.Record.KnownTo(view.Connection.Environment) {
		return r.Redirect(w, r.To(b.Path, view.Record.ID))
	}
	if view.Findings, err = p.Reports.Check(r.Context(), r.Actor.Tenant, view.Record); err != nil {
		return err
	}
	item, err := p.Reports.Item(r.Context(), view.Record, view.Connection.Environment)
	if err != nil {
		return err
	}
	view.Reported = item.Reported
	if view.Tools, err = Parts(r, view.Record, b.Checks...); err != nil {
		return err
	}
	return r.Render(w, records.Check(view))
}

func (p *Pages) submit(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) error {
	if err := p.Reports.SubmitOne(r.Context(), r.Actor, report.Ref{ID: record.ID, Revision: r.Int("revision")}); err != nil {
		return r.Outcome(w, r.To(b.Path, record.ID), err, i18n.Text{})
	}
	return r.Redirect(w, r.To(b.Path, record.ID))
}

// Ticked returns the records that were ticked in a list, each with the revision that the list showed.
func Ticked(r *site.Request) ([]report.Ref, error) {
	var refs []report.Ref
	for _, value := range r.PostForm["id"] {
		id, revision, _ := strings.Cut(value, ".")
		var ref report.Ref
		ref.ID, _ = strconv.ParseInt(id, 10, 64)
		ref.Revision, _ = strconv.Atoi(revision)
		refs = append(refs, ref)
	}
	if len(refs) == 0 {
		return nil, fault.New(fault.Invalid, i18n.T("Bitte haken Sie zuerst Einträge an.", "Please tick some records first."))
	}
	return refs, nil
}

func (p *Pages) submitMany(w http.ResponseWriter, r *site.Request, b *Book) error {
	refs, err := Ticked(r)
	if err != nil {
		return r.Outcome(w, b.Back(r), err, i18n.Text{})
	}
	refusals, err := p.Reports.Submit(r.Context(), r.Actor, refs...)
	if err != nil {
		return err
	}
	if len(refusals) > 0 {
		return r.Render(w, records.Result(b.View(), b.Back(r), len(refs)-len(refusals), nil, refusals))
	}
	done := i18n.T("Zum Senden übergeben: %d.", "Handed over for sending: %d.")
	if r.Actor.Tenant.FourEyes {
		done = i18n.T("Zur Freigabe vorgelegt oder freigegeben: %d.", "Put up for release, or released: %d.")
	}
	return r.Done(w, b.Back(r), done.With(len(refs)))
}

func (p *Pages) packForUpload(w http.ResponseWriter, r *site.Request, b *Book) error {
	refs, err := Ticked(r)
	if err != nil {
		return r.Outcome(w, b.Back(r), err, i18n.Text{})
	}
	files, refusals, err := p.Reports.Download(r.Context(), r.Actor, b.Kind.Describe().Service, refs...)
	switch {
	case err != nil:
		return r.Outcome(w, b.Back(r), err, i18n.Text{})
	case len(files) == 1 && len(refusals) == 0:
		return r.Redirect(w, r.To("transmissions", files[0].ID))
	case len(files) == 0 && len(refusals) == 0:
		return r.Tell(w, b.Back(r), ui.Info, i18n.T("Zur Freigabe vorgelegt: %d.", "Put up for release: %d.").With(len(refs)))
	}
	return r.Render(w, records.Result(b.View(), b.Back(r), len(refs)-len(refusals), files, refusals))
}

func (p *Pages) recall(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) error {
	_, err := p.Reports.Recall(r.Context(), r.Actor, record.ID)
	return r.Outcome(w, r.To(b.Path, record.ID), err, i18n.T("Der Eintrag ist wieder ein Entwurf.", "The record is a draft again."))
}
