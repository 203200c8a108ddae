package soap

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/xsd"
)

// shaper gives one tree the names, namespaces and order of a contract.
type shaper struct {
	*Contract
	gaps []gap
	// dissolved are the wrappers of ours that the schema does without.
	dissolved []*item
	// roots are the global elements that the message uses without a type naming them.
	roots []*xsd.Element
	// spare bounds the work on one required element, whose type may contain itself.
	spare int
	// supplied counts the fixed values of the administrator's that were used.
	supplied int
}

// gap is a place where our tree and the schema do not meet.
type gap struct {
	kind GapKind
	item *item
	// host is the element in which the item should stand.
	host *item
	// values are what an enumeration allows for an Unfilled item.
	values []string
	// alternative is set if one of several Unfilled items suffices.
	alternative bool
}

func (c *Contract) shape(root *Node, element *xsd.Element) (*item, *shaper) {
	s := &shaper{Contract: c, roots: []*xsd.Element{element}}
	top := &item{own: root.Name, node: root, text: root.Text, record: root.Record}
	s.place(top, nil, element)
	return top, s
}

// place makes an item the element that the schema declares, and shapes its content.
func (s *shaper) place(it, host *item, e *xsd.Element) {
	it.taken, it.element, it.name, it.space = true, e, e.Name.Local, e.Name.Space
	if e.Type.Open {
		it.copy()
		return
	}
	if it.text != "" && !e.Type.Text {
		s.gaps = append(s.gaps, gap{kind: Unplaced, item: it, host: cmp.Or(host, it)})
		it.text = ""
		return
	}
	pool := s.gather(it.wrapped, it, it)
	s.placeAttrs(it, pool)
	if e.Type.Content != nil {
		it.children = make([]*item, 0, len(pool))
		(&arranger{shaper: s, host: it, pool: pool}).arrange(e.Type.Content)
	}
	for _, left := range pool {
		switch {
		case left.taken:
		case e.Type.Offers(left.name):
			s.gaps = append(s.gaps, gap{kind: Surplus, item: left, host: it})
		default:
			s.gaps = append(s.gaps, gap{kind: Unplaced, item: left, host: it})
		}
	}
}

// gather adds what stands in from to the items that need a place in host.
func (s *shaper) gather(pool []*item, host, from *item) []*item {
	if from.node == nil {
		return pool
	}
	pool = slices.Grow(pool, len(from.node.Attrs)+len(from.node.Children))
	for _, a := range from.node.Attrs {
		attr := from.child("@" + a.Name)
		attr.text = a.Value
		pool = s.route(pool, host, attr)
	}
	for _, n := range from.node.Children {
		pool = s.route(pool, host, from.adopt(n))
	}
	return pool
}

// route applies the administrator's choices to an item, and adds it to the pool.
func (s *shaper) route(pool []*item, host, it *item) []*item {
	t := host.element.Type
	if constant, ok := s.constant(it, func(c Constant) bool { return c.Value == it.text }); ok {
		it.text = cmp.Or(s.choices.Values[constant.Path], it.text)
	}
	chosen, renamed := s.rename(it, host)
	switch {
	case !renamed && (t.Child(it.own) != nil || it.isAttr()):
	case !renamed:
		// A wildcard takes only what is known to belong elsewhere: a receiver ignores the rest, which would drop it silently.
		if it.element = s.set.Element(it.own, it.node.Space); it.element != nil {
			it.foreign, it.space = true, it.element.Name.Space
		} else if it.node.Space != "" {
			it.foreign, it.space = true, it.node.Space
		}
	case chosen.value == Dissolve:
		it.choice, s.dissolved = chosen.key, append(s.dissolved, it)
		return s.gather(pool, host, it)
	default:
		it.choice = chosen.key
		return wrap(pool, host, it, chosen.value)
	}
	return append(pool, it)
}

// rename returns the choice that applies to an item within host.
func (c *Contract) rename(it, host *item) (choice, bool) {
	t := host.element.Type
	dissolvable := func() bool { return !it.isLeaf() && it.text == "" && t.Child(it.own) == nil }
	chosen, ok := c.names.find(it, func(to string) bool {
		return to == Dissolve && dissolvable() || t.Offers(to) && (!strings.Contains(to, "@") || it.isLeaf() && (it.node == nil || len(it.node.Attrs) == 0))
	})
	// Where we assumed a wrapper around the document, the operation may take the document itself.
	if !ok && host.up == nil && host.name == it.own && dissolvable() {
		return choice{value: Dissolve}, true
	}
	return chosen, ok
}

// wrap adds an item to the pool under a path, whose wrappers it shares with its siblings.
func wrap(pool []*item, host, it *item, path string) []*item {
	name, rest, deeper := strings.Cut(path, "/")
	if !deeper {
		it.name = name
		return append(pool, it)
	}
	i := slices.IndexFunc(pool, func(other *item) bool { return other.name == name && other.wrapped != nil })
	// A repeated element gets a wrapper each time, unless it may repeat within one.
	if e := host.element.Type.Child(name); i >= 0 && !strings.Contains(rest, "/") && !repeats(e.Type.Content, rest) {
		i = slices.IndexFunc(pool, func(other *item) bool {
			return other.name == name && other.wrapped != nil && !slices.ContainsFunc(other.wrapped, func(w *item) bool { return w.name == rest })
		})
	}
	if i < 0 {
		wrapper := host.child(name)
		wrapper.element = host.element.Type.Child(name)
		i, pool = len(pool), append(pool, wrapper)
	}
	pool[i].wrapped = wrap(pool[i].wrapped, pool[i], it, rest)
	return pool
}

func repeats(p *xsd.Particle, name string) bool {
	return p != nil && p.Has(name) && (p.Max > 1 || slices.ContainsFunc(p.Parts, func(part *xsd.Particle) bool { return repeats(part, name) }))
}

// placeAttrs keeps our order, since a schema gives attributes none.
func (s *shaper) placeAttrs(host *item, pool []*item) {
	t := host.element.Type
	has := func(name string) bool {
		return slices.ContainsFunc(host.attrs, func(a *item) bool { return a.name[1:] == name })
	}
	for _, it := range pool {
		if !it.isAttr() {
			continue
		}
		if a, ok := t.Attribute(it.name[1:]); ok && !has(a.Name.Local) {
			it.taken, it.space, host.attrs = true, a.Name.Space, append(host.attrs, it)
		}
	}
	for _, a := range t.Attributes {
		if !a.Required || !s.Official() || has(a.Name.Local) {
			continue
		}
		it := host.child("@" + a.Name.Local)
		if it.space = a.Name.Space; s.supply(it, a.Fixed) {
			host.attrs = append(host.attrs, it)
		} else {
			s.gaps = append(s.gaps, gap{kind: Unfilled, item: it, host: host, values: a.Values})
		}
	}
}

// supply gives a required item the schema's own fixed value, or the administrator's.
func (s *shaper) supply(it *item, fixed string) bool {
	it.filled, it.text = true, fixed
	if chosen, ok := s.values.find(it, func(value string) bool { return fixed == "" || value == fixed }); ok {
		if it.choice = chosen.key; chosen.value != Empty {
			it.text = chosen.value
		}
		s.supplied++
	}
	return it.text != "" || it.choice != ""
}

// fill adds an element that the schema requires and our tree lacks. The
// reconstruction requires nothing: a report is not stopped on an assumption.
func (s *shaper) fill(host *item, e *xsd.Element) {
	const mostPerElement = 100
	if !s.Official() {
		return
	}
	if !host.filled {
		s.spare = mostPerElement
	}
	s.spare--
	it := host.child(e.Name.Local)
	switch supplied := s.supply(it, e.Fixed); {
	case !supplied && e.Nillable && !slices.ContainsFunc(e.Type.Attributes, func(a xsd.Attribute) bool { return a.Required }):
		it.null, it.space, it.element = true, e.Name.Space, e
	case s.spare < 0 || !supplied && e.Type.Text:
		s.gaps = append(s.gaps, gap{kind: Unfilled, item: it, host: host, values: e.Type.Values})
		return
	default:
		s.place(it, host, e)
	}
	host.children = append(host.children, it)
}
