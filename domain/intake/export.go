package intake

import (
	"context"
	"iter"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
)

// Export is a list of records as a table that imports again unchanged.
type Export struct {
	Schema  *field.Schema
	Sources field.Sources
	Tenant  int64
	Lang    i18n.Lang
	// Records is read twice, first to learn which columns are needed.
	Records iter.Seq2[report.Record, error]

	// Count is how many records Plan found.
	Count   int
	columns []exportColumn
	// readable says whether the name of a code from a drop-down list leads back to it.
	readable map[[2]string]bool
}

type exportColumn struct {
	heading string
	cell    func(context.Context, report.Record) (sheet.Cell, error)
}

// Plan chooses the columns: the form's usual fields, and every other that a record uses.
func (e *Export) Plan() error {
	used, named, stated := field.Values{}, map[string]bool{}, false
	for r, err := range e.Records {
		if err != nil {
			return err
		}
		e.Count++
		stated = stated || r.State != ""
		for path, value := range r.Values() {
			used[path], named[path] = value, named[path] || value.Label != ""
		}
	}
	e.readable = map[[2]string]bool{}
	for section, f := range e.Schema.Fields(used) {
		if !used.Has(f.Path) && (f.More || section.Rare) {
			continue
		}
		e.columns = append(e.columns, exportColumn{f.Label.In(e.Lang), func(ctx context.Context, r report.Record) (sheet.Cell, error) {
			return e.cell(ctx, f, r.Values()[f.Path])
		}})
		if code, _ := f.Type.(field.Code); named[f.Path] && !code.Few {
			e.inform(f.Label, func(r report.Record) string { return r.Values()[f.Path].Label })
		}
	}
	if stated {
		e.inform(i18n.T("Stand", "State"), func(r report.Record) string { return r.State.Label().In(e.Lang) })
	}
	return nil
}

// inform adds a column that is for reading only.
func (e *Export) inform(heading i18n.Text, text func(report.Record) string) {
	e.columns = append(e.columns, exportColumn{heading.In(e.Lang) + infoMark, func(_ context.Context, r report.Record) (sheet.Cell, error) {
		return sheet.Cell{Text: text(r)}, nil
	}})
}

func (e *Export) cell(ctx context.Context, f field.Field, v field.Value) (sheet.Cell, error) {
	if v.Text == "" || !v.Problem.IsZero() {
		return sheet.Cell{Text: v.Text}, nil
	}
	if isDate(f.Type) {
		return sheet.Cell{Text: v.Text, Type: sheet.Date}, nil
	}
	switch t := f.Type.(type) {
	case field.Decimal:
		return sheet.Cell{Text: v.Text, Type: sheet.Number}, nil
	case field.Enum, field.Flag:
		return sheet.Cell{Text: f.Show(v, e.Lang)}, nil
	case field.Code:
		if !t.Few || v.Label == "" {
			break
		}
		key := [2]string{v.Text, v.Label}
		if _, known := e.readable[key]; !known {
			found, err := e.Sources.Search(ctx, t.Source, field.Query{Tenant: e.Tenant, Text: v.Label, Path: f.Path, Limit: 2})
			if err != nil {
				return sheet.Cell{}, err
			}
			e.readable[key] = len(found) > 0 && found[0].Exact && found[0].Code == v.Text && (len(found) == 1 || !found[1].Exact)
		}
		if e.readable[key] {
			return sheet.Cell{Text: v.Label}, nil
		}
	}
	return sheet.Cell{Text: v.Text}, nil
}

// Headings returns those of the columns that Plan chose.
func (e *Export) Headings() []string {
	headings := make([]string, len(e.columns))
	for i, c := range e.columns {
		headings[i] = c.heading
	}
	return headings
}

// Write streams the records, and closes w.
func (e *Export) Write(ctx context.Context, w sheet.Writer) error {
	cells := make([]sheet.Cell, len(e.columns))
	for r, err := range e.Records {
		for i := 0; i < len(cells) && err == nil; i++ {
			cells[i], err = e.columns[i].cell(ctx, r)
		}
		if err != nil {
			return err
		}
		if err := w.Write(cells...); err != nil {
			return err
		}
	}
	return w.Close()
}
