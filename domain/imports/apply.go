package imports

import (
	"context"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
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
		ctx = w.Reports.Store.Batch(ctx)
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
