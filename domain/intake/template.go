package intake

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
)

// The built-in number formats of XLSX.
const (
	generalFormat = 0
	dateFormat    = 14
	textFormat    = 49
)

// template is a workbook in the making. It gathers excelize's errors.
type template struct {
	*excelize.File
	lang               i18n.Lang
	data, help, choice string // the sheets
	err                error
}

func (t *template) do(err error) { t.err = errors.Join(t.err, err) }

func (t *template) style(s excelize.Style) int {
	id, err := t.NewStyle(&s)
	t.do(err)
	return id
}

// Template writes an empty workbook for a kind: a column for each field, with
// explanations, drop-down lists, and formats that keep numbers from being cut.
func (r *Reader) Template(ctx context.Context, out io.Writer, d report.Description, tenant int64, lang i18n.Lang) error {
	t := &template{
		File: excelize.NewFile(), lang: lang,
		data: d.Plural.In(lang), help: i18n.T("Erklärungen", "Explanations").In(lang), choice: i18n.T("Listen", "Lists").In(lang),
	}
	defer t.Close()
	t.do(t.SetSheetName(t.GetSheetName(0), t.data))
	for _, name := range []string{t.help, t.choice} {
		_, err := t.NewSheet(name)
		t.do(err)
	}
	t.do(t.SetSheetVisible(t.choice, false))
	t.do(t.SetPanes(t.data, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	t.do(t.SetColWidth(t.help, "A", "A", 45))
	t.do(t.SetColWidth(t.help, "B", "B", 140))
	t.do(t.SetCellStr(t.help, "A1", i18n.T(
		"Eine Zeile je Eintrag. Farbige Spalten sind Pflicht; andere dürfen Sie löschen, und alle umstellen.",
		"One row for each record. Coloured columns are required; you may delete the others, and reorder all.").In(lang)))
	for i, c := range templateColumns(d.Schema) {
		options, err := r.options(ctx, c.Field, tenant, lang)
		if err != nil {
			return err
		}
		t.column(i, c, options)
	}
	if t.err != nil {
		return t.err
	}
	return t.Write(out)
}

type templateColumn struct {
	field.Field
	repeats bool
}

// templateColumns returns each field once: the required and the usual before the rare.
func templateColumns(schema *field.Schema) []templateColumn {
	var usual, rare []templateColumn
	for _, s := range schema.Sections {
		for _, f := range s.Row(1) {
			// A field that the form tucks away is filled in by the portal, or rarely needed.
			f.Required = f.Required && !f.More && !s.Rare && f.When.Path == "" && s.When.Path == ""
			if c := (templateColumn{f, s.List != ""}); f.More || s.Rare {
				rare = append(rare, c)
			} else {
				usual = append(usual, c)
			}
		}
	}
	return append(usual, rare...)
}

func (r *Reader) options(ctx context.Context, f field.Field, tenant int64, lang i18n.Lang) (labels []string, err error) {
	const longestList = 5000
	var fixed field.Enum
	switch t := f.Type.(type) {
	case field.Enum:
		fixed = t
	case field.Flag:
		fixed = t.Options()
	case field.Code:
		var choices []field.Choice
		choices, err = r.Sources.Search(ctx, t.Source, field.Query{Tenant: tenant, Path: f.Path, Limit: longestList})
		for _, c := range choices {
			labels = append(labels, c.Label)
		}
	}
	for _, o := range fixed {
		labels = append(labels, o.Label.In(lang))
	}
	return labels, err
}

func (t *template) column(i int, c templateColumn, options []string) {
	name, heading, explanation := sheet.ColumnName(i), c.Label.In(t.lang), c.explain(t.lang)
	format := textFormat
	switch c.Type.(type) {
	case field.Date:
		format = dateFormat
	case field.Decimal:
		format = generalFormat
	}
	head := excelize.Style{Font: &excelize.Font{Bold: true}}
	if c.Required {
		head.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDEBF7"}}
	}
	t.do(t.SetColStyle(t.data, name, t.style(excelize.Style{NumFmt: format})))
	t.do(t.SetColWidth(t.data, name, name, float64(max(18, len(heading)+3))))
	t.do(t.SetCellStr(t.data, name+"1", heading))
	t.do(t.SetCellStyle(t.data, name+"1", name+"1", t.style(head)))

	line := sheet.CellName(0, i+3)
	t.do(t.SetSheetRow(t.help, line, &[]string{heading, explanation}))
	t.do(t.SetCellStyle(t.help, line, line, t.style(head)))

	// A list only proposes, since a number or another spelling is read just as well.
	const longestPrompt = 250
	help := excelize.NewDataValidation(true)
	help.SetSqref(fmt.Sprintf("%s2:%[1]s%d", name, sheet.MaxRows+1))
	prompt := []rune(explanation)
	help.SetInput("", string(prompt[:min(len(prompt), longestPrompt)]))
	if len(options) > 0 {
		t.do(t.SetSheetCol(t.choice, name+"1", &options))
		help.SetSqrefDropList(fmt.Sprintf("%s!$%s$1:$%[2]s$%d", t.choice, name, len(options)))
	}
	t.do(t.AddDataValidation(t.data, help))
}

func (c templateColumn) explain(l i18n.Lang) string {
	var parts []i18n.Text
	if c.Required {
		parts = append(parts, i18n.T("Pflicht.", "Required."))
	}
	switch t := c.Type.(type) {
	case field.Date:
		parts = append(parts, i18n.T("Ein Datum, etwa 05.03.2026.", "A date, such as 2026-03-05."))
	case field.Decimal:
		parts = append(parts, i18n.T("Eine Zahl mit höchstens %d Nachkommastellen.", "A number with at most %d decimals.").With(t.Scale))
	case field.Digits:
		parts = append(parts, i18n.T("%d Ziffern.", "%d digits.").With(t.Length))
	case field.Text:
		parts = append(parts, i18n.T("Höchstens %d Zeichen.", "At most %d characters.").With(t.Max))
	case field.Flag:
		parts = append(parts, i18n.T("Ja oder nein.", "Yes or no."))
	case field.Enum:
		parts = append(parts, i18n.T("Ein Eintrag der Auswahlliste.", "An entry of the drop-down list."))
	case field.Code:
		parts = append(parts, i18n.T("Ein Eintrag der Auswahlliste oder seine Nummer.", "An entry of the drop-down list, or its number."))
	default:
		parts = append(parts, i18n.T("Wie im Formular.", "As in the form."))
	}
	if parts = append(parts, c.Hint); c.repeats {
		parts = append(parts, i18n.T("Für weitere ergänzen Sie Spalten wie „%s 2“.", "For more, add columns such as “%s 2”.").With(c.Label))
	}
	var text []string
	for _, part := range parts {
		text = append(text, part.In(l))
	}
	return strings.Join(strings.Fields(strings.Join(text, " ")), " ")
}
