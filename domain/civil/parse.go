package civil

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// Order says how to read a date with slashes, such as 03/04/2026.
type Order int

// The orders of day and month.
const (
	UnknownOrder Order = iota
	DayFirst
	MonthFirst
)

// The ways in which Parse fails.
var (
	ErrSyntax    = errors.New("not a date")
	ErrNoSuchDay = errors.New("no such day")
	ErrAmbiguous = errors.New("day and month could be either way round")
)

var (
	// Spreadsheets append midnight to a date, and XML may append a zone.
	isoDate     = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]00:00(?::00(?:\.0+)?)?)?(?:Z|[+-]\d\d:\d\d)?$`)
	numericDate = regexp.MustCompile(`^(\d\d?)([./-]) ?(\d\d?)[./-] ?(\d{4}|\d\d)(?: 0?0:00(?::00)?)?$`)
	spelledDate = regexp.MustCompile(`^(\d\d?)\.?[ -]?(\pL{3,})\.?[ -](\d{4}|\d\d)$`)
	englishDate = regexp.MustCompile(`^(\pL{3,})\.? (\d\d?), (\d{4})$`)
)

// Parse reads a date as people and spreadsheets write it. A two-digit year
// lies in 1970 to 2069.
func Parse(text string, order Order) (Date, error) {
	text = strings.Join(strings.Fields(text), " ")
	if m := isoDate.FindStringSubmatch(text); m != nil {
		return assemble(m[1], number(m[2]), number(m[3]))
	}
	if m := spelledDate.FindStringSubmatch(text); m != nil && monthNamed(m[2]) != 0 {
		return assemble(m[3], monthNamed(m[2]), number(m[1]))
	}
	if m := englishDate.FindStringSubmatch(text); m != nil && monthNamed(m[1]) != 0 {
		return assemble(m[3], monthNamed(m[1]), number(m[2]))
	}
	m := numericDate.FindStringSubmatch(text)
	if m == nil {
		return "", ErrSyntax
	}
	day, month := number(m[1]), number(m[3])
	if m[2] == "/" {
		if order == UnknownOrder {
			order = OrderOf(text)
		}
		if order == UnknownOrder && day != month {
			return "", ErrAmbiguous
		}
		if order == MonthFirst {
			day, month = month, day
		}
	}
	return assemble(m[4], month, day)
}

// OrderOf returns the order that a date with slashes proves by itself.
func OrderOf(text string) Order {
	m := numericDate.FindStringSubmatch(strings.TrimSpace(text))
	switch {
	case m == nil || m[2] != "/":
		return UnknownOrder
	case number(m[1]) > 12:
		return DayFirst
	case number(m[3]) > 12:
		return MonthFirst
	}
	return UnknownOrder
}

func assemble(year string, month, day int) (Date, error) {
	y := number(year)
	if len(year) == 2 {
		y = 1970 + (y+30)%100
	}
	d, ok := NewDate(y, month, day)
	if !ok {
		return "", ErrNoSuchDay
	}
	return d, nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// monthNamed knows Austrian, German and English names and their abbreviations.
func monthNamed(name string) int {
	name = strings.ToLower(name)
	for i, names := range [...]string{
		"jänner jaenner januar january", "februar feber february", "märz maerz mrz march", "april",
		"mai may", "juni june", "juli july", "august", "september", "oktober october", "november",
		"dezember december",
	} {
		for full := range strings.FieldsSeq(names) {
			if strings.HasPrefix(full, name) {
				return i + 1
			}
		}
	}
	return 0
}
