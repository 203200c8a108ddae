// Package intake reads the files that people bring, as tables or as an
// authority's XML, and writes the tables that they take away.
//
// It goes by each kind's field.Schema alone, and knows no kind by name.
package intake

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/sheet"
)

// Reader reads files of the kinds and formats that it is given.
type Reader struct {
	// Kinds has parents before their children. A kind without a Service is master data.
	Kinds []report.Kind
	// Formats are named after the Area of their kinds.
	Formats []report.Format
	Sources field.Sources
}

// Kind returns the kind of a name.
func (r *Reader) Kind(name string) (report.Kind, error) {
	i := slices.IndexFunc(r.Kinds, func(k report.Kind) bool { return k.Describe().Name == name })
	if i < 0 {
		return nil, fault.Missing()
	}
	return r.Kinds[i], nil
}

// Layout is how a file is to be read.
type Layout struct {
	Area string
	// XML is set for an authority's file. All that follows is about tables.
	XML  bool
	Kind string
	// Sheet counts from 0, and Header is the number of the row with the headings.
	Sheet, Header int
	Columns       []Column
	// OtherSheets names further sheets that seem to hold records.
	OtherSheets []string

	// Records is how many rows are records, and Totals the last row that was left out as a sum.
	Records, Totals int
	// Units is the last row that was left out as one of units.
	Units int
}

// Column is one column of a table.
type Column struct {
	Heading string
	// Path is the column's field, or empty if the column is left out.
	Path string
	// Unknown is set until someone has said what the column is.
	Unknown bool
	// Sample is its first cell with content.
	Sample string
	// Mark and Order are what its cells prove, or what the user said if Chosen.
	Mark   amount.Mark
	Order  civil.Order
	Chosen bool
	// Floats is set if a program took the column's ids for quantities, and wrote every one as 901.0.
	Floats bool
	// Doubtful is a cell that can be read in two ways, where the others prove nothing.
	Doubtful string
}

// Open reports whether the column has content that would be lost without anyone having said so.
func (c Column) Open() bool { return c.Unknown && c.Sample != "" }

// ColumnOf returns the column of a field, or -1. A list's further rows may stand in the cell of its first.
func (l Layout) ColumnOf(path string) int {
	_, _, pattern := field.SplitRow(path)
	for _, wanted := range []string{path, field.Row(pattern, 1)} {
		found := -1
		for i, c := range l.Columns {
			if c.Path == wanted && path != "" && (found < 0 || l.Columns[found].Sample == "" && c.Sample != "") {
				found = i
			}
		}
		if found >= 0 {
			return found
		}
	}
	return -1
}

// Cell returns the address of a field in a row, and "" if it has no column.
func (l Layout) Cell(line int, path string) string {
	if column := l.ColumnOf(path); column >= 0 {
		return sheet.CellName(column, line)
	}
	return ""
}

// Place names where in the file a field of the record at a line stands.
func (l Layout) Place(line int, path string) i18n.Text {
	if cell := l.Cell(line, path); cell != "" {
		return i18n.T("Zelle %s", "Cell %s").With(cell)
	}
	if l.XML {
		return i18n.T("Zeile %d", "Line %d").With(line)
	}
	return i18n.T("Zeile %d", "Row %d").With(line)
}

// Item is one record of a file.
type Item struct {
	// Position counts the records from 1, and Line is the table's row or the XML's line.
	Position, Line int
	Kind           string
	Values         field.Values
	// Deletion and Correction are those of a report.Entry.
	Deletion, Correction bool `json:",omitzero"`
	// Only, if set, has the fields that a partial change speaks for.
	Only []string `json:",omitzero"`
	// Flaws are about the file's form, and not the record's content.
	Flaws rule.Findings `json:",omitzero"`
}

// amends reports whether the file says that the receiver holds the record already.
func (item Item) amends() bool { return item.Deletion || item.Correction || item.Only != nil }

// isDate reports whether a field takes dates, if not only those.
func isDate(t field.Type) bool {
	_, also := t.(interface{ IsDate() })
	return also || t == field.Date{}
}

// Rules are the rules about files, under the name of one area.
type Rules struct{ Column, Sheet, Stray, Clash, Overlong, Empty, Duplicate, Locked, Forbidden, NotSent rule.Rule }

// RulesOf returns an area's rules about files.
func RulesOf(area string) Rules {
	named := func(name string, severity rule.Severity, summary string) rule.Rule {
		return rule.Rule{ID: strings.ToUpper(area) + "-" + name, Severity: severity, Summary: summary}
	}
	return Rules{
		Column:    named("unknown-column", rule.Warning, "A table has a column with content that belongs to no field, and is left out."),
		Sheet:     named("other-sheet", rule.Warning, "A workbook has records on a further sheet, which is not read."),
		Stray:     named("stray-cell", rule.Error, "A row has content beyond the last heading, so its cells may have shifted."),
		Clash:     named("two-values", rule.Error, "Two columns of one field differ in a row."),
		Overlong:  named("too-many", rule.Error, "A record has more entries in a list than are allowed."),
		Empty:     named("no-rows", rule.Error, "A table has headings and no records."),
		Duplicate: named("twice", rule.Error, "Two rows of master data are about the same entry."),
		Locked:    named("locked", rule.Error, "An import cannot change the record in its present state."),
		Forbidden: named("forbidden", rule.Error, "The user may not change the record."),
		NotSent:   named("not-sent", rule.Error, "An imported record was saved, and could not be submitted."),
	}
}

// All lists the rules, for the rule catalogue.
func (r Rules) All() []rule.Rule {
	return []rule.Rule{r.Column, r.Sheet, r.Stray, r.Clash, r.Overlong, r.Empty, r.Duplicate, r.Locked, r.Forbidden, r.NotSent}
}

// Twice returns the finding for a record whose key stands at another line too.
func (r *Reader) Twice(d report.Description, l Layout, otherLine int) rule.Finding {
	var own rule.Rule
	if format, ok := r.format(d.Area); ok && d.Service != "" {
		own = cmp.Or(format.Duplicates[d.Name], format.Duplicate)
	}
	return cmp.Or(own, RulesOf(d.Area).Duplicate).At("", i18n.T(
		"%s hat dieselbe Nummer. Jede darf nur einmal in der Datei stehen.",
		"%s has the same number. Each may stand in the file only once.").With(l.Place(otherLine, "")))
}

func (r *Reader) format(area string) (report.Format, bool) {
	i := slices.IndexFunc(r.Formats, func(f report.Format) bool { return f.Name == area })
	if i < 0 {
		return report.Format{}, false
	}
	return r.Formats[i], true
}
