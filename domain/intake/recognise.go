package intake

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
	"meldeportal/domain/soap"
)

const (
	// titleRows is how far down the headings are looked for.
	titleRows = 30
	// enoughHeadings is how many fields a row must name to tell a table's kind.
	enoughHeadings = 2
)

// Hints is what a user has said about tables.
type Hints struct {
	// Kind, if set, is what a table holds, whatever its headings say.
	Kind string
	// Remembered has the path for a heading, by kind and HeadingKey. An empty path leaves the column out.
	Remembered map[string]map[string]string
}

// Recognise tells from the start of a file what it holds. An error means that it is unreadable.
func (r *Reader) Recognise(f sheet.File, hints Hints) (Layout, error) {
	if f.Size() > sheet.MaxBytes {
		return Layout{}, sheet.TooLarge()
	}
	if isXML(f) {
		_, format, _, err := r.openXML(f)
		return Layout{Area: format.Name, XML: true}, err
	}
	sheets, err := sheet.Open(f)
	if err != nil {
		return Layout{}, err
	}
	found := make([]candidate, len(sheets))
	best := 0
	for i, s := range sheets {
		if found[i], err = r.headerOf(s, hints); err != nil {
			return Layout{}, err
		}
		if found[i].Sheet = i; found[i].beats(found[best]) {
			best = i
		}
	}
	if found[best].Header == 0 || found[best].matched < enoughHeadings && hints.Kind == "" {
		return Layout{}, fault.At("kind", i18n.T(
			"Die Datei hat keine Zeile mit bekannten Spaltenüberschriften. Verwenden Sie die Überschriften der Vorlage, oder geben Sie beim Hochladen an, was sie enthält.",
			"The file has no row of known column headings. Use the template's headings, or say what it holds when you upload it."))
	}
	layout := found[best].Layout
	for i, other := range found {
		if i != best && other.filled && other.matched > enoughHeadings {
			layout.OtherSheets = append(layout.OtherSheets, sheets[i].Name)
		}
	}
	return layout, nil
}

// candidate is a row that may be the headings.
type candidate struct {
	Layout
	matched int
	// filled is set if any row follows.
	filled bool
}

// beats prefers known headings, and where there are none the widest row.
func (c candidate) beats(other candidate) bool {
	if max(c.matched, other.matched) < enoughHeadings {
		return len(c.Columns) > len(other.Columns)
	}
	return c.matched > other.matched
}

func (r *Reader) headerOf(s sheet.Sheet, hints Hints) (best candidate, err error) {
	var rows []sheet.Row
	for row, err := range s.Rows() {
		if err != nil {
			return best, err
		}
		if rows = append(rows, row); len(rows) > titleRows {
			break
		}
	}
	for _, kind := range r.Kinds {
		d := kind.Describe()
		if hints.Kind != "" && hints.Kind != d.Name {
			continue
		}
		known := headingsOf(d.Schema)
		for i, row := range rows {
			c := candidate{Layout: Layout{Area: d.Area, Kind: d.Name, Header: row.Number}, filled: i+1 < len(rows)}
			if c.Columns, c.matched = known.columns(textsOf(row), hints.Remembered[d.Name]); c.beats(best) {
				best = c
			}
		}
	}
	return best, nil
}

func textsOf(row sheet.Row) []string {
	texts := make([]string, len(row.Cells))
	for i, c := range row.Cells {
		texts[i] = c.Text
	}
	return texts
}

// isXML reports whether a file begins as XML does.
func isXML(f sheet.File) bool {
	head, _ := io.ReadAll(io.LimitReader(sheet.Unicode(f), 1024)) // a failure shows again when the file is read
	return bytes.HasPrefix(bytes.TrimSpace(head), []byte("<"))
}

// seekXML skips any envelope up to the first element with one of some names.
func seekXML(f sheet.File, roots ...string) (*soap.Reader, *soap.Node, error) {
	const mostWrappers = 200
	reader := soap.NewReader(io.NewSectionReader(f, 0, f.Size()))
	for range mostWrappers {
		n, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil || slices.Contains(roots, n.Name) {
			return reader, n, err
		}
	}
	return nil, nil, fault.New(fault.Invalid, i18n.T(
		"Die Datei ist XML, aber keine Meldung in einem bekannten Format.",
		"The file is XML, but not a report in a known format."))
}

func (r *Reader) openXML(f sheet.File) (*soap.Reader, report.Format, *soap.Node, error) {
	var roots []string
	byRoot := map[string]report.Format{}
	for _, format := range r.Formats {
		for _, root := range format.Roots {
			roots, byRoot[root] = append(roots, root), format
		}
	}
	reader, root, err := seekXML(f, roots...)
	if err != nil {
		return nil, report.Format{}, nil, err
	}
	return reader, byRoot[root.Name], root, nil
}
