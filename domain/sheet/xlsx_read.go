package sheet

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// scan streams the rows of a worksheet.
func (w *workbook) scan(part string, emit func(int, []Cell) bool) error {
	const usualWidth = 16
	var (
		number, size int
		cells        []Cell
		current      storedCell
		text         richText
	)
	return w.tokens(part, MaxUnpacked, func(token xml.Token) (bool, error) {
		text.add(token)
		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "row":
				stated, _ := strconv.Atoi(attribute(t, "r"))
				number, size, cells, current = max(stated, number+1), 0, make([]Cell, 0, usualWidth), storedCell{column: -1}
			case "c":
				current = storedCell{column: columnOf(attribute(t, "r"), current.column+1), kind: attribute(t, "t"), style: attribute(t, "s")}
			case "f":
				current.formula = true
			}
		case xml.EndElement:
			switch t.Name.Local {
			case "row":
				row := cells
				cells = nil
				return emit(number, row), nil
			case "c":
				cell, ok := w.cell(current, text.take())
				if size += len(cell.Text); !ok || current.column < 0 {
					return false, damaged(nil)
				} else if cell.Text == "" {
					break
				} else if current.column >= MaxColumns {
					return false, rowTooLarge(number)
				}
				for len(cells) <= current.column {
					cells = append(cells, Cell{})
				}
				cells[current.column] = cell
			}
		}
		if size+len(text.bytes) > MaxRowBytes {
			return false, rowTooLarge(number)
		}
		return true, nil
	})
}

// storedCell is what a cell's element says besides its value.
type storedCell struct {
	column      int
	kind, style string
	formula     bool
}

// columnOf returns the column of an address such as C7. A cell without one follows the last.
func columnOf(address string, next int) int {
	column := 0
	for _, letter := range address {
		if letter < 'A' || letter > 'Z' || column > MaxColumns {
			break
		}
		column = column*26 + int(letter-'A') + 1
	}
	if column == 0 {
		return next
	}
	return column - 1
}

// uncalculated stands for a formula that a program wrote and no spreadsheet has worked out yet.
const uncalculated = "=…"

func (w *workbook) cell(c storedCell, value string) (cell Cell, ok bool) {
	switch {
	case value == "" && c.formula && c.kind != "str":
		return Cell{Text: uncalculated, Type: Broken}, true
	case value == "":
		return Cell{}, true
	}
	switch c.kind {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || i < 0 || i >= len(w.ends) {
			return Cell{}, false
		}
		start := int32(0)
		if i > 0 {
			start = w.ends[i-1]
		}
		return Cell{Text: w.shared[start:w.ends[i]]}, true
	case "b":
		return Cell{Text: strconv.FormatBool(value != "0")}, true
	case "e":
		return Cell{Text: value, Type: Broken}, true
	case "d":
		return Cell{Text: strings.TrimSuffix(strings.Replace(strings.TrimSuffix(value, "Z"), "T", " ", 1), " 00:00:00"), Type: Date}, true
	case "", "n":
		var f format
		if i, err := strconv.Atoi(cmp.Or(c.style, "0")); err == nil && i >= 0 && i < len(w.formats) {
			f = w.formats[i]
		}
		return w.number(value, f), true
	}
	return Cell{Text: value}, true
}

// significant is how many digits a spreadsheet keeps. Those beyond are the noise of binary fractions.
const significant = 15

func (w *workbook) number(value string, f format) Cell {
	x, err := strconv.ParseFloat(value, 64)
	switch {
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return Cell{Text: value}
	case f.date && x >= 0 && x < lastSerial:
		return Cell{Text: strings.TrimSuffix(w.day(x).Format(time.DateTime), " 00:00:00"), Type: Date}
	case math.Abs(x) >= math.Pow10(significant):
		// The last digits are lost, and this notation lets nobody take it for an id.
		return Cell{Text: strconv.FormatFloat(x, 'E', significant-1, 64), Type: Number}
	}
	unit := ""
	if f.percent {
		x, unit = 100*x, "%"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', significant, 64), 64)
	if f.width > 0 && x == math.Trunc(x) && x >= 0 {
		return Cell{Text: fmt.Sprintf("%0*.0f", f.width, x), Type: Number}
	}
	return Cell{Text: strconv.FormatFloat(x, 'f', -1, 64) + unit, Type: Number}
}

// lastSerial is the first day of the year 10000.
const lastSerial = 2958466

func epoch() time.Time { return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC) }

func (w *workbook) day(serial float64) time.Time {
	const (
		from1900To1904 = 1462
		// The 1900 system counts a 29 February 1900, which never was.
		falseLeapDay = 60
	)
	days, fraction := math.Modf(serial)
	if w.from1904 {
		days += from1900To1904
	} else if days < falseLeapDay {
		days++
	}
	return epoch().AddDate(0, 0, int(days)).Add(time.Duration(fraction * float64(24*time.Hour)).Round(time.Second))
}

// format is what a number format says about a cell's meaning.
type format struct {
	date, percent bool
	// width is the length to which a format such as 00000 adds leading zeros.
	width int
}

var (
	literals  = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general|standard)`)
	onlyZeros = regexp.MustCompile(`^0{2,30}$`)
)

func formatOf(id, code string) format {
	if code == "" {
		n, _ := strconv.Atoi(id) // the built-in formats of 18.8.30
		return format{date: n >= 14 && n <= 17 || n == 22 || n >= 27 && n <= 36 || n >= 50 && n <= 58, percent: n == 9 || n == 10}
	}
	if onlyZeros.MatchString(code) {
		return format{width: len(code)}
	}
	code = literals.ReplaceAllString(code, "")
	return format{date: strings.ContainsAny(code, "dDyY"), percent: strings.Contains(code, "%")}
}

// richText gathers the text of a cell or a shared string from its runs.
type richText struct {
	bytes            []byte
	inside, phonetic bool
}

func (r *richText) add(token xml.Token) {
	switch t := token.(type) {
	case xml.StartElement:
		r.inside, r.phonetic = t.Name.Local == "t" || t.Name.Local == "v", r.phonetic || t.Name.Local == "rPh"
	case xml.EndElement:
		r.inside, r.phonetic = false, r.phonetic && t.Name.Local != "rPh"
	case xml.CharData:
		if r.inside && !r.phonetic {
			r.bytes = append(r.bytes, t...)
		}
	}
}

// escaped is how XLSX writes a character that XML cannot carry (22.9.2.19).
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (r *richText) take() string {
	text := string(r.bytes)
	if r.bytes = r.bytes[:0]; !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}
