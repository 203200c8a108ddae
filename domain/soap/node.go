// Package soap carries messages to and from the authorities' SOAP services.
//
// An interface builds a plain tree of named values. One step, Contract.Bind,
// shapes that tree by the tenant's schema package. Answers and uploaded files
// are read by local name, within limits of size and depth.
package soap

import "strings"

// Node is an element with its local name. Its reading methods accept nil, so
// that a path through an answer needs no checks on the way.
type Node struct {
	Name string
	// Space is the namespace of a node that was read. In a node to be sent it
	// holds, also for all below it, where no schema declares the element.
	Space    string
	Text     string
	Attrs    []Attr
	Children []*Node

	// Record and Field say where a value came from, so that a complaint about
	// it can be shown there. Record holds for all the nodes below.
	Record int64
	Field  string
	// Line is where a node that was read began.
	Line int
}

// Attr is an attribute with its local name.
type Attr struct{ Name, Value string }

// Element returns a node with those of the children that are not nil.
func Element(name string, children ...*Node) *Node { return (&Node{Name: name}).Add(children...) }

// Leaf returns a node that holds text, or nil if there is no text.
func Leaf(name, text string) *Node {
	if text == "" {
		return nil
	}
	return &Node{Name: name, Text: text}
}

// Add appends the children that are not nil, and returns n.
func (n *Node) Add(children ...*Node) *Node {
	for _, child := range children {
		if child != nil {
			n.Children = append(n.Children, child)
		}
	}
	return n
}

// With adds an attribute, and returns n.
func (n *Node) With(name, value string) *Node {
	n.Attrs = append(n.Attrs, Attr{name, value})
	return n
}

// In sets the namespace, and returns n.
func (n *Node) In(space string) *Node {
	n.Space = space
	return n
}

// All returns the nodes at a path of local names, such as Header/OkzUeb.
func (n *Node) All(path string) []*Node {
	if n == nil {
		return nil
	}
	name, rest, deeper := strings.Cut(path, "/")
	var found []*Node
	for _, child := range n.Children {
		switch {
		case child.Name != name:
		case deeper:
			found = append(found, child.All(rest)...)
		default:
			found = append(found, child)
		}
	}
	return found
}

// Child returns the first node at a path, or nil.
func (n *Node) Child(path string) *Node {
	if found := n.All(path); len(found) > 0 {
		return found[0]
	}
	return nil
}

// Value returns the text at a path.
func (n *Node) Value(path string) string {
	if child := n.Child(path); child != nil {
		return child.Text
	}
	return ""
}

// Attr returns the value of an attribute.
func (n *Node) Attr(name string) string {
	if n != nil {
		for _, a := range n.Attrs {
			if a.Name == name {
				return a.Value
			}
		}
	}
	return ""
}

// Find returns the nodes of a name at any depth, n included, but none inside another.
func (n *Node) Find(name string) []*Node {
	if n == nil {
		return nil
	}
	if n.Name == name {
		return []*Node{n}
	}
	var found []*Node
	for _, child := range n.Children {
		found = append(found, child.Find(name)...)
	}
	return found
}

// First returns the first node of a name at any depth, or nil.
func (n *Node) First(name string) *Node {
	if found := n.Find(name); len(found) > 0 {
		return found[0]
	}
	return nil
}
