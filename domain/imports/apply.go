package imports

import (
	"context"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// next returns the next batch of rows at a step.
func (w *worker) next(ctx context.Context, step Step) ([]Row, error) {
	return w.Store.ImportRows(ctx, w.imp, RowQuery{Step: step, Cursor: w.imp.Cursor, Backward: w.imp.State == Undoing, Limit: batchSize})
}

// passed notes that a batch is done.
func (imp *Import) passed(rows []Row) {
	imp.Progress, imp.Cursor = imp.Progress+len(rows), rows[len(rows)-1].Sequence
}

// refused tells an error that concerns one row from one that must stop the batch.
func refused(err error) bool {
	return err != nil && !fault.Is(err, fault.Internal) && !fault.Is(err, fault.Unavailable)
}

// save stores one batch. All rows are saved before any is submitted, since they may refer to each other.
func (w *worker) save(ctx context.Context) error {
	rows, err := w.next(ctx, Ready)
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return w.enter(ctx, func(t Tally) State {
			if w.imp.Mode == Drafts || w.IsMasterData(w.imp.Layout.Kind) {
				return afterSubmitting(t)
			}
			return Submitting
		})
	}
	return w.commit(ctx, func(ctx context.Context, imp *Import) error {
		j, err := w.judge(w.by, *imp).about(ctx, rows)
		if err != nil {
			return err
		}
		for i := range rows {
			if err := w.saveRow(ctx, j, &rows[i]); refused(err) {
				rows[i].refuse(intake.RulesOf(imp.Layout.Area).Locked, err)
			} else if err != nil {
				return err
			}
		}
		imp.passed(rows)
		return w.Store.SaveImportRows(ctx, *imp, rows...)
	})
}

// saveRow does what the preview showed, or nothing if the stored record is no longer the one that it saw.
func (w *worker) saveRow(ctx context.Context, j judge, row *Row) error {
	c, err := j.compare(ctx, row)
	if err != nil {
		return err
	}
	if c.Stored.State == report.Cancelled && row.Outcome == New {
		c.Stored = report.Record{}
	}
	if c.Stored.ID != row.RecordID || c.Stored.Latest.Number != row.Revision {
		if c, err = j.assess(ctx, row); err != nil || row.Outcome == Faulty {
			return err
		}
		if row.Outcome != Unchanged {
			return fault.New(fault.Conflict, i18n.T(
				"Der gespeicherte Eintrag hat sich seit der Vorschau geändert. Öffnen Sie die Zeile und vergleichen Sie.",
				"The stored record has changed since the preview. Open the row and compare."))
		}
	}
	saved := c.Stored
	if row.Outcome != Unchanged {
		if saved, err = w.shelf(row.Kind).save(ctx, w.by, row, c, w.imp.Reason); err != nil {
			return err
		}
	}
	row.Base, row.RecordID, row.Revision, row.Title = row.Revision, saved.ID, saved.Latest.Number, saved.Title
	if row.Step, row.Values = Saved, nil; !row.Lookup {
		return nil
	}
	// A look-up that cannot start leaves a draft, whose own page says what it lacks.
	if err := w.Lookups[row.Kind].Start(ctx, w.by, saved); err == nil {
		row.Step = Waiting
	} else if !refused(err) {
		return err
	}
	return nil
}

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
		if i := slices.IndexFunc(refusals, func(r report.Refusal) bool { return r.Record.ID == row.RecordID }); i >= 0 {
			e := fault.From(refusals[i].Err)
			found = slices.Insert(found, 0, notSent.At(e.Field, e.Message))
		}
		if !slices.Equal(found, row.Findings) {
			row.Findings = found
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
			row.Revision, row.Lookup = r.Latest.Number, false
		}
		row.Step = Saved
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

// undo takes one batch back, children before their parents.
func (w *worker) undo(ctx context.Context) error {
	rows, err := w.next(ctx, Saved)
	if err != nil {
		return err
	}
	waiting, err := w.next(ctx, Waiting)
	if err != nil {
		return err
	}
	rows = append(rows, waiting...)
	if len(rows) == 0 {
		return w.enter(ctx, func(Tally) State { return Undone })
	}
	slices.SortFunc(rows, func(a, b Row) int { return int(b.Sequence - a.Sequence) })
	rows = rows[:min(len(rows), batchSize)]
	return w.commit(ctx, func(ctx context.Context, imp *Import) error {
		for _, row := range rows {
			if row.Outcome == Unchanged {
				continue
			}
			if err := w.shelf(row.Kind).revert(ctx, w.by, row, "Import "+imp.Name+" zurückgenommen"); refused(err) {
				imp.Kept++
			} else if err != nil {
				return err
			}
		}
		imp.passed(rows)
		return nil
	})
}
