package records

import (
	"net/http"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
)

func (p *Pages) show(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) (err error) {
	ctx := r.Context()
	view := records.RecordView{Book: b.View(), Record: record}
	if view.Revisions, err = p.Reports.Revisions(ctx, record); err != nil {
		return err
	}
	if view.Messages, err = p.Reports.Messages(ctx, r.Actor, report.MessageQuery{Record: record.ID}); err != nil {
		return err
	}
	if view.History, err = p.Trail.About(ctx, record.Tenant, "record", record.ID); err != nil {
		return err
	}
	if view.Connection, err = p.connection(r, b); err != nil {
		return err
	}
	if record.State == report.Queued {
		if view.Held, err = p.Connections.Held(ctx, view.Connection); err != nil {
			return err
		}
	}
	if record.State == report.Draft || record.State == report.Prepared {
		if view.Findings, err = p.Reports.Check(ctx, r.Actor.Tenant, record); err != nil {
			return err
		}
	}
	if view.Actions, err = Parts(r, record, slices.Concat(b.Actions, p.Actions)...); err != nil {
		return err
	}
	if view.Panels, err = Parts(r, record, b.Panels...); err != nil {
		return err
	}
	return r.Render(w, records.Show(view))
}

func (p *Pages) showRevision(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) error {
	revisions, err := p.Reports.Revisions(r.Context(), record)
	if err != nil {
		return err
	}
	n := r.ID("number")
	if n < 1 || n > int64(len(revisions)) {
		return fault.Missing()
	}
	return r.Render(w, records.Revision(b.View(), record, revisions[:n]))
}
