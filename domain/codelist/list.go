package codelist

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/civil"
	"meldeportal/domain/search"
)

// Entry is one row of a list, as the portal understands it.
type Entry struct {
	// Code is what goes on the wire, usually a GTIN. In a relation it is the target.
	Code string
	// Key is the number that people know it by, such as 54102 or R9. In a relation it is the source.
	Key        string
	Name, Note string
	Hazardous  bool
	From, To   civil.Date
}

// Label returns the entry as people know it.
func (e Entry) Label() string { return cmp.Or(strings.TrimSpace(e.Key+" "+e.Name), e.Code) }

// ValidOn reports whether the entry may be used on a day. Both ends count (3.4).
func (e Entry) ValidOn(day civil.Date) bool { return e.From <= day && (e.To == "" || day <= e.To) }

// List is a list that is ready for look-ups. It is shared, and must not be changed.
type List struct {
	// Entries are in the order in which they were delivered.
	Entries []Entry
	// MarksHazard is set if the list says which entries are hazardous.
	MarksHazard bool

	byCode map[string][]int
	index  search.Index
}

func newList(entries []Entry) *List {
	l := &List{Entries: entries, byCode: make(map[string][]int, len(entries))}
	for i, e := range entries {
		l.byCode[e.Code] = append(l.byCode[e.Code], i)
		l.index.Add(e.Label(), e.Code, e.Key, e.Name, e.Label())
		l.MarksHazard = l.MarksHazard || e.Hazardous
	}
	return l
}

// Find returns the entry with a code: one that is valid on a day, if there is one.
func (l *List) Find(code string, day civil.Date) (Entry, bool) { return l.best(l.byCode[code], day) }

// Named is Find for a code, a key number or a name.
func (l *List) Named(text string, day civil.Date) (Entry, bool) {
	return l.best(l.index.Exact(text), day)
}

func (l *List) best(places []int, day civil.Date) (Entry, bool) {
	for _, i := range places {
		if l.Entries[i].ValidOn(day) {
			return l.Entries[i], true
		}
	}
	if len(places) == 0 {
		return Entry{}, false
	}
	return l.Entries[places[0]], true
}

// Exact returns the entries that text names by code, key number or name, and
// that are valid on a day. If none is, it returns the others, so that a rule can say why.
func (l *List) Exact(text string, day civil.Date) []Entry {
	places := l.index.Exact(text)
	if valid := l.validOn(places, day); len(valid) > 0 {
		return valid
	}
	var found []Entry
	for _, i := range places {
		found = append(found, l.Entries[i])
	}
	return found
}

// Partial returns the other entries that have all of text's words and are valid on a day.
func (l *List) Partial(text string, day civil.Date) []Entry {
	return l.validOn(l.index.Partial(text), day)
}

func (l *List) validOn(places []int, day civil.Date) []Entry {
	var found []Entry
	for _, i := range places {
		if l.Entries[i].ValidOn(day) {
			found = append(found, l.Entries[i])
		}
	}
	return slices.Clip(found)
}
