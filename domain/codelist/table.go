package codelist

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
	"meldeportal/domain/sheet"
	"meldeportal/domain/soap"
)

// The limits of a list. The EDM's largest has some tens of thousands of rows.
const (
	maxColumns = 200
	maxCells   = 3_000_000
)

// Table is a list as it was delivered: all its columns, and its rows in their order (3.3).
type Table struct {
	Title   string   `json:"title,omitempty"`
	Version string   `json:"version,omitempty"`
	URI     string   `json:"uri,omitempty"`
	Columns []Column `json:"columns"`
	// Key has the positions of the columns that tell rows apart. A list may have none (3.2).
	Key      []int      `json:"key,omitempty"`
	Relation bool       `json:"relation,omitempty"`
	Rows     [][]string `json:"rows"`

	// flaws are what the reader had to skip.
	flaws []Finding
}

// Column is one attribute of a list.
type Column struct {
	// ID stays the same when columns change places: it is the CanonicalUri
	// (5.3.2.1), or where a file has none, the folded name.
	ID       string `json:"id"`
	Name     string `json:"name"`
	Lang     string `json:"lang,omitempty"`
	Required bool   `json:"required,omitempty"`
}

var edmURI = regexp.MustCompile(`^edm:codelist:(\d{4})$`)

// Number returns the EDM's number for the list, or "".
func (t *Table) Number() string {
	if m := edmURI.FindStringSubmatch(t.URI); m != nil {
		return m[1]
	}
	return ""
}

// ReadingOrder returns the positions of the columns that have any content: first those that name an entry, then the others.
func (t *Table) ReadingOrder(b Binding) []int {
	var order []int
	add := func(column int) {
		if column >= 0 && !slices.Contains(order, column) && slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != "" }) {
			order = append(order, column)
		}
	}
	for _, role := range []Role{RoleKey, RoleSuffix, RoleName, RoleDetail, RoleCode} {
		if b[role] != "" {
			add(t.Position(b[role]))
		}
	}
	for column := range t.Columns {
		add(column)
	}
	return order
}

// Position returns where a column stands, or -1.
func (t *Table) Position(id string) int {
	for i, c := range t.Columns {
		if c.ID == id {
			return i
		}
	}
	return -1
}

func (t *Table) addColumn(c Column) error {
	if len(t.Columns) == maxColumns {
		return fault.New(fault.TooLarge, i18n.T("Die Liste hat mehr als %d Spalten.", "The list has more than %d columns.").With(maxColumns))
	}
	if c.ID == "" || t.Position(c.ID) >= 0 {
		c.ID = fmt.Sprint(c.ID, "#", len(t.Columns)+1)
	}
	t.Columns = append(t.Columns, c)
	return nil
}

// addRow returns a new, empty row.
func (t *Table) addRow() ([]string, error) {
	if (len(t.Rows)+1)*max(1, len(t.Columns)) > maxCells {
		return nil, fault.New(fault.TooLarge, i18n.T("Die Liste hat mehr als drei Millionen Zellen.", "The list has more than three million cells."))
	}
	row := make([]string, len(t.Columns))
	t.Rows = append(t.Rows, row)
	return row, nil
}

// Read reads a file as genericode, bare or in a SOAP envelope, or as CSV or XLSX.
func Read(content []byte) (*Table, error) {
	// The cut set is white space and the bytes of every byte-order mark.
	if start := bytes.TrimLeft(content, " \t\r\n\x00\ufeff\xff\xfe"); !bytes.HasPrefix(start, []byte("<")) {
		return readSheet(content)
	}
	reader := soap.NewReader(bytes.NewReader(content))
	if err := seekRoot(reader); err != nil {
		return nil, err
	}
	return ReadGenericode(reader)
}

// readSheet takes the first row of the first sheet for the headings.
func readSheet(content []byte) (*Table, error) {
	sheets, err := sheet.Open(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	t := &Table{}
	for row, err := range sheets[0].Rows() {
		if err != nil {
			return nil, err
		}
		if t.Columns == nil {
			for _, c := range row.Cells {
				if err := t.addColumn(Column{ID: search.Fold(c.Text), Name: c.Text}); err != nil {
					return nil, err
				}
			}
			continue
		}
		cells, err := t.addRow()
		if err != nil {
			return nil, err
		}
		for i := range cells {
			cells[i] = row.Cell(i).Text
		}
		if len(row.Cells) > len(cells) {
			t.flaw(ruleColumn, len(t.Rows), "", i18n.T("Die Zelle %s hat keine Überschrift.", "The cell %s has no heading.").
				With(sheet.CellName(len(row.Cells)-1, row.Number)))
		}
	}
	return t, nil
}
