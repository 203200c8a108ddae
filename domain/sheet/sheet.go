// Package sheet reads and writes tables as CSV and XLSX, a row at a time.
//
// It knows how spreadsheets store cells, and nothing of what they mean.
package sheet

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// The limits of a file.
const (
	MaxBytes = 100 << 20
	// MaxRows counts the rows below the headings.
	MaxRows    = 500_000
	MaxColumns = 1000
	// MaxRowBytes bounds the text of one row, and so what a reader holds at once.
	MaxRowBytes = 1 << 20
	// MaxUnpacked bounds what an XLSX file unpacks to, and MaxShared its table of texts, which is held in memory.
	MaxUnpacked = 1 << 30
	MaxShared   = 64 << 20
)

// spareRows leaves room for titles, headings and totals. The exact count is
// the business of a caller, who knows which rows those are.
const spareRows = 100

// Type says how a cell's text is to be taken.
type Type int

// The types of cell. CSV has only Text.
const (
	Text   Type = iota
	Number      // as 1234.56
	Date        // as 2026-03-05, or 2026-03-05 14:30:00
	// Broken is an error such as #N/A, or a formula that was saved without its result.
	Broken
)

// Cell is the content of one cell.
type Cell struct {
	Text string
	Type Type
	// Marked highlights the cell in a file that is written.
	Marked bool
}

// IsError reports whether text is what a spreadsheet shows, and saves in CSV, in place of a result.
func IsError(text string) bool {
	return strings.HasPrefix(text, "#") && errorValue.MatchString(text)
}

var errorValue = regexp.MustCompile(`^#(N/A|NV|NAME\?|(VALUE|WERT|REF|BEZUG|DIV/0|NUM|ZAHL|NULL)!|###+)$`)

// Texts returns a text cell for each text.
func Texts(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// Row is a row that has content, without the empty cells at its end.
type Row struct {
	// Number is the one that a spreadsheet shows, from 1.
	Number int
	Cells  []Cell
}

// Cell returns the cell in a column, counted from 0.
func (r Row) Cell(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// ColumnName returns the letters of a column, counted from 0.
func ColumnName(column int) string {
	name := ""
	for ; column >= 0; column = column/26 - 1 {
		name = string(rune('A'+column%26)) + name
	}
	return name
}

// CellName returns a cell's address, such as C7.
func CellName(column, row int) string { return ColumnName(column) + strconv.Itoa(row) }

// File is content that can be read more than once, such as a bytes.Reader or an io.SectionReader.
type File interface {
	io.ReaderAt
	Size() int64
}

// Sheet is one table of a file.
type Sheet struct {
	// Name is empty for CSV.
	Name string
	scan func(emit func(number int, cells []Cell) bool) error
}

// Open returns the visible sheets of a file, at least one. It tells CSV from XLSX by the content.
func Open(f File) ([]Sheet, error) {
	if f.Size() > MaxBytes {
		return nil, TooLarge()
	}
	head := make([]byte, 8)
	if _, err := f.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return openXLSX(f)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return nil, unreadable(i18n.T(
			"Sie ist im alten Excel-Format (XLS) oder mit einem Passwort geschützt. Speichern Sie sie als XLSX ohne Passwort",
			"it is in the old Excel format (XLS) or protected by a password. Save it as XLSX without a password"))
	case bytes.HasPrefix(head, []byte("%PDF")):
		return nil, notATable()
	}
	return openCSV(f)
}

// Rows yields the rows that have content, from the start each time. An error is the last thing yielded.
func (s Sheet) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		count, stopped := 0, false
		err := s.scan(func(number int, cells []Cell) bool {
			width := 0
			for i := range cells {
				if cells[i].Text = Tidy(cells[i].Text); cells[i].Text != "" {
					width = i + 1
				}
			}
			if width == 0 {
				return true
			}
			if count++; count > MaxRows+spareRows {
				return false
			}
			stopped = !yield(Row{number, cells[:width]}, nil)
			return !stopped
		})
		if count > MaxRows+spareRows {
			err = TooManyRows()
		}
		if err != nil && !stopped {
			yield(Row{}, err)
		}
	}
}

// Tidy returns text as it is read from a cell: without what nobody sees at its
// ends, with plain spaces, and with the accents joined that macOS stores apart.
func Tidy(text string) string {
	text = strings.ReplaceAll(text, "\u00a0", " ")
	return norm.NFC.String(strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
	}))
}

// TooLarge is the error for a file beyond MaxBytes.
func TooLarge() error { return fault.FileTooLarge(MaxBytes) }

// TooManyRows is the error for a file beyond MaxRows.
func TooManyRows() error {
	return fault.New(fault.TooLarge, i18n.T("Die Datei hat mehr als 500.000 Zeilen. Bitte teilen Sie sie auf.",
		"The file has more than 500,000 rows. Please split it."))
}

func rowTooLarge(number int) error {
	return fault.New(fault.TooLarge, i18n.T("Zeile %d hat mehr als %d Spalten oder mehr als %d MB Text.",
		"Row %d has more than %d columns or more than %d MB of text.").With(number, MaxColumns, MaxRowBytes>>20))
}

func unreadable(cause i18n.Text) error {
	return fault.New(fault.Invalid, i18n.T("Die Datei ist nicht lesbar: %s.", "The file cannot be read: %s.").With(cause))
}

func notATable() error {
	return unreadable(i18n.T("Sie ist weder CSV noch XLSX. Bitte speichern Sie sie in einem der beiden Formate",
		"it is neither CSV nor XLSX. Please save it in one of the two formats"))
}
