// Package field is the one vocabulary for what records hold: each field has
// one path, one label a language and one parser, and forms, tables, diffs,
// wire formats and the API all go by them.
//
// A record's content is a flat set of Values and not a struct, because a
// draft must hold whatever was typed, also where it is no date or number.
package field

import (
	"maps"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
)

// Value is the content of one field.
type Value struct {
	// Text is the canonical form, or what was typed if there is a Problem.
	Text string `json:"text"`
	// Label is what a code was called when it was entered. It is kept so that
	// no later change of a list or of master data changes a record.
	Label string `json:"label,omitempty"`
	// Problem says why Text could not be read.
	Problem i18n.Text `json:"problem,omitzero"`
}

// Values is a record's content by path: status.amount, or carriers.2.mode in
// the second row of a list. An empty field has no entry.
type Values map[string]Value

// Of returns Values from canonical texts.
func Of(texts map[string]string) Values {
	v := make(Values, len(texts))
	for path, text := range texts {
		v.Set(path, text)
	}
	return v
}

// Get returns a field's canonical text, and "" if it is empty or unreadable.
func (v Values) Get(path string) string {
	if value := v[path]; value.Problem.IsZero() {
		return value.Text
	}
	return ""
}

// Has reports whether anything was entered in a field, readable or not.
func (v Values) Has(path string) bool { return v[path].Text != "" }

// HasAny reports whether anything was entered at or below a path.
func (v Values) HasAny(prefix string) bool {
	for path := range v {
		if rest, ok := strings.CutPrefix(path, prefix); ok && (rest == "" || rest[0] == '.') {
			return true
		}
	}
	return false
}

// Set stores canonical text; "" empties the field.
func (v Values) Set(path, text string) {
	if text == "" {
		delete(v, path)
		return
	}
	v[path] = Value{Text: text}
}

// Label returns what a code was called when it was entered, or else the code.
func (v Values) Label(path string) string {
	if value := v[path]; value.Label != "" {
		return value.Label
	}
	return v.Get(path)
}

// Date returns the value of a Date field.
func (v Values) Date(path string) civil.Date { return civil.Date(v.Get(path)) }

// Bool reports whether a Flag field says yes.
func (v Values) Bool(path string) bool { return v.Get(path) == "true" }

// Decimal returns the value of a Decimal field, and whether there is one.
func (v Values) Decimal(path string) (decimal.Decimal, bool) {
	d, err := decimal.NewFromString(v.Get(path))
	return d, err == nil
}

// Rows returns the number of rows of a list.
func (v Values) Rows(list string) int {
	rows := 0
	for path := range v {
		if len(path) > len(list) && path[len(list)] == '.' && strings.HasPrefix(path, list) {
			row, _, _ := strings.Cut(path[len(list)+1:], ".")
			if n, err := strconv.Atoi(row); err == nil {
				rows = max(rows, n)
			}
		}
	}
	return rows
}

// Clone returns a copy that can be changed, also of nil.
func (v Values) Clone() Values {
	if v == nil {
		return Values{}
	}
	return maps.Clone(v)
}

// Equal reports whether both hold the same, whatever their codes were called.
func (v Values) Equal(other Values) bool {
	return maps.EqualFunc(v, other, func(a, b Value) bool {
		return a.Text == b.Text && a.Problem.IsZero() == b.Problem.IsZero()
	})
}

// Row returns the path of a list's field, such as carriers.*.mode, in row n.
// Rows count from 1.
func Row(pattern string, n int) string {
	return strings.Replace(pattern, "*", strconv.Itoa(n), 1)
}

// SplitRow takes carriers.2.mode apart into carriers, 2 and carriers.*.mode.
// A path outside a list gives "", 0 and itself.
func SplitRow(path string) (list string, n int, pattern string) {
	for start := 0; start < len(path); {
		segment, _, _ := strings.Cut(path[start:], ".")
		if start > 0 && segment != "" && segment[0] >= '1' && segment[0] <= '9' {
			if n, err := strconv.Atoi(segment); err == nil {
				return path[:start-1], n, path[:start] + "*" + path[start+len(segment):]
			}
		}
		start += len(segment) + 1
	}
	return "", 0, path
}
