package imports

import (
	"context"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

func afterSubmitting(t Tally) State {
	if t.Steps[Waiting] > 0 {
		return LookingUp
	}
	return Done
}

func (w *worker) submit(ctx context.Context) error {
	rows, err := w.next(ctx, Saved)
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return w.enter(ctx, afterSubmitting)
	}
	return w.commit(ctx, func(ctx context.Context, imp *Import) error {
		imp.passed(rows)
		return w.submitRows(ctx, rows)
	})
}

// submitRows submits the rows' drafts as they were saved, and notes at each row why one could not go.
func (w *worker) submitRows(ctx context.Context, rows []Row) error {
	var refs []report.Ref
	for _, row := range rows {
		r, err := w.Reports.Get(ctx, w.by, row.RecordID)
		if err != nil && !refused(err) {
			return err
		}
		if row.lookedUp(r) {
			row.Revision++
		}
		if r.State == report.Draft && (row.Deletion || !r.Latest.Deletion) || w.imp.Mode == Release && r.ReleasableBy(w.by) {
			refs = append(refs, report.Ref{ID: r.ID, Revision: row.Revision})
		}
	}
	refusals, err := w.Reports.Submit(ctx, w.by, refs...)
	if err != nil {
		return err
	}
	notSent := intake.RulesOf(w.imp.Layout.Area).NotSent
	var changed []Row
	for _, row := range rows {
		found := slices.DeleteFunc(slices.Clone(row.Findings), func(f rule.Finding) bool { return f.Rule == notSent.ID })
		submitted := row.Outcome == Unchanged && slices.ContainsFunc(refs, func(ref report.Ref) bool { return ref.ID == row.RecordID })
		if i := slices.IndexFunc(refusals, func(r report.Refusal) bool { return r.Record.ID == row.RecordID }); i >= 0 {
			e := fault.From(refusals[i].Err)
			found, submitted = slices.Insert(found, 0, notSent.At(e.Field, e.Message)), false
		}
		if submitted || !slices.Equal(found, row.Findings) {
			row.Findings, row.Submitted = found, row.Submitted || submitted
			changed = append(changed, row)
		}
	}
	return w.Store.SaveImportRows(ctx, w.imp, changed...)
}

// collect goes once through the rows that wait for a look-up, and takes those further whose look-up has ended.
func (w *worker) collect(ctx context.Context) error {
	rows, err := w.next(ctx, Waiting)
	if err != nil {
		return err
	}
	if len(rows) == 0 && w.imp.Progress >= w.imp.Total {
		return w.enter(ctx, afterSubmitting)
	}
	var ended []Row
	for _, row := range rows {
		if pending, err := w.Lookups[row.Kind].Pending(ctx, w.imp.Tenant, row.RecordID); err != nil {
			return err
		} else if pending {
			continue
		}
		r, err := w.Reports.Store.Record(ctx, w.imp.Tenant, row.RecordID)
		if err != nil {
			return err
		}
		if row.lookedUp(r) {
			row.Revision = r.Latest.Number
		}
		row.Step, row.Lookup = Saved, false // any further revision is a person's
		ended = append(ended, row)
	}
	return w.commit(ctx, func(ctx context.Context, imp *Import) error {
		// Look-ups are made in order, so the round ends at the first batch in which none has ended.
		if imp.Progress, imp.Cursor = imp.Progress+len(ended), 0; len(ended) == 0 {
			return nil
		}
		imp.Cursor = rows[len(rows)-1].Sequence
		if err := w.Store.SaveImportRows(ctx, *imp, ended...); err != nil || imp.Mode == Drafts {
			return err
		}
		return w.submitRows(ctx, ended)
	})
}
