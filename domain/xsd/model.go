package xsd

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
)

// Element is a declaration. Types may contain themselves, so a walk must bound its depth.
type Element struct {
	Name     xml.Name
	Type     *Type
	Nillable bool
	// Fixed is the only value that the schema allows, if it names one.
	Fixed string

	source *node
}

// Substitutes reports whether e is a member of a substitution group.
func (e *Element) Substitutes() bool { return e.source.attr("substitutionGroup") != "" }

// Type is what an element may hold, with all that it inherits.
type Type struct {
	// Content is nil for a type without child elements.
	Content    *Particle
	Attributes []Attribute
	Text       bool
	// Values are the texts that an enumeration allows.
	Values []string
	// Open is set for xs:anyType, which takes anything.
	Open bool

	// Children are the elements in Content, each name once.
	Children []*Element
	byName   map[string]*Element
}

// Attribute is an attribute's declaration.
type Attribute struct {
	Name     xml.Name
	Required bool
	Fixed    string
	Values   []string
}

// Kind is the sort of a Particle.
type Kind int

// The kinds of particle. xs:all is a Sequence, since any order satisfies it,
// and the head of a substitution group is a Choice of its members.
const (
	Single Kind = iota
	Sequence
	Choice
	Wildcard
)

// Unbounded is the Max of a particle that repeats without limit.
const Unbounded = math.MaxInt

// Particle is one part of a content model.
type Particle struct {
	Kind     Kind
	Min, Max int
	Element  *Element
	Parts    []*Particle

	// size is the number of particles once groups are written out.
	size  int
	names map[string]bool
	// spaces is a wildcard's namespace constraint, and home what ##other excludes.
	spaces []string
	home   string
}

// Has reports whether an element of that local name is declared in p.
func (p *Particle) Has(name string) bool {
	if p.Kind == Single {
		return p.Element.Name.Local == name
	}
	return p.names[name]
}

// Optional reports whether p is satisfied by nothing at all.
func (p *Particle) Optional() bool {
	switch {
	case p.Min == 0:
		return true
	case p.Kind == Choice:
		return slices.ContainsFunc(p.Parts, (*Particle).Optional)
	}
	return p.Kind == Sequence && !slices.ContainsFunc(p.Parts, func(part *Particle) bool { return !part.Optional() })
}

// Admits reports whether p is or contains a wildcard for a namespace.
func (p *Particle) Admits(space string) bool {
	if p.Kind != Wildcard {
		return slices.ContainsFunc(p.Parts, func(part *Particle) bool { return part.Admits(space) })
	}
	return len(p.spaces) == 0 || slices.ContainsFunc(p.spaces, func(allowed string) bool {
		switch allowed {
		case "##other":
			return space != p.home && space != ""
		case "##local":
			return space == ""
		case "##targetNamespace":
			return space == p.home
		}
		return allowed == "##any" || allowed == space
	})
}

// Child returns the child element of a local name, or nil. It accepts nil.
func (t *Type) Child(name string) *Element {
	if t == nil {
		return nil
	}
	return t.byName[name]
}

// Attribute returns the attribute of a local name.
func (t *Type) Attribute(name string) (Attribute, bool) {
	for _, a := range t.Attributes {
		if a.Name.Local == name {
			return a, true
		}
	}
	return Attribute{}, false
}

// Offers reports whether a path such as Address/City or Mass/@unit is declared below t.
func (t *Type) Offers(path string) bool {
	if name, ok := strings.CutPrefix(path, "@"); ok {
		_, ok = t.Attribute(name)
		return ok
	}
	name, rest, deeper := strings.Cut(path, "/")
	child := t.Child(name)
	return child != nil && (!deeper || child.Type.Offers(rest))
}

func (t *Type) index(p *Particle) {
	if p.Kind == Single && t.byName[p.Element.Name.Local] == nil {
		t.byName[p.Element.Name.Local], t.Children = p.Element, append(t.Children, p.Element)
	}
	for _, part := range p.Parts {
		t.index(part)
	}
}
