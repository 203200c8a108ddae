package xsd

import (
	"cmp"
	"encoding/xml"
	"maps"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Groups that refer to groups can grow exponentially when they are written out.
const (
	maxParticles = 5000
	maxWork      = 1_000_000
	maxChain     = 200
)

// compiler builds the model. What a reference does not find is left out here, and named by Set.Extract.
type compiler struct {
	*Set
	elements map[*node]*Element
	types    map[*node]*Type
	members  map[xml.Name][]*node
	// untyped elements get their types last, so that a type can contain itself.
	untyped []*Element
	// chain is the definitions that are being followed, to find one that rests on itself.
	chain []*node
	work  int
	err   error
}

// compile fills s.Elements, and returns them by name.
func compile(s *Set) (map[xml.Name]*Element, error) {
	c := &compiler{Set: s, elements: map[*node]*Element{}, types: map[*node]*Type{}, members: map[xml.Name][]*node{}}
	global := map[xml.Name]*Element{}
	for _, name := range s.declared {
		n := s.components[name]
		if name.kind != "element" || name.name.Local == "" {
			continue
		}
		for head := range strings.FieldsSeq(n.attr("substitutionGroup")) {
			c.members[n.resolve(head)] = append(c.members[n.resolve(head)], n)
		}
		if !n.flag("abstract") {
			global[name.name] = c.element(n)
			s.Elements = append(s.Elements, global[name.name])
		}
	}
	for i := 0; i < len(c.untyped) && c.err == nil; i++ {
		c.untyped[i].Type = c.typeOf(c.untyped[i].source)
	}
	return global, c.err
}

func (c *compiler) spend(work int) {
	if c.work += work; c.work > maxWork {
		c.err = cmp.Or(c.err, tooComplex())
	}
}

// within runs follow for a definition, unless that is missing or rests on itself.
func (c *compiler) within(n *node, follow func()) {
	if n == nil {
		return
	}
	switch c.spend(1 + len(n.children)); {
	case c.err != nil:
	case len(c.chain) == maxChain:
		c.err = tooComplex()
	case slices.Contains(c.chain, n):
		c.err = fault.New(fault.Invalid, i18n.T("%s: %s ist durch sich selbst definiert.", "%s: %s is defined by itself.").With(n.where(), n.attr("name")))
	default:
		c.chain = append(c.chain, n)
		follow()
		c.chain = c.chain[:len(c.chain)-1]
	}
}

func (c *compiler) find(kind string, n *node, attr string) *node {
	if n.attr(attr) == "" {
		return nil
	}
	return c.components[symbol{kind, n.resolve(n.attr(attr))}]
}

func (c *compiler) element(n *node) *Element {
	if c.elements[n] == nil {
		c.elements[n] = &Element{Name: n.declares(), Nillable: n.flag("nillable"), Fixed: n.attr("fixed"), source: n}
		c.untyped = append(c.untyped, c.elements[n])
	}
	return c.elements[n]
}

// typeOf returns the type of an element or an attribute.
func (c *compiler) typeOf(n *node) *Type {
	t := &Type{Open: true, Text: true}
	switch inline := n.child("complexType", "simpleType"); {
	case inline != nil:
		return c.define(inline)
	case n.attr("type") != "":
		return c.named(n, "type")
	default:
		head := c.find("element", n, "substitutionGroup")
		c.within(head, func() { t = c.typeOf(head) })
	}
	return t
}

func (c *compiler) named(n *node, attr string) *Type {
	if definition := c.find("type", n, attr); definition != nil {
		return c.define(definition)
	}
	name := n.resolve(n.attr(attr))
	return &Type{Text: true, Open: name.Space != schemaSpace || name.Local == "anyType"}
}

func (c *compiler) define(n *node) *Type {
	if t := c.types[n]; t != nil {
		return t
	}
	t := &Type{Text: n.name.Local == "simpleType" || n.flag("mixed"), byName: map[string]*Element{}}
	c.within(n, func() {
		body, content := n, cmp.Or(n.child("simpleContent", "complexContent"), n)
		var inherited *Particle
		if derived := content.child("extension", "restriction"); derived != nil {
			body = derived
			base := c.named(derived, "base")
			t.Attributes, t.Values = slices.Clone(base.Attributes), base.Values
			t.Text = t.Text || content.name.Local == "simpleContent" || content.flag("mixed")
			if derived.name.Local == "extension" {
				inherited = base.Content
			}
		}
		if values := body.all("enumeration"); len(values) > 0 {
			t.Values = nil
			for _, value := range values {
				t.Values = append(t.Values, value.attr("value"))
			}
		}
		c.addAttributes(t, body)
		own := c.particle(body.child("sequence", "choice", "all", "group"))
		if t.Content = cmp.Or(inherited, own); inherited != nil && own != nil {
			t.Content = c.group(Sequence, inherited, own)
		}
	})
	if c.spend(len(t.Attributes)); t.Content != nil && c.err == nil {
		c.spend(t.Content.size)
		t.index(t.Content)
	}
	c.types[n] = t
	return t
}

func (c *compiler) addAttributes(t *Type, body *node) {
	for _, n := range body.all("attribute", "attributeGroup") {
		if c.spend(1 + len(t.Attributes)); c.err != nil {
			return
		}
		if n.name.Local == "attributeGroup" {
			group := c.find("attributeGroup", n, "ref")
			c.within(group, func() { c.addAttributes(t, group) })
			continue
		}
		declaration := cmp.Or(c.find("attribute", n, "ref"), n)
		a := Attribute{Name: declaration.declares(), Required: n.attr("use") == "required", Fixed: cmp.Or(n.attr("fixed"), declaration.attr("fixed"))}
		if simple := cmp.Or(declaration.child("simpleType"), c.find("type", declaration, "type")); simple != nil {
			a.Values = c.define(simple).Values
		}
		t.Attributes = slices.DeleteFunc(t.Attributes, func(inherited Attribute) bool { return inherited.Name == a.Name })
		if n.attr("use") != "prohibited" && a.Name.Local != "" {
			t.Attributes = append(t.Attributes, a)
		}
	}
}

// particle returns nil for what can never occur.
func (c *compiler) particle(n *node) (p *Particle) {
	if c.spend(1); n == nil || c.err != nil || occurs(n.attr("maxOccurs")) == 0 {
		return nil
	}
	switch n.name.Local {
	case "element":
		if n.attr("name") != "" {
			p = c.single(n)
		} else {
			p = c.substitutes(c.find("element", n, "ref"))
		}
	case "any":
		p = &Particle{Kind: Wildcard, size: 1, spaces: strings.Fields(n.attr("namespace")), home: n.schema.space}
	case "group":
		group := c.find("group", n, "ref")
		c.within(group, func() { p = c.particle(group.child("sequence", "choice", "all")) })
	default:
		var parts []*Particle
		for _, child := range n.all("element", "any", "group", "sequence", "choice") {
			parts = append(parts, c.particle(child))
		}
		if p = c.group(Sequence, parts...); n.name.Local == "choice" {
			p.Kind = Choice
		}
	}
	if p != nil {
		p.Min, p.Max = occurs(n.attr("minOccurs")), occurs(n.attr("maxOccurs"))
	}
	return p
}

func (c *compiler) single(n *node) *Particle {
	return &Particle{Kind: Single, Min: 1, Max: 1, Element: c.element(n), size: 1}
}

// substitutes returns a global element together with those that may stand in for it.
func (c *compiler) substitutes(head *node) (p *Particle) {
	c.within(head, func() {
		var parts []*Particle
		if !head.flag("abstract") {
			parts = append(parts, c.single(head))
		}
		for _, member := range c.members[head.declares()] {
			parts = append(parts, c.substitutes(member))
		}
		if p = c.group(Choice, parts...); len(p.Parts) == 1 {
			p = p.Parts[0]
		}
	})
	return p
}

func (c *compiler) group(kind Kind, parts ...*Particle) *Particle {
	p := &Particle{Kind: kind, Min: 1, Max: 1, size: 1, names: map[string]bool{}}
	for _, part := range parts {
		if part == nil {
			continue
		}
		p.Parts, p.size = append(p.Parts, part), p.size+part.size
		if maps.Copy(p.names, part.names); part.Kind == Single {
			p.names[part.Element.Name.Local] = true
		}
	}
	if c.spend(len(p.names)); p.size > maxParticles {
		c.err = cmp.Or(c.err, tooComplex())
	}
	return p
}

func occurs(text string) int {
	n, err := strconv.Atoi(cmp.Or(text, "1"))
	if err != nil || n < 0 {
		return Unbounded
	}
	return n
}
