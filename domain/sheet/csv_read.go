package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"meldeportal/domain/i18n"
	"meldeportal/domain/xmltext"
)

var (
	sepLine = regexp.MustCompile(`^"?(?i:sep)=([^\r\n"])"?[;,\t]*(\r\n?|\n)`)
	// What ä and ü of the old Mac and DOS code pages look like when read as Windows-1252,
	// and so do UTF-8 beside a stray byte, and other scripts.
	otherCodePage = regexp.MustCompile(`\p{Ll}[ŠŸ„]\p{Ll}|\x{FFFD}|Ã[^[:ascii:]]|[¡-ÿ]{6}`)
	// Some programs write ="007" to keep Excel from dropping the zeros.
	quotedFormula = regexp.MustCompile(`^="([^"]*)"$`)
)

// Unicode returns a file's text without a byte-order mark, and in UTF-8 if it was in UTF-16.
func Unicode(f File) io.Reader {
	text, _ := xmltext.Unicode(io.NewSectionReader(f, 0, f.Size()))
	return text
}

func openCSV(f File) ([]Sheet, error) {
	const sampled = 64 << 10
	sample, err := io.ReadAll(io.LimitReader(Unicode(f), sampled))
	switch {
	case err != nil:
		return nil, err
	case bytes.IndexByte(sample, 0) >= 0:
		return nil, notATable()
	case len(bytes.TrimSpace(sample)) == 0 && len(sample) < sampled:
		return nil, unreadable(i18n.T("Sie ist leer", "it is empty"))
	}
	skip, separator := 0, separatorOf(sample)
	if m := sepLine.FindSubmatch(sample); m != nil {
		skip, separator = len(m[0]), m[1][0]
	}
	return []Sheet{{scan: func(emit func(int, []Cell) bool) error {
		s := splitter{in: bufio.NewReaderSize(Unicode(f), sampled), separator: separator}
		if _, err := s.in.Discard(skip); err != nil {
			return err
		}
		return s.scan(emit)
	}}}, nil
}

// separatorOf picks the separator that gives the most cells in rows of one
// length. A decimal comma makes few cells, and not the same number in each row.
func separatorOf(sample []byte) byte {
	best, most := byte(';'), 0
	for _, separator := range []byte(";\t,|") {
		s := splitter{in: bufio.NewReader(bytes.NewReader(sample)), separator: separator}
		rowsOfLength := map[int]int{}
		for s.split() == nil {
			n := len(s.ends)
			if rowsOfLength[n]++; (n-1)*rowsOfLength[n] > most {
				best, most = separator, (n-1)*rowsOfLength[n]
			}
		}
	}
	return best
}

// splitter cuts CSV into rows. Unlike encoding/csv it takes a lone CR as a
// line's end, counts rows as a spreadsheet does, and bounds a row's size.
type splitter struct {
	in        *bufio.Reader
	separator byte

	number int
	text   []byte // the cells of the row, run together
	ends   []int  // where each of them ends
}

func (s *splitter) scan(emit func(int, []Cell) bool) error {
	for {
		if err := s.split(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if len(s.text) == 0 {
			continue
		}
		cells, err := s.cells()
		if err != nil || !emit(s.number, cells) {
			return err
		}
	}
}

// split reads the next row into text and ends.
func (s *splitter) split() error {
	s.number, s.text, s.ends = s.number+1, s.text[:0], s.ends[:0]
	for start, read := 0, 0; ; read++ {
		b, err := s.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && read > 0:
			b = '\n'
		case err != nil:
			return err
		case len(s.text) > MaxRowBytes || len(s.ends) > MaxColumns && len(s.text) > start:
			return rowTooLarge(s.number)
		}
		switch {
		case b == '"' && len(s.text)-start <= 2 && len(bytes.TrimSpace(s.text[start:])) == 0:
			s.text = s.text[:start]
			if err := s.quoted(); err != nil {
				return err
			}
		case b == s.separator || b == '\n' || b == '\r':
			if start = len(s.text); len(s.ends) <= MaxColumns {
				s.ends = append(s.ends, start)
			}
			if b == '\r' {
				s.take('\n')
			}
			if b != s.separator {
				return nil
			}
		case b != endOfFileMark:
			s.text = append(s.text, b)
		}
	}
}

// endOfFileMark is the Ctrl-Z with which programs from DOS days end a file.
const endOfFileMark = 0x1a

// quoted reads up to the closing quote. Any line ending within becomes LF.
func (s *splitter) quoted() error {
	for len(s.text) <= MaxRowBytes {
		b, err := s.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return s.unclosed()
		case err != nil:
			return err
		case b == '"' && !s.take('"'):
			return s.closed()
		case b == '\r':
			s.take('\n')
			b = '\n'
		}
		s.text = append(s.text, b)
	}
	return s.unclosed()
}

// closed refuses a stray quote that was only closed by one in a later row, as it has swallowed the rows between.
func (s *splitter) closed() error {
	next, _ := s.in.Peek(1)
	if len(next) == 1 && next[0] != s.separator && next[0] > ' ' && bytes.IndexByte(s.text, '\n') >= 0 {
		return s.unclosed()
	}
	return nil
}

func (s *splitter) unclosed() error {
	return unreadable(i18n.T("In Zeile %d wird ein Anführungszeichen nicht geschlossen", "a quotation mark in row %d is never closed").With(s.number))
}

// take skips the next byte if it is b.
func (s *splitter) take(b byte) bool {
	next, _ := s.in.Peek(1)
	if len(next) == 0 || next[0] != b {
		return false
	}
	_, _ = s.in.Discard(1) // it has been peeked at
	return true
}

// cells decodes the row. Each row is judged by itself, since files get appended to by several programs.
func (s *splitter) cells() ([]Cell, error) {
	all, start := string(s.text), 0
	cells := make([]Cell, len(s.ends))
	legacy := false
	for i, end := range s.ends {
		cells[i].Text, start = all[start:end], end
		legacy = legacy || !utf8.ValidString(cells[i].Text)
	}
	for i, c := range cells {
		if legacy {
			c.Text, _ = charmap.Windows1252.NewDecoder().String(c.Text) // every byte decodes
			if otherCodePage.MatchString(c.Text) {
				return nil, unreadable(i18n.T("Zelle %s ist weder in UTF-8 noch in Windows-1252 geschrieben. Speichern Sie die Datei als „CSV UTF-8“",
					"cell %s is written in neither UTF-8 nor Windows-1252. Save the file as “CSV UTF-8”").With(CellName(i, s.number)))
			}
		}
		if strings.HasPrefix(c.Text, `="`) {
			c.Text = quotedFormula.ReplaceAllString(c.Text, "$1")
		} else if strings.HasPrefix(c.Text, "'") && startsFormula(c.Text) {
			c.Text = c.Text[1:]
		}
		cells[i] = c
	}
	return cells, nil
}
