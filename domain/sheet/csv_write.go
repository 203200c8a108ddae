package sheet

import (
	"encoding/csv"
	"io"
	"strings"

	"meldeportal/domain/amount"
	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
)

// The media types of the files.
const (
	CSVType  = "text/csv; charset=utf-8"
	XLSXType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
)

// Writer streams a table. No cell that it writes can become a formula, and Open reads every cell back.
type Writer interface {
	Write(cells ...Cell) error
	// Close finishes the file, and leaves the underlying writer open.
	Close() error
}

type csvWriter struct {
	out *csv.Writer
	err error
}

// NewCSV starts a table as German Excel opens it: UTF-8 with a byte-order
// mark, semicolons, decimal commas and the day first.
func NewCSV(w io.Writer, headings ...string) Writer {
	c := &csvWriter{out: csv.NewWriter(w)}
	c.out.Comma, c.out.UseCRLF = ';', true
	_, c.err = io.WriteString(w, "\ufeff")
	c.err = c.Write(Texts(headings...)...)
	return c
}

func (c *csvWriter) Write(cells ...Cell) error {
	if c.err != nil {
		return c.err
	}
	texts := make([]string, len(cells))
	for i, cell := range cells {
		switch texts[i] = cell.Text; {
		case cell.Type == Number && plainNumber.MatchString(cell.Text):
			// A further zero keeps 1,234 from being read as thousands.
			if texts[i] = strings.Replace(cell.Text, ".", ",", 1); texts[i] != cell.Text && amount.MarkOf(texts[i]) == 0 {
				texts[i] += "0"
			}
		case cell.Type == Date && isoMoment.MatchString(cell.Text):
			day, clock, _ := strings.Cut(cell.Text, " ")
			texts[i] = strings.TrimSpace(civil.Date(day).In(i18n.DE) + " " + clock)
		case startsFormula(cell.Text):
			texts[i] = "'" + cell.Text
		}
	}
	return c.out.Write(texts)
}

func (c *csvWriter) Close() error {
	if c.out.Flush(); c.err != nil {
		return c.err
	}
	return c.out.Error()
}

// startsFormula reports whether text needs an apostrophe before it. Looking
// past the apostrophes that it has lets the reader take exactly one off again.
func startsFormula(text string) bool {
	text = strings.TrimLeft(text, "' \t\r\n")
	return text != "" && strings.ContainsRune("=+-@", rune(text[0]))
}
