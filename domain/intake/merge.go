package intake

import (
	"context"
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/sheet"
)

// Merge returns a stored record as an item would leave it. A table changes the
// fields that it has columns for, and a whole record in XML replaces them all.
func (r *Reader) Merge(ctx context.Context, tenant int64, l Layout, item Item, stored field.Values) (field.Values, error) {
	kind, err := r.Kind(item.Kind)
	if err != nil {
		return nil, err
	}
	schema := kind.Describe().Schema
	kept, given := field.Values{}, item.Values.Clone()
	for path, value := range stored {
		if !l.covers(schema, item, path) {
			kept[path] = value
		} else if !l.XML && given[path].Text != value.Text && given[path].Text == sheet.Tidy(value.Text) {
			given[path] = value // a cell cannot tell the difference
		}
	}
	return r.Overlay(ctx, tenant, schema, stored, kept, given)
}

// Overlay returns what is kept of a stored record, with some values given anew.
// What came with a code, such as a partner's address, goes when that code is replaced.
func (r *Reader) Overlay(ctx context.Context, tenant int64, schema *field.Schema, stored, kept, given field.Values) (field.Values, error) {
	merged := kept.Clone()
	for path, value := range given {
		f, _ := schema.Field(path)
		code, isCode := f.Type.(field.Code)
		if was := stored.Get(path); !isCode || was == "" || was == value.Text {
			continue
		}
		found, err := r.Sources.Search(ctx, code.Source, field.Query{Tenant: tenant, Text: stored.Get(path), Path: path, Record: stored, Limit: 1})
		if err != nil {
			return nil, err
		}
		if len(found) > 0 && found[0].Exact {
			for filled := range found[0].Fill {
				delete(merged, field.Sibling(path, filled))
			}
		}
	}
	for path, value := range given {
		if old := stored[path]; old.Text == value.Text && old.Problem.IsZero() {
			value = old // a code keeps the name that it had
		}
		merged[path] = value
	}
	return merged, nil
}

// covers reports whether the item speaks for a field, if only by leaving it empty.
func (l Layout) covers(schema *field.Schema, item Item, path string) bool {
	_, _, pattern := field.SplitRow(path)
	switch {
	case item.Only != nil:
		return slices.Contains(item.Only, path)
	case l.XML:
		return true
	}
	column := l.ColumnOf(path)
	return column >= 0 && (l.Columns[column].Path == path || isPlainList(schema, pattern))
}
