package imports

import (
	"context"
	"slices"

	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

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
			if err := w.undoRow(ctx, row); refused(err) {
				imp.Kept++
			} else if err != nil {
				return err
			}
		}
		imp.passed(rows)
		return nil
	})
}

func (w *worker) undoRow(ctx context.Context, row Row) error {
	if row.Outcome != Unchanged {
		return w.shelf(row.Kind).revert(ctx, w.by, row, report.OwnReason(i18n.T("Import zurückgenommen", "Import undone"))+": "+w.imp.Name)
	}
	if !row.Submitted {
		return nil
	}
	r, err := w.Reports.Get(ctx, w.by, row.RecordID)
	switch {
	case err != nil || r.State == report.Draft || r.State == report.Discarded:
		return err
	case r.Latest.Number != row.Revision:
		return report.Stale(r)
	}
	_, err = w.Reports.Recall(ctx, w.by, r.ID)
	return err
}
