package soap

import (
	"slices"
	"strings"

	"meldeportal/domain/xsd"
)

// item is an element or an attribute on its way from our tree into a message.
type item struct {
	// up is the parent in our tree, and own our name. An attribute's begins with @.
	up  *item
	own string
	// node is nil for an attribute, and for what only the schema asks for.
	node   *Node
	record int64

	// name and space are what is written.
	name, space, text string
	// wrapped are the items that a choice has put into this one.
	wrapped []*item
	// choice is the key of the administrator's choice that named or filled it.
	choice string
	// element is the declaration; for an item that no type names, the global one that a wildcard may take.
	element *xsd.Element
	// foreign is set if only a wildcard can take the item.
	foreign, taken, filled, null bool

	attrs, children []*item
}

func (it *item) child(name string) *item {
	return &item{up: it, own: name, name: name, record: it.record}
}

func (it *item) adopt(n *Node) *item {
	child := it.child(n.Name)
	if child.node, child.text = n, n.Text; n.Record != 0 {
		child.record = n.Record
	}
	return child
}

func (it *item) isAttr() bool { return strings.HasPrefix(it.name, "@") }

// isLeaf reports whether the item is a value rather than a group of elements.
func (it *item) isLeaf() bool { return it.node == nil || len(it.node.Children) == 0 }

// steps returns our names from the root down to the item.
func (it *item) steps() []string {
	var steps []string
	for at := it; at != nil; at = at.up {
		steps = append(steps, at.own)
	}
	slices.Reverse(steps)
	return steps
}

func (it *item) path() string { return strings.Join(it.steps(), "/") }

// tail returns the last n steps of the path.
func (it *item) tail(n int) string {
	steps := it.steps()
	return strings.Join(steps[max(len(steps)-n, 0):], "/")
}

func (it *item) endsIn(steps []string) bool {
	at := it
	for _, step := range slices.Backward(steps) {
		if at == nil || at.own != step {
			return false
		}
		at = at.up
	}
	return true
}

// field returns the first field at or below the item. An attribute has its element's own.
func (it *item) field() string {
	if strings.HasPrefix(it.own, "@") && it.up.node != nil {
		return it.up.node.Field
	}
	return firstField(it.node)
}

func firstField(n *Node) string {
	if n == nil {
		return ""
	}
	field := n.Field
	for i := 0; field == "" && i < len(n.Children); i++ {
		field = firstField(n.Children[i])
	}
	return field
}

// walk visits the item and all that is written within it.
func (it *item) walk(visit func(*item)) {
	visit(it)
	for _, a := range it.attrs {
		visit(a)
	}
	for _, child := range it.children {
		child.walk(visit)
	}
}
