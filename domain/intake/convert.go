package intake

import (
	"context"
	"errors"
	"maps"
	"slices"

	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
	"meldeportal/domain/soap"
)

// Convert packs the records of a file that Check has passed into the authority's
// upload files. What does not fit the authority's schema is added to the result.
func (r *Reader) Convert(ctx context.Context, f sheet.File, result *Result, today civil.Date,
	packers func(service string) (report.Packer, bool), each func(file []byte) error,
) error {
	c := conversion{result: result, each: each, lines: []int{0}}
	_, err := r.readOffline(ctx, f, result.Layout, today, func(kind report.Kind, item Item, s report.Subject) error {
		d := kind.Describe()
		var ok bool
		if c.packer, ok = packers(d.Service); !ok {
			return fault.New(fault.Invalid, i18n.T("%s werden keiner Behörde gemeldet.", "%s are not reported to an authority.").With(d.Plural))
		}
		index, err := kind.Index(ctx, s)
		if err != nil {
			return err
		}
		revision := report.Revision{Number: 1, Values: s.Values, Deletion: item.Deletion}
		packed := report.Item{Record: report.Record{ID: int64(item.Position), Kind: item.Kind, Index: index, Latest: revision}, Revision: revision}
		if item.Only != nil {
			return fault.New(fault.Invalid, i18n.T("Zeile %d ändert nur einen Teil eines Eintrags, und der Rest fehlt hier. Bitte importieren Sie die Datei.",
				"Line %d changes only a part of a record, and the rest is not at hand. Please import the file.").With(item.Line))
		}
		if item.amends() {
			packed.Reported = field.Values{} // the authority holds something, though not here
		}
		c.items, c.lines = append(c.items, packed), append(c.lines, item.Line)
		if len(c.items) < c.packer.Capacity() {
			return nil
		}
		return c.flush(ctx, r)
	})
	if err != nil {
		return err
	}
	return c.flush(ctx, r)
}

type conversion struct {
	result *Result
	each   func([]byte) error
	packer report.Packer
	items  []report.Item
	lines  []int // by the record's position
}

func (c *conversion) flush(ctx context.Context, r *Reader) error {
	items := c.items
	if c.items = nil; len(items) == 0 {
		return nil
	}
	parcels, err := c.packer.Pack(ctx, report.Batch{Items: items})
	if crowded, ok := errors.AsType[soap.Crowded](err); ok && crowded.Most > 0 && crowded.Most < len(items) {
		for c.items = range slices.Chunk(items, crowded.Most) {
			if err := c.flush(ctx, r); err != nil {
				return err
			}
		}
		return nil
	}
	if misfit, ok := errors.AsType[soap.Misfit](err); ok {
		for _, id := range slices.Sorted(maps.Keys(misfit)) {
			of := max(0, slices.IndexFunc(items, func(item report.Item) bool { return item.Record.ID == id }))
			kind, err := r.Kind(items[of].Record.Kind)
			if err != nil {
				return err
			}
			c.result.add(kind.Describe(), Item{Position: int(id), Line: c.lines[id]}, misfit[id]...)
		}
		// Packing stops at the first message that does not fit, and the others may have faults too.
		if c.items = slices.DeleteFunc(slices.Clone(items), func(item report.Item) bool { return misfit[item.Record.ID] != nil }); len(c.items) == len(items) {
			c.items = nil
		}
		return c.flush(ctx, r)
	} else if err != nil {
		return err
	}
	packed := 0
	for _, p := range parcels {
		packed += len(p.Items)
		if err := c.each(soap.File(p.Body)); err != nil {
			return err
		}
	}
	if packed < len(items) {
		return fault.New(fault.Invalid, i18n.T("%d Einträge lassen sich ohne die gespeicherten Daten nicht verpacken. Bitte importieren Sie die Datei.",
			"%d records cannot be packed without the stored data. Please import the file.").With(len(items)-packed))
	}
	return nil
}
