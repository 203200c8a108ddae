package intake

import (
	"io"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/domain/sheet"
)

// Mark writes a user's own table again as XLSX, with its faulty cells coloured
// and explained in a first column. errorsAt is asked for each row, from the top.
func (r *Reader) Mark(out io.Writer, f sheet.File, l Layout, lang i18n.Lang, errorsAt func(line int) (rule.Findings, error)) error {
	t, err := r.table(f, l)
	if err != nil {
		return err
	}
	var w sheet.Writer
	from := 0
	for row, err := range t.sheet.Rows() {
		if err != nil {
			return err
		}
		if row.Number == l.Header {
			if first := row.Cells[0].Text; first == errorsHeading(i18n.DE) || first == errorsHeading(i18n.EN) {
				from = 1 // the table has been through here before
			}
			w = sheet.NewXLSX(out, t.sheet.Name, append([]string{errorsHeading(lang)}, textsOf(row)[from:]...)...)
		}
		if row.Number <= l.Header {
			continue
		}
		found, err := errorsAt(row.Number)
		if err != nil {
			return err
		}
		cells := append(row.Cells, make([]sheet.Cell, max(0, len(l.Columns)-len(row.Cells)))...) //nolint:gocritic // the row is ours
		var notes []string
		for _, finding := range found {
			note := finding.Message.In(lang)
			if column := l.ColumnOf(finding.Field); column >= 0 {
				cells[column].Marked, note = true, l.Columns[column].Heading+": "+note
			} else if finding.Field != "" {
				note = t.schema.Label(finding.Field).In(lang) + ": " + note
			}
			notes = append(notes, note)
		}
		explanation := sheet.Cell{Text: strings.Join(notes, " \n"), Marked: len(notes) > 0}
		if err := w.Write(append([]sheet.Cell{explanation}, cells[from:]...)...); err != nil {
			return err
		}
	}
	return w.Close()
}

func errorsHeading(l i18n.Lang) string {
	return i18n.T("Fehler in dieser Zeile und was zu tun ist", "Errors in this row and what to do").In(l) + infoMark
}
