package xsd

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"unicode"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/xmltext"
)

// The namespaces that are known by heart.
const (
	schemaSpace = "http://www.w3.org/2001/XMLSchema"
	wsdlSpace   = "http://schemas.xmlsoap.org/wsdl/"
	// XMLSpace is that of xml:lang. Its prefix is fixed, and never declared.
	XMLSpace = "http://www.w3.org/XML/1998/namespace"
)

const (
	maxDepth = 64
	maxNodes = 200_000
	maxAttrs = 100
	// wsdlWeight makes the elements of WSDL count for more, since they are compared with each other.
	wsdlWeight = 20
)

// node is an element of a WSDL or XSD file, without its documentation.
type node struct {
	name xml.Name
	// attrs are those without a namespace; the others mean nothing to a schema.
	attrs    []xml.Attr
	prefixes map[string]string
	parent   *node
	children []*node
	file     string
	line     int
	// schema is set on all that is within an xs:schema.
	schema *schema
}

// schema is one xs:schema: a file, or a part of a WSDL file.
type schema struct {
	space string
	// adopted is set if it has no namespace of its own, and takes that of the schema that includes it.
	adopted bool
	root    *node
}

func (n *node) attr(name string) string {
	for _, a := range n.attrs {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (n *node) flag(name string) bool { return n.attr(name) == "true" || n.attr(name) == "1" }

// all returns the children that have one of some local names. It accepts nil.
func (n *node) all(names ...string) []*node {
	if n == nil {
		return nil
	}
	var found []*node
	for _, child := range n.children {
		for _, name := range names {
			if child.name.Local == name {
				found = append(found, child)
			}
		}
	}
	return found
}

func (n *node) child(names ...string) *node {
	if found := n.all(names...); len(found) > 0 {
		return found[0]
	}
	return nil
}

// resolve turns a prefixed name in one of n's attributes into a name with its namespace.
func (n *node) resolve(prefixed string) xml.Name {
	prefix, local, has := strings.Cut(prefixed, ":")
	if !has {
		prefix, local = "", prefixed
	}
	name := xml.Name{Local: local}
	for at := n; at != nil; at = at.parent {
		if space, declared := at.prefixes[prefix]; declared {
			name.Space = space
			break
		}
	}
	switch {
	case prefix == "xml":
		name.Space = XMLSpace
	case name.Space == "" && n.schema != nil && n.schema.adopted:
		name.Space = n.schema.space
	}
	return name
}

// qualified reports whether the element or attribute that n declares is in its schema's namespace.
func (n *node) qualified() bool {
	if form := n.attr("form"); form != "" {
		return form == "qualified"
	}
	return n.isGlobal() || n.schema.root.attr(n.name.Local+"FormDefault") == "qualified"
}

func (n *node) isGlobal() bool { return n.parent == n.schema.root }

// declares returns the name of the element or attribute that n declares.
func (n *node) declares() xml.Name {
	if n.qualified() {
		return xml.Name{Space: n.schema.space, Local: n.attr("name")}
	}
	return xml.Name{Local: n.attr("name")}
}

func (n *node) where() i18n.Text { return i18n.T("%s, Zeile %d", "%s, line %d").With(n.file, n.line) }

// parse reads a file. A DOCTYPE, which some W3C schemas carry, is passed over:
// nothing is fetched for it, and the use of an entity is a syntax error.
func parse(file string, content []byte, nodes *int) (*node, error) {
	decoder := xmltext.NewDecoder(bytes.NewReader(content))
	refuse := func(cause i18n.Text) error {
		line, _ := decoder.InputPos()
		return fault.New(fault.Invalid, i18n.T("%s ist nicht lesbar. Zeile %d: %s.", "%s cannot be read. Line %d: %s.").With(file, line, cause))
	}
	top := &node{}
	for at, depth := top, 0; ; {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && len(top.children) > 0:
			return top.children[0], nil
		case errors.Is(err, io.EOF):
			return nil, refuse(i18n.T("Die Datei enthält kein XML-Element", "the file contains no XML element"))
		case err != nil:
			return nil, refuse(i18n.T("Das XML ist nicht wohlgeformt (%.200s)", "the XML is not well-formed (%.200s)").With(err.Error()))
		}
		switch t := token.(type) {
		case xml.EndElement:
			if depth--; at.name.Local == "annotation" {
				at.parent.children = at.parent.children[:len(at.parent.children)-1]
			}
			at = at.parent
		case xml.StartElement:
			if depth++; depth > maxDepth {
				return nil, refuse(i18n.T("Die Elemente sind tiefer als %d Ebenen verschachtelt", "the elements are nested more than %d levels deep").With(maxDepth))
			}
			if *nodes++; strings.HasPrefix(t.Name.Space, wsdlSpace) {
				*nodes += wsdlWeight
			}
			if *nodes > maxNodes || len(t.Attr) > maxAttrs {
				return nil, tooComplex()
			}
			at = at.open(t)
			at.file = file
			at.line, _ = decoder.InputPos()
			// A declared name is written into messages as it is.
			if name := at.attr("name"); t.Name.Space == schemaSpace && !isName(name) {
				return nil, refuse(i18n.T("„%.100s“ ist kein gültiger XML-Name", "“%.100s” is not a valid XML name").With(name))
			}
		}
	}
}

func (n *node) open(start xml.StartElement) *node {
	child := &node{name: start.Name, parent: n}
	declare := func(prefix, space string) {
		if child.prefixes == nil {
			child.prefixes = map[string]string{}
		}
		child.prefixes[prefix] = space
	}
	for _, a := range start.Attr {
		switch {
		case a.Name.Space == "xmlns":
			declare(a.Name.Local, a.Value)
		case a.Name == xml.Name{Local: "xmlns"}:
			declare("", a.Value)
		case a.Name.Space == "":
			child.attrs = append(child.attrs, a)
		}
	}
	n.children = append(n.children, child)
	return child
}

func isName(name string) bool {
	for i, r := range name {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsDigit(r) && r != '-' && r != '.') {
			return false
		}
	}
	return true
}

func tooComplex() error {
	return fault.New(fault.TooLarge, i18n.T("Das Paket enthält mehr Deklarationen, als das Portal verarbeitet.",
		"The package has more declarations than the portal handles."))
}
