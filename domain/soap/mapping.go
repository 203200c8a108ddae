package soap

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/field"
)

// Mapping says where each field of a record stands in its XML, in the order
// of the elements. One table serves writing, reading, and placing an
// authority's findings at the fields.
type Mapping []Place

// Place ties a path of elements to a field. The path may end in an
// @attribute, and in a list's row it may be "." for the row's own text.
// With Rows, Field names a list, and the path's last element repeats.
type Place struct {
	XML, Field string
	Rows       Mapping
}

// Encode adds the elements for v to n. Empty fields leave no element.
func (m Mapping) Encode(n *Node, v field.Values) *Node {
	m.encode(n, v, 0)
	return n
}

func (m Mapping) encode(n *Node, v field.Values, row int) {
	for _, place := range m {
		if place.Rows != nil {
			parents, name := splitLast(place.XML)
			for i := range v.Rows(place.Field) {
				element := Element(name)
				place.Rows.encode(element, v, i+1)
				n.make(parents).Add(element)
			}
			continue
		}
		path := field.Row(place.Field, row)
		text := v.Get(path)
		if text == "" {
			continue
		}
		if parents, name := splitLast(place.XML); name[0] == '@' {
			n.make(parents).With(name[1:], text)
			continue
		}
		leaf := n.make(place.XML)
		leaf.Text, leaf.Field = text, path
	}
}

// make returns the node at a path, adding the elements that are missing.
func (n *Node) make(path string) *Node {
	if path == "" || path == "." {
		return n
	}
	name, rest, _ := strings.Cut(path, "/")
	child := n.Child(name)
	if child == nil {
		child = Element(name)
		n.Add(child)
	}
	return child.make(rest)
}

// Decode returns n's texts by field path, and the elements with text for
// which the mapping has no place, so that none is dropped silently.
func (m Mapping) Decode(n *Node) (texts map[string]string, unknown []*Node) {
	texts = map[string]string{}
	used := map[*Node]bool{}
	m.decode(n, 0, texts, used)
	return texts, n.unused(used)
}

func (m Mapping) decode(n *Node, row int, texts map[string]string, used map[*Node]bool) {
	at := func(path string) *Node {
		if path == "" || path == "." {
			return n
		}
		return n.Child(path)
	}
	for _, place := range m {
		parents, name := splitLast(place.XML)
		path := field.Row(place.Field, row)
		switch {
		case place.Rows != nil:
			for i, element := range n.All(place.XML) {
				place.Rows.decode(element, i+1, texts, used)
			}
		case name[0] == '@':
			if value := at(parents).Attr(name[1:]); value != "" {
				texts[path] = value
			}
		default:
			if leaf := at(place.XML); leaf != nil && leaf.Text != "" {
				texts[path], used[leaf] = leaf.Text, true
			}
		}
	}
}

func (n *Node) unused(used map[*Node]bool) []*Node {
	if n == nil {
		return nil
	}
	var found []*Node
	if n.Text != "" && !used[n] {
		found = append(found, n)
	}
	for _, child := range n.Children {
		found = append(found, child.unused(used)...)
	}
	return found
}

// FieldAt returns the first field at or below an XPath such as
// /a:Note/Carrier[2]/ID, or "". Steps above the mapping's root are ignored.
func (m Mapping) FieldAt(xpath string) string {
	steps := strings.Split(xpath, "/")
	rows := make([]string, len(steps))
	for i, step := range steps {
		name, row, _ := strings.Cut(step[strings.Index(step, ":")+1:], "[")
		steps[i], rows[i] = name, cmp.Or(strings.TrimSuffix(row, "]"), "1")
	}
	for i := range steps {
		if path := m.fieldAt(steps[i:], rows[i:]); path != "" {
			return path
		}
	}
	return ""
}

func (m Mapping) fieldAt(steps, rows []string) string {
	for _, place := range m {
		own := strings.Split(place.XML, "/")
		shared := min(len(own), len(steps))
		switch {
		case !slices.Equal(own[:shared], steps[:shared]):
		case place.Rows != nil && shared > 0:
			return strings.Replace(place.Rows.fieldAt(steps[shared:], rows[shared:]), "*", rows[shared-1], 1)
		case len(steps) <= len(own):
			return place.Field
		}
	}
	return ""
}

func splitLast(path string) (parents, name string) {
	i := strings.LastIndex(path, "/")
	return path[:max(i, 0)], path[i+1:]
}
