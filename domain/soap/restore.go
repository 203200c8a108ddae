package soap

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"meldeportal/domain/xsd"
)

// restore gives an answer our own names again, so that its reader need not know the administrator's choices.
func (c *Contract) restore(body *Node) {
	if !c.Official() {
		return
	}
	top := &item{own: body.Name, node: body}
	var ours *xsd.Type
	for i, t := range c.targets {
		if t.Response == nil || t.Response.Name.Local != top.own || t.ours.Response == "" {
			continue
		}
		if own := c.own.targets[i].Response; own != nil {
			ours = own.Type
		}
		if ours.Child(body.Name) != nil && body.Child(body.Name) == nil { // the document without the wrapper that we assumed
			inner := *body
			*body = Node{Children: []*Node{&inner}}
		}
		body.Name, top.own = t.ours.Response, t.ours.Response
		break
	}
	if c.choices.Len() > 0 {
		r := restorer{c, slices.Sorted(maps.Keys(c.names))}
		r.restore(top, ours)
	}
}

type restorer struct {
	*Contract
	// renamed are the names of ours for which there is a choice.
	renamed []string
}

// restore works on the content of an element that has our name already. ours is its type in the reconstruction, or nil.
func (r restorer) restore(it *item, ours *xsd.Type) {
	n := it.node
	if constant, ok := r.constant(it, func(c Constant) bool { return n.Text != "" && r.choices.Values[c.Path] == n.Text }); ok {
		n.Text = constant.Value
	}
	// All are looked up before any is moved, since two names may have changed places.
	var moves []func()
	dissolved := ""
	for _, own := range r.renamed {
		chosen, ok := r.names.find(it.child(own), func(to string) bool { return to == Dissolve || len(reach(n, to)) > 0 })
		switch {
		case !ok:
		case chosen.value == Dissolve:
			dissolved = own
		default:
			found := reach(n, chosen.value)
			if r.keepsName(it, chosen.value, ours) {
				found = slices.DeleteFunc(found, func(f *Node) bool { return !r.marks(it.child(own), f.Text) })
			}
			moves = append(moves, func() { moveTo(n, own, chosen.value, found) })
		}
	}
	for _, move := range moves {
		move()
	}
	if dissolved != "" && n.Child(dissolved) == nil {
		r.rewrap(it, dissolved, ours)
	}
	for _, child := range n.Children {
		var t *xsd.Type
		if e := ours.Child(child.Name); e != nil {
			t = e.Type
		}
		r.restore(it.adopt(child), t)
	}
}

// keepsName reports whether we have an element of that very name in it. Another of ours that is
// sent under the name, as a marker in place of an id, can then be told from it only by its text.
func (r restorer) keepsName(it *item, name string, ours *xsd.Type) bool {
	_, renamed := r.names.find(it.child(name), func(string) bool { return true })
	return ours.Child(name) != nil && !renamed
}

// marks reports whether a text is what a constant at an item's place is sent as.
func (r restorer) marks(it *item, text string) bool {
	_, ok := r.constant(it, func(c Constant) bool { return cmp.Or(r.choices.Values[c.Path], c.Value) == text })
	return ok
}

// reach returns the elements at a path, and for an @attribute a node with its value.
func reach(n *Node, path string) []*Node {
	parents, name := splitLast(path)
	if !strings.HasPrefix(name, "@") {
		return n.All(path)
	}
	holders := []*Node{n}
	if parents != "" {
		holders = n.All(parents)
	}
	var found []*Node
	for _, holder := range holders {
		if value := holder.Attr(name[1:]); value != "" {
			found = append(found, Leaf(name, value))
		}
	}
	return found
}

// moveTo makes what was found at a path below n its children, or its attribute, under our name.
func moveTo(n *Node, own, path string, found []*Node) {
	if parents, _ := splitLast(path); parents != "" {
		for _, wrapper := range n.All(parents) {
			wrapper.Children = slices.DeleteFunc(wrapper.Children, func(child *Node) bool { return slices.Contains(found, child) })
		}
		first, _, _ := strings.Cut(path, "/")
		n.Children = slices.DeleteFunc(n.Children, func(child *Node) bool { return child.Name == first && len(child.Children) == 0 && child.Text == "" })
	}
	for _, f := range found {
		switch {
		case strings.HasPrefix(own, "@"):
			n.Attrs = slices.Insert(n.Attrs, 0, Attr{own[1:], f.Text})
		case strings.ContainsAny(path, "/@"):
			f.Name, n.Children = own, append(n.Children, f)
		default:
			f.Name = own
		}
	}
}

// rewrap puts back a wrapper that the schema does without, around the children that are not n's own.
func (r restorer) rewrap(it *item, name string, ours *xsd.Type) {
	e := ours.Child(name)
	if e == nil {
		return
	}
	var kept []*Node
	var wrapper *Node
	for _, child := range it.node.Children {
		if ours.Child(child.Name) != nil {
			kept = append(kept, child)
			continue
		}
		if wrapper == nil || wrapper.Child(child.Name) != nil && repeats(ours.Content, name) && !repeats(e.Type.Content, child.Name) {
			wrapper = &Node{Name: name, Attrs: it.node.Attrs}
			kept = append(kept, wrapper)
		}
		wrapper.Add(child)
	}
	it.node.Children = kept
}
