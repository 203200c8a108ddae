package soap

import (
	"context"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/xsd"
)

// Bind gives a tree the names, namespaces and order of the contract, and
// returns its bytes. Under an official package, xmllint has validated them.
// Where records have no place in the contract, the error is a Misfit.
func (c *Contract) Bind(ctx context.Context, root *Node) ([]byte, error) {
	return c.bind(ctx, root, c.targetFor(root.Name, false))
}

// BindFile is Bind for a file that is uploaded by hand, whose root a call uses as well.
func (c *Contract) BindFile(ctx context.Context, root *Node) ([]byte, error) {
	return c.bind(ctx, root, c.targetFor(root.Name, true))
}

func (c *Contract) bind(ctx context.Context, root *Node, t target) ([]byte, error) {
	if t.Request == nil {
		return nil, c.unusable(noCounterpart(t.ours))
	}
	m, err := c.build(ctx, root, t.Request)
	switch {
	case err != nil:
		return nil, err
	case len(m.obstacles) > 0:
		return nil, c.unusable(m.obstacles...)
	case len(m.gaps)+len(m.violations) > 0:
		return nil, crowding(m, c.misfit(m, t.ours))
	}
	return m.body, nil
}

// message is a tree in the shape of a contract, with all that is wrong with it.
type message struct {
	*shaper
	top        *item
	body       []byte
	violations []violation
	// obstacles are faults of the package that keep it from judging any such message.
	obstacles []i18n.Text
	validated bool
}

type violation struct {
	item *item
	text string
}

func (c *Contract) build(ctx context.Context, root *Node, element *xsd.Element) (*message, error) {
	m := &message{}
	m.top, m.shaper = c.shape(root, element)
	w := writer{}
	w.element(m.top, "", 0)
	if m.body = w.out.Bytes(); !c.Official() {
		return m, nil
	}
	// A member of a substitution group is global, but nothing refers to it.
	m.top.walk(func(it *item) {
		if e := it.element; e != nil && e.Substitutes() && !slices.Contains(m.roots, e) {
			m.roots = append(m.roots, e)
		}
	})
	extract := c.set.Extract(m.roots...)
	if m.obstacles = extract.Missing; len(m.obstacles) > 0 || !xsd.CanValidate() {
		return m, nil
	}
	found, err := extract.Validate(ctx, m.body)
	if fault.Is(err, fault.Invalid) {
		m.obstacles = []i18n.Text{fault.From(err).Message}
		return m, nil
	}
	// Where a gap has left an element incomplete, xmllint would only say so again.
	incomplete := map[*item]bool{}
	for _, g := range m.gaps {
		incomplete[g.item], incomplete[g.host] = true, true
	}
	for _, v := range found {
		it := w.lines[min(max(v.Line, 1), len(w.lines))-1]
		if !v.Structural() || !incomplete[it] && !incomplete[it.up] {
			m.violations = append(m.violations, violation{it, v.Message})
		}
	}
	m.validated = err == nil
	return m, err
}
