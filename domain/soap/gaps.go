package soap

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/xsd"
)

const mostOptions = 300

// GapKind says in which way our messages and a schema do not meet.
type GapKind int

// The kinds of gap.
const (
	// Unplaced: the schema lacks an element of ours.
	Unplaced GapKind = iota
	// Surplus: it has the element, but not this often or not beside the others.
	Surplus
	// Unfilled: it requires an element that we do not fill.
	Unfilled
	// Unread: its answer lacks an element that we look for.
	Unread
)

// Gap is one question of a fit report.
type Gap struct {
	Kind GapKind
	// Key is that of the answer: in Choices.Values for Unfilled, and in Choices.Names for the others.
	Key string
	// Field is the record's field that the element carries.
	Field string
	// Options are the schema's own names, the likeliest first, or the values that it allows.
	Options []string
	// Chosen is the answer that has closed the gap.
	Chosen string
	// Alternative is set if filling one of several suffices.
	Alternative bool
	// Inner is set within a required element that may just be another name for one of ours.
	Inner bool
}

// collect adds the gaps of a message, both open and closed.
func (s *survey) collect(m *message) {
	for _, g := range m.gaps {
		if g.kind != Unfilled {
			s.add(Gap{Kind: g.kind, Key: s.nameKey(g.item), Field: g.item.field(), Options: options(g.item, g.host)})
			continue
		}
		outer := g.host
		for outer.filled {
			outer = outer.up
		}
		inner := g.host.filled && slices.ContainsFunc(m.gaps, func(other gap) bool { return other.kind == Unplaced && other.host == outer })
		s.add(Gap{Kind: Unfilled, Key: g.item.path(), Options: g.values, Alternative: g.alternative, Inner: inner})
	}
	// A choice is made where our parent stands, which a wrapper that is left out no longer does.
	hostOf := func(it *item) *item {
		host := it.up
		for slices.Contains(m.dissolved, host) {
			host = host.up
		}
		return host
	}
	closed := func(it *item) {
		switch {
		case it.choice == "":
		case it.filled:
			s.add(Gap{Kind: Unfilled, Key: it.choice, Chosen: s.choices.Values[it.choice], Options: allowedValues(it)})
		default:
			s.add(Gap{Kind: Unplaced, Key: it.choice, Field: it.field(), Chosen: s.choices.Names[it.choice], Options: options(it, hostOf(it))})
		}
	}
	m.top.walk(closed)
	for _, it := range m.dissolved {
		closed(it)
	}
}

func allowedValues(it *item) []string {
	if e := it.element; e != nil && (e.Fixed != "" || !e.Type.Text) {
		return []string{cmp.Or(e.Fixed, Empty)}
	} else if e != nil {
		return e.Type.Values
	}
	a, _ := it.up.element.Type.Attribute(it.name[1:])
	return a.Values
}

func (s *survey) add(g Gap) {
	if g.Chosen == "" {
		s.open[g.Key] = true
	} else if len(g.Options) > 0 || g.Kind != Unfilled {
		g.Options = appendNew(slices.Clone(g.Options), g.Chosen)
	}
	for i, known := range s.Gaps {
		switch {
		case g.Kind == Unfilled && known.Kind == Unfilled && sameEnd(known.Key, g.Key):
			if len(g.Key) < len(known.Key) {
				s.Gaps[i] = g
			}
			return
		case g.Kind != Unfilled && known.Kind != Unfilled && known.Key == g.Key:
			s.Gaps[i].Options = appendNew(known.Options, g.Options...)
			return
		}
	}
	s.Gaps = append(s.Gaps, g)
}

// nameKey is Parent/Name, so that one answer serves wherever a type is used.
// Where that answer does not help, the key grows by a step.
func (s *survey) nameKey(it *item) string {
	if it.choice != "" {
		return it.choice
	}
	n := 2
	for n < len(it.steps()) && s.choices.Names[it.tail(n)] != "" {
		n++
	}
	return it.tail(n)
}

// options returns what could take an item within host: free names first, then those within a wrapper.
func options(it, host *item) []string {
	t := host.element.Type
	free := func(name string) bool {
		return !slices.ContainsFunc(slices.Concat(host.children, host.attrs), func(other *item) bool {
			return other.name == name && other.own == name && other != it && !other.filled && other.wrapped == nil
		})
	}
	direct := slices.DeleteFunc(namesFor(it, t, ""), func(name string) bool { return !free(name) })
	var wrapped []string
	for _, e := range t.Children {
		if len(wrapped) < mostOptions && free(e.Name.Local) {
			wrapped = append(wrapped, namesFor(it, e.Type, e.Name.Local+"/")...)
		}
	}
	likeliestFirst := func(a, b string) int { return cmp.Compare(likeness(it.own, b), likeness(it.own, a)) }
	slices.SortStableFunc(direct, likeliestFirst)
	slices.SortStableFunc(wrapped, likeliestFirst)
	if !it.isLeaf() && t.Child(it.own) == nil {
		direct = append(direct, Dissolve)
	}
	all := append(direct, wrapped...) //nolint:gocritic // direct is not used again
	return all[:min(len(all), mostOptions)]
}

// namesFor returns the names in a type that hold a value, or elements, as the item does.
func namesFor(it *item, t *xsd.Type, prefix string) (names []string) {
	for _, e := range t.Children {
		if e.Type.Open || it.isLeaf() == (e.Type.Content == nil) {
			names = append(names, prefix+e.Name.Local)
		}
	}
	for _, a := range t.Attributes {
		if it.isLeaf() {
			names = append(names, prefix+"@"+a.Name.Local)
		}
	}
	return names
}

// likeness is the share of letter pairs that our name and a path's last step have in common.
func likeness(own, path string) float64 {
	_, name := splitLast(strings.ToLower(path))
	own, shared := strings.ToLower(own), 0
	for i := 0; i+2 <= len(own); i++ {
		if strings.Contains(name, own[i:i+2]) {
			shared++
		}
	}
	return float64(shared) / float64(len(own)+len(name))
}

// compareAnswer looks in host, an element of the package's answer, for all that
// the reconstruction has at from. ours are the types on the way there.
func (s *survey) compareAnswer(host, from *item, ours []*xsd.Type) {
	t, theirs := ours[len(ours)-1], host.element.Type
	if theirs.Open || slices.Contains(ours[:len(ours)-1], t) {
		return
	}
	var wanted []*item
	for _, a := range t.Attributes {
		wanted = append(wanted, from.child("@"+a.Name.Local))
	}
	for _, e := range t.Children {
		n := Element(e.Name.Local)
		if e.Type.Content != nil {
			n.Add(Element("")) // so that it counts as a group
		}
		wanted = append(wanted, from.adopt(n))
	}
	host.children = append(host.children, wanted...)
	for _, it := range wanted {
		chosen, renamed := s.rename(it, host)
		if it.choice = chosen.key; chosen.key != "" || !renamed && !theirs.Offers(it.own) {
			s.add(Gap{Kind: Unread, Key: s.nameKey(it), Chosen: chosen.value, Options: options(it, host)})
		}
		e := t.Child(it.own)
		if e == nil {
			continue
		}
		if chosen.value == Dissolve {
			s.compareAnswer(host, it, append(ours, e.Type))
		} else if it.element = elementAt(theirs, cmp.Or(chosen.value, it.own)); it.element != nil {
			s.compareAnswer(it, it, append(ours, e.Type))
		}
	}
}

func elementAt(t *xsd.Type, path string) *xsd.Element {
	name, rest, deeper := strings.Cut(path, "/")
	e := t.Child(name)
	if e == nil || !deeper {
		return e
	}
	return elementAt(e.Type, rest)
}
