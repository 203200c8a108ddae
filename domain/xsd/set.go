// Package xsd reads a package of WSDL and XSD files: what a message needs to
// get its names and order right, and all that xmllint needs to validate it.
//
// A package is closed. Every reference is looked up among its own files, and
// xmllint never sees those, only a copy that is written from what was read.
package xsd

import (
	"encoding/xml"
	"path"
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Set is a package that has been read. It never changes, so goroutines may share it.
type Set struct {
	// Elements are the global ones that a message can begin with.
	Elements   []*Element
	Operations []Operation
	Endpoints  []Endpoint
	// Notes name what cannot be followed in the package as a whole.
	Notes []i18n.Text

	components map[symbol]*node
	declared   []symbol
}

// symbol names a global component. Simple and complex types share the kind "type".
type symbol struct {
	kind string
	name xml.Name
}

// xmlAttributes stands in for the W3C's xml.xsd, which packages import and rarely bring.
const xmlAttributes = `<schema xmlns="` + schemaSpace + `" targetNamespace="` + XMLSpace + `">
<attribute name="lang" type="language"/><attribute name="base" type="anyURI"/>
<attribute name="space" type="NCName"/><attribute name="id" type="ID"/></schema>`

type loader struct {
	*Set
	names []string
	roots map[string]*node
	nodes int
	// loaded has the namespaces into which each xs:schema has been loaded.
	loaded map[*node][]string
}

// Load reads a package. Its errors are faults that name the file.
func Load(files Files) (*Set, error) {
	l := &loader{Set: &Set{components: map[symbol]*node{}}, roots: map[string]*node{}, loaded: map[*node][]string{}}
	var services, schemas []*node
	for _, name := range files.Names() {
		if name == ChoicesFile {
			continue
		}
		root, err := parse(name, files[name], &l.nodes)
		if err != nil {
			return nil, err
		}
		switch root.name {
		case xml.Name{Space: wsdlSpace, Local: "definitions"}:
			services = append(services, root)
		case xml.Name{Space: schemaSpace, Local: "schema"}:
			schemas, l.roots[name], l.names = append(schemas, root), root, append(l.names, name)
		default:
			l.note(i18n.T("%s ist weder WSDL 1.1 noch XML Schema und bleibt unbeachtet.", "%s is neither WSDL 1.1 nor XML Schema, and is left out.").With(name))
		}
	}
	// What a WSDL file uses comes first, and so wins over a second copy in the package.
	for _, service := range services {
		for _, inline := range service.child("types").all("schema") {
			l.load(inline, inline.attr("targetNamespace"))
		}
	}
	for _, root := range l.includersFirst(schemas) {
		if l.loaded[root] == nil {
			l.load(root, root.attr("targetNamespace"))
		}
	}
	if _, brought := l.components[symbol{"attribute", xml.Name{Space: XMLSpace, Local: "lang"}}]; !brought {
		root, _ := parse("xml.xsd", []byte(xmlAttributes), new(int)) // a constant
		l.load(root, XMLSpace)
	}
	if l.nodes > maxNodes {
		return nil, tooComplex()
	}
	elements, err := compile(l.Set)
	if err != nil {
		return nil, err
	}
	if len(l.Elements) == 0 {
		return nil, fault.New(fault.Invalid, i18n.T(
			"Das Paket enthält keine XSD- oder WSDL-Datei, die ein Element deklariert. Ein ZIP-Archiv in einem anderen entpacken Sie bitte zuerst.",
			"The package has no XSD or WSDL file that declares an element. Please unpack a ZIP archive within another one first."))
	}
	l.readServices(services, elements)
	return l.Set, nil
}

// includersFirst keeps a file without a namespace from being loaded on its own before another adopts it.
func (l *loader) includersFirst(schemas []*node) []*node {
	included := map[*node]bool{}
	for _, root := range schemas {
		for _, include := range root.all("include", "redefine", "override") {
			included[l.locate(include)] = true
		}
	}
	return append(slices.DeleteFunc(slices.Clone(schemas), func(n *node) bool { return included[n] }), schemas...)
}

func (l *loader) load(root *node, space string) {
	if slices.Contains(l.loaded[root], space) || l.nodes > maxNodes {
		return
	}
	s := &schema{space: space, adopted: root.attr("targetNamespace") != space}
	s.root = l.instance(root, root.parent, s, l.loaded[root] != nil)
	l.loaded[root] = append(l.loaded[root], space)
	for _, n := range s.root.children {
		switch kind := n.name.Local; kind {
		case "element", "attribute", "group", "attributeGroup":
			l.declare(kind, n)
		case "simpleType", "complexType":
			l.declare("type", n)
		case "include", "import":
			l.follow(n)
		case "redefine", "override":
			l.follow(n)
			l.note(unfollowed(n))
		default:
			l.note(unfollowed(n))
		}
	}
}

// instance copies a tree for one namespace. Further copies count against the package's size.
func (l *loader) instance(n, parent *node, s *schema, further bool) *node {
	if further {
		l.nodes++
	}
	c := *n
	c.parent, c.schema, c.children = parent, s, make([]*node, len(n.children))
	for i, child := range n.children {
		c.children[i] = l.instance(child, &c, s, further)
	}
	return &c
}

func (l *loader) declare(kind string, n *node) {
	name := symbol{kind, xml.Name{Space: n.schema.space, Local: n.attr("name")}}
	first, twice := l.components[name]
	switch {
	case !twice:
		l.components[name], l.declared = n, append(l.declared, name)
	case !alike(first, n): // the EDM's package has each schema twice, with and without documentation
		l.note(i18n.T("%s ist zweimal verschieden deklariert. Es gilt %s, nicht %s.",
			"%s is declared twice, in different ways. %s holds, not %s.").With(name.name.Local, first.where(), n.where()))
	}
}

func alike(a, b *node) bool {
	return a.name == b.name && len(a.attrs) == len(b.attrs) && slices.EqualFunc(a.children, b.children, alike) &&
		!slices.ContainsFunc(a.attrs, func(x xml.Attr) bool { return a.attr(x.Name.Local) != b.attr(x.Name.Local) })
}

func (l *loader) follow(n *node) {
	target, location := l.locate(n), n.attr("schemaLocation")
	switch {
	case target == nil && location != "" && n.attr("namespace") != XMLSpace:
		l.note(i18n.T("%s verweist auf %.200s. Diese Datei ist nicht im Paket, und von außerhalb lädt das Portal nichts.",
			"%s refers to %.200s. That file is not in the package, and the portal loads nothing from outside it.").With(n.where(), location))
	case target == nil:
	case n.name.Local != "import" && target.attr("targetNamespace") == "":
		l.load(target, n.schema.space)
	default:
		l.load(target, target.attr("targetNamespace"))
	}
}

// locate finds the file that n refers to by its path, or else by its name
// alone, because files that are uploaded one by one lose their folders.
func (l *loader) locate(n *node) *node {
	location := n.attr("schemaLocation")
	wanted := CleanName(path.Dir(n.file) + "/" + location)
	if root := l.roots[wanted]; root != nil || location == "" {
		return root
	}
	for _, name := range l.names {
		if strings.EqualFold(path.Base(name), path.Base(wanted)) {
			return l.roots[name]
		}
	}
	return nil
}

func (s *Set) note(text i18n.Text) { s.Notes = addNote(s.Notes, text) }

func addNote(notes []i18n.Text, text i18n.Text) []i18n.Text {
	const most = 50
	if len(notes) == most || slices.Contains(notes, text) {
		return notes
	}
	return append(notes, text)
}

func unfollowed(n *node) i18n.Text {
	return i18n.T("%s: xs:%s kann das Portal weder befolgen noch prüfen.", "%s: the portal can neither follow nor check xs:%s.").With(n.where(), n.name.Local)
}

// Element returns a global element by its local name, if possible in a namespace, or nil.
func (s *Set) Element(local, preferred string) *Element {
	var found *Element
	for _, e := range s.Elements {
		if e.Name.Local == local && (found == nil || e.Name.Space == preferred) {
			found = e
		}
	}
	return found
}
