package imports

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/intake"
	"meldeportal/domain/rule"
)

// read judges every record of the file, and changes none.
func (w *worker) read(ctx context.Context) error {
	f := w.open(ctx, w.imp)
	if w.imp.Progress == 0 {
		if err := w.survey(ctx, f); err != nil || w.imp.State != Reading {
			return err
		}
	}
	// A preview may be out of date in any case, so one batch of look-ups serves the whole file.
	fresh := ctx
	ctx = w.Reports.Store.Batch(ctx)
	var batch []Row
	flush := func() error {
		rows := batch
		if batch = nil; len(rows) == 0 {
			return nil
		}
		j, err := w.judge(w.by, w.imp).about(ctx, rows)
		for i := 0; i < len(rows) && err == nil; i++ {
			_, err = j.assess(ctx, &rows[i])
		}
		if err != nil {
			return err
		}
		return w.commit(ctx, func(ctx context.Context, imp *Import) error {
			imp.Progress = rows[len(rows)-1].Position
			return w.Store.SaveImportRows(ctx, *imp, rows...)
		})
	}
	j, alike := w.judge(w.by, w.imp), lookAlikes{}
	whole, err := w.Reader.Read(ctx, f, w.imp.Layout, w.imp.Tenant, func(item intake.Item) error {
		row := Row{Item: item}
		if err := j.identify(ctx, &row); err != nil {
			return err
		}
		if row.Key == "" {
			row.Once = alike.next(item)
		}
		if item.Position <= w.imp.Progress { // an earlier worker got this far
			return nil
		}
		if batch = append(batch, row); len(batch) < batchSize {
			return nil
		}
		return flush()
	})
	if err = f.blame(err); err != nil {
		return err
	}
	if err := flush(); err != nil {
		return err
	}
	if whole.HasErrors() && w.imp.Progress == 0 {
		return fault.New(fault.Invalid, whole.Of(rule.Error)[0].Message)
	}
	// A fault in an XML file's header or size stops nothing, as its records are packed anew.
	w.imp.Findings = whole[:min(len(whole), mostGroups)]
	for i := range w.imp.Findings {
		w.imp.Findings[i].Severity = rule.Warning
	}
	if err := w.review(fresh); err != nil {
		return err
	}
	return w.enter(ctx, func(Tally) State {
		if w.imp.Mode == "" {
			return Preview
		}
		return Saving
	})
}

func (w *worker) survey(ctx context.Context, f *storedFile) error {
	layout, err := w.Reader.Survey(ctx, f, w.imp.Layout)
	if err = f.blame(err); err != nil {
		return err
	}
	// Rows are left if the columns were mapped anew. Each batch is committed, so that only the import's holder deletes.
	for deleted := int64(1); deleted > 0; {
		err := w.commit(ctx, func(ctx context.Context, imp *Import) (err error) {
			deleted, err = w.Store.DeleteImportRows(ctx, *imp, 10*batchSize)
			if imp.Layout, imp.Total = layout, layout.Records; deleted == 0 && imp.Attended && slices.ContainsFunc(layout.Columns, intake.Column.Open) {
				imp.begin(Mapping)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// review judges the doubtful rows again, now that the whole file is known: a
// key may stand twice, and a row may refer to a record that another row brings.
func (w *worker) review(ctx context.Context) error {
	const longestChain = 10
	j := w.judge(w.by, w.imp).amongRows()
	for range longestChain {
		mended := false
		for q := (RowQuery{Doubtful: true, Limit: batchSize}); ; {
			rows, err := w.Store.ImportRows(ctx, w.imp, q)
			if err != nil {
				return err
			}
			if len(rows) == 0 {
				break
			}
			q.After = rows[len(rows)-1].Position
			var changed []Row
			for _, row := range rows {
				was := row
				if _, err := j.assess(ctx, &row); err != nil {
					return err
				}
				if row.Step != was.Step || !slices.Equal(row.Findings, was.Findings) {
					changed, mended = append(changed, row), mended || row.Step == Ready
				}
			}
			if len(changed) == 0 {
				continue
			}
			if err := w.commit(ctx, func(ctx context.Context, imp *Import) error { return w.Store.SaveImportRows(ctx, *imp, changed...) }); err != nil {
				return err
			}
		}
		if !mended {
			break
		}
	}
	return nil
}

// lookAlikes names records that bring no key by their content, so that the
// same file again finds them. Equal rows are told apart by their order.
type lookAlikes map[[sha256.Size / 2]byte]int

func (l lookAlikes) next(item intake.Item) string {
	texts := make(map[string]string, len(item.Values))
	for path, value := range item.Values {
		texts[path] = value.Text
	}
	content, _ := json.Marshal([]any{item.Kind, texts}) // strings always marshal
	sum := sha256.Sum256(content)
	short := [sha256.Size / 2]byte(sum[:])
	l[short]++
	return fmt.Sprintf("import:%x:%d", short, l[short])
}
