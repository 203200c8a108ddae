package soap

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// The limits of Choices.
const (
	MaxChoicesFile = 256 << 10
	maxChoices     = 500
	maxChoiceText  = 1000
)

const (
	// Dissolve is the name for an element that the schema does without: its content moves up into its parent.
	Dissolve = "."
	// Empty is the value for an element that is to be sent without any text.
	Empty = "(empty)"
)

// Choices are an administrator's answers to a fit report. The keys of Names and
// Values are the last steps of a path in our own names, such as Party/ID.
type Choices struct {
	// Service keeps a file from being imported for another one.
	Service string `json:"service"`
	// Operations has the package's operation, or else its root element, by Operation.Key.
	Operations map[string]string `json:"operations,omitempty"`
	// Names has the schema's name for an element or @attribute of ours. A path adds wrappers.
	Names map[string]string `json:"names,omitempty"`
	// Values has the text for what the schema requires and we do not fill, and for a Constant.
	Values map[string]string `json:"values,omitempty"`
}

// ParseChoices reads a file that File wrote.
func ParseChoices(content []byte) (Choices, error) {
	var c Choices
	if len(content) > MaxChoicesFile {
		return c, fault.New(fault.TooLarge, i18n.T("Die Datei mit den Zuordnungen ist größer als %d KB.",
			"The file of choices is larger than %d KB.").With(MaxChoicesFile>>10))
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(content, []byte("\ufeff"))))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&c); err != nil {
		return c, fault.New(fault.Invalid, i18n.T("Das ist keine Datei mit Zuordnungen, wie das Portal sie exportiert (%.200s).",
			"This is not a file of choices as the portal exports it (%.200s).").With(err.Error()))
	}
	return c, c.Check()
}

// File returns the choices for export.
func (c Choices) File() []byte {
	content, _ := json.MarshalIndent(c, "", "  ") // it has only strings
	return append(content, '\n')
}

// Len returns the number of choices.
func (c Choices) Len() int { return len(c.Operations) + len(c.Names) + len(c.Values) }

// Check refuses what is too much, or cannot stand in XML.
func (c Choices) Check() error {
	if c.Len() > maxChoices {
		return fault.New(fault.TooLarge, i18n.T("Es sind höchstens %d Zuordnungen möglich.", "At most %d choices are possible.").With(maxChoices))
	}
	for _, table := range []map[string]string{c.Operations, c.Names, c.Values} {
		for key, value := range table {
			if value == "" || max(len(key), len(value)) > maxChoiceText || strings.ContainsFunc(key+value, func(r rune) bool { return r < ' ' }) {
				return fault.At(key, i18n.T("Die Angabe zu %.200s muss 1 bis %d Zeichen haben und darf keine Steuerzeichen enthalten.",
					"The entry for %.200s must have 1 to %d characters, and no control characters.").With(key, maxChoiceText))
			}
		}
	}
	return nil
}

// suffixes finds choices by the last step of their keys, the longest key first.
type suffixes map[string][]choice

type choice struct {
	key, value string
	steps      []string
}

func newSuffixes(table map[string]string) suffixes {
	s := suffixes{}
	longestFirst := func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) }
	for _, key := range slices.SortedFunc(maps.Keys(table), longestFirst) {
		steps := strings.Split(key, "/")
		last := steps[len(steps)-1]
		s[last] = append(s[last], choice{key, table[key], steps})
	}
	return s
}

// find returns the first choice for an item that is usable where the item stands.
func (s suffixes) find(it *item, usable func(value string) bool) (choice, bool) {
	for _, c := range s[it.own] {
		if it.endsIn(c.steps) && usable(c.value) {
			return c, true
		}
	}
	return choice{}, false
}
