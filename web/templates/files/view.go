// Package files has the templates for imports and exports.
package files

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/web/templates/ui"
)

// Title is the name of the page for imports.
func Title() i18n.Text { return i18n.T("Importe", "Imports") }

// ListView is the form for an upload, and the imports so far.
type ListView struct {
	Kinds   []report.Description
	Imports []imports.Import
	Pages   ui.Pages
}

// View is one import.
type View struct {
	imports.Import
	Kinds      []report.Description
	MasterData bool

	Delivery   imports.Delivery
	Connection connection.Connection
	Filter     imports.RowQuery
	Rows       []imports.Row
	Pages      ui.Pages
}

// Kind returns the kind of a name. One that the tenant no longer uses has no fields.
func (v View) Kind(name string) report.Description {
	if i := slices.IndexFunc(v.Kinds, func(d report.Description) bool { return d.Name == name }); i >= 0 {
		return v.Kinds[i]
	}
	return report.Description{Schema: field.NewSchema()}
}

// Reported returns a kind of record that the file holds, and nothing for master data.
func (v View) Reported() report.Description {
	for _, d := range v.Kinds {
		if d.Area == v.Layout.Area && (v.Layout.XML || d.Name == v.Layout.Kind) && d.Service != "" {
			return d
		}
	}
	return report.Description{}
}

// Markable reports whether there is a table with errors to download.
func (v View) Markable() bool {
	return !v.Layout.XML && !v.Purged && !v.State.Working() && v.Tally.Outcomes[imports.Faulty] > 0
}

func (v View) url(ctx context.Context, parts ...any) string {
	return ui.URL(ctx, append([]any{"imports", v.ID}, parts...)...)
}

func (v View) filtered(ctx context.Context, name, value string) string {
	return v.url(ctx) + "?" + url.Values{name: {value}}.Encode() + "#rows"
}

// holds says what a file holds.
func holds(ctx context.Context, kinds []report.Description, l intake.Layout) string {
	var names []string
	for _, d := range kinds {
		if d.Name == l.Kind || l.XML && d.Area == l.Area && d.Service != "" {
			names = append(names, ui.Say(ctx, d.Plural))
		}
	}
	return strings.Join(names, ", ")
}

func stateTone(s imports.State) ui.Tone {
	if s.Working() {
		return ui.Info
	}
	return map[imports.State]ui.Tone{imports.Mapping: ui.Warn, imports.Preview: ui.Warn, imports.Done: ui.Good, imports.Failed: ui.Bad}[s]
}

func outcomeTone(o imports.Outcome) ui.Tone {
	return map[imports.Outcome]ui.Tone{imports.New: ui.Good, imports.Changed: ui.Info, imports.Faulty: ui.Bad}[o]
}

// reading is one way to read a doubtful cell.
type reading struct {
	notation, result string
	chosen           bool
}

// readings returns the two things that a column's doubtful cell can mean, and nothing if it has none.
func readings(ctx context.Context, schema *field.Schema, c intake.Column) []reading {
	f, ok := schema.Field(c.Path)
	if c.Doubtful == "" || !ok {
		return nil
	}
	if number, ok := f.Type.(field.Decimal); ok {
		as := func(notation string, mark amount.Mark) reading {
			value, _ := amount.Parse(number.Bare(c.Doubtful), mark)
			// Without grouping, and with a further zero, the answer is not as ambiguous as the question.
			text := ui.T(ctx, "%s (Tausender)", "%s (thousands)", value.String()+"\u00a0"+number.Unit)
			if strings.ContainsRune(c.Doubtful, rune(mark)) {
				text = ui.T(ctx, "%s (Nachkommastellen)", "%s (decimals)", amount.Format(value, 4, i18n.From(ctx))+"\u00a0"+number.Unit)
			}
			return reading{notation, text, c.Chosen && c.Mark == mark}
		}
		return []reading{as("comma", amount.Comma), as("point", amount.Point)}
	}
	day, _ := civil.Parse(c.Doubtful, civil.DayFirst)
	month, _ := civil.Parse(c.Doubtful, civil.MonthFirst)
	return []reading{
		{"day", ui.T(ctx, "%s (Tag zuerst)", "%s (day first)", day), c.Chosen && c.Order == civil.DayFirst},
		{"month", ui.T(ctx, "%s (Monat zuerst)", "%s (month first)", month), c.Chosen && c.Order == civil.MonthFirst},
	}
}

func (v View) changes(ctx context.Context, row imports.Row) string {
	labels := make([]string, len(row.Changes))
	for i, path := range row.Changes {
		labels[i] = ui.Say(ctx, v.Kind(row.Kind).Schema.Label(path))
	}
	return strings.Join(labels, ", ")
}

// where names a field, and its cell if it has one.
func (v View) where(ctx context.Context, kind string, line int, path string) string {
	label := ui.Say(ctx, v.Kind(kind).Schema.Label(path))
	switch cell := v.Layout.Cell(line, path); {
	case cell != "":
		return ui.T(ctx, "%s, Zelle %s: ", "%s, cell %s: ", label, cell)
	case path != "":
		return label + ": "
	}
	return ""
}
