package intake

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"regexp"
	"slices"

	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/sheet"
)

// table is a sheet together with its layout.
type table struct {
	Layout
	sheet  sheet.Sheet
	schema *field.Schema
	// types has each column's, and nil for one that is left out.
	types []field.Type
	// units is the row of units that holds for the record at hand, if there is one.
	units sheet.Row
}

func (r *Reader) table(f sheet.File, l Layout) (*table, error) {
	kind, err := r.Kind(l.Kind)
	if err != nil {
		return nil, err
	}
	sheets, err := sheet.Open(f)
	if err != nil {
		return nil, err
	}
	t := &table{Layout: l, sheet: sheets[l.Sheet], schema: kind.Describe().Schema}
	for _, c := range l.Columns {
		x, _ := t.schema.Field(c.Path)
		t.types = append(t.types, x.Type)
	}
	return t, nil
}

// records yields the rows that are records, and notes rows of units and totals in the layout.
func (t *table) records() iter.Seq2[sheet.Row, error] {
	return func(yield func(sheet.Row, error) bool) {
		// A row of nothing but amounts is a sum if it is the last, and else a record with gaps.
		var held sheet.Row
		started, headed := false, true
		for row, err := range t.sheet.Rows() {
			if err != nil {
				yield(row, err)
				return
			}
			if row.Number <= t.Header || t.repeatsHeadings(row) {
				headed = true
				continue
			}
			if held.Number != 0 && !yield(held, nil) {
				return
			}
			units := headed && t.looksLikeUnits(row)
			held, headed = sheet.Row{}, false
			switch labelled, amounts := t.looksLikeTotals(row); {
			case units:
				t.Units, t.units = row.Number, row
			case labelled:
				t.Totals = row.Number
			case amounts && started:
				held = row
			default:
				if started = true; !yield(row, nil) {
					return
				}
			}
		}
		t.Totals = max(t.Totals, held.Number)
	}
}

func (t *table) repeatsHeadings(row sheet.Row) bool {
	return slices.EqualFunc(row.Cells, t.Columns, func(cell sheet.Cell, c Column) bool { return field.Excerpt(cell.Text) == c.Heading })
}

var totalsLabel = regexp.MustCompile(`^(?i:(zwischen|gesamt|end|grand |sub)?(summen?|totals?|sum)|gesamt(ergebnis|betrag|menge)?|ergebnis|insgesamt|[Σ∑])(:|\s|$)`)

// looksLikeTotals reports whether a row has only numbers beside a word such as Summe, or only amounts.
func (t *table) looksLikeTotals(row sheet.Row) (labelled, amounts bool) {
	for i, cell := range row.Cells {
		var number field.Decimal
		isAmount := false
		if i < len(t.types) {
			number, isAmount = t.types[i].(field.Decimal)
		}
		switch {
		case cell.Text == "" || isAmount && cell.Type == sheet.Broken:
		case totalsLabel.MatchString(cell.Text) && !labelled:
			labelled = true
		case !isAmount && i < len(t.types) && t.types[i] != nil:
			return false, false
		default:
			if _, err := amount.Parse(number.Bare(cell.Text), amount.Comma); err != nil {
				return false, false
			}
		}
	}
	return labelled, true
}

// evidence is what a column's cells prove about how it writes numbers or dates.
type evidence[T comparable] struct {
	proven   T
	conflict bool
}

func (e *evidence[T]) add(proof T) {
	if none := *new(T); proof != none {
		e.conflict, e.proven = e.conflict || e.proven != none && e.proven != proof, proof
	}
}

func (e evidence[T]) verdict() (proven T) {
	if e.conflict {
		return proven
	}
	return e.proven
}

// Survey reads a table once, to count its records and learn how each column writes numbers and dates.
func (r *Reader) Survey(ctx context.Context, f sheet.File, l Layout) (Layout, error) {
	if l.XML {
		return l, nil
	}
	l.Columns, l.Records, l.Totals, l.Units = slices.Clone(l.Columns), 0, 0, 0
	t, err := r.table(f, l)
	if err != nil {
		return l, err
	}
	seen := make([]columnSurvey, len(t.Columns))
	for row, err := range t.records() {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return l, err
		}
		if t.Records++; t.Records > sheet.MaxRows {
			return l, sheet.TooManyRows()
		}
		for i, cell := range row.Cells[:min(len(row.Cells), len(seen))] {
			seen[i].add(cell, t.types[i])
		}
	}
	for i, s := range seen {
		c := &t.Columns[i]
		if c.Sample, c.Floats = field.Excerpt(s.sample), s.sample != "" && !s.notFloats; c.Chosen {
			continue
		}
		if c.Mark, c.Order, c.Doubtful = s.mark.verdict(), s.order.verdict(), ""; c.Mark == 0 && c.Order == civil.UnknownOrder {
			c.Doubtful = s.doubtful
		}
	}
	return t.Layout, nil
}

type columnSurvey struct {
	sample, doubtful string
	notFloats        bool
	mark             evidence[amount.Mark]
	order            evidence[civil.Order]
}

func (s *columnSurvey) add(cell sheet.Cell, of field.Type) {
	if s.sample == "" {
		s.sample = cell.Text
	}
	s.notFloats = s.notFloats || cell.Text != "" && !wholeFloat.MatchString(cell.Text)
	if cell.Type != sheet.Text || cell.Text == "" {
		return // a real number says nothing of how its neighbours were typed
	}
	var err error
	text := cell.Text
	switch t, isNumber := of.(field.Decimal); {
	case isNumber:
		mark := amount.MarkOf(t.Bare(cell.Text))
		if s.mark.add(mark); mark == 0 && s.doubtful == "" {
			_, err = amount.Parse(t.Bare(cell.Text), 0)
		}
	case isDate(of):
		text = withoutClock(text)
		if s.order.add(civil.OrderOf(text)); s.doubtful == "" {
			_, err = civil.Parse(text, civil.UnknownOrder)
		}
	}
	if errors.Is(err, amount.ErrAmbiguous) || errors.Is(err, civil.ErrAmbiguous) {
		s.doubtful = text
	}
}
