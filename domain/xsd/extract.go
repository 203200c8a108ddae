package xsd

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"meldeportal/domain/i18n"
)

// Extract is the part of a package that some elements rest on. What is wrong
// elsewhere in the package does not stand in their way.
type Extract struct {
	// Missing names what they refer to and the package lacks. Nothing can be validated while there is any.
	Missing []i18n.Text
	// Notes name the constructs in it that cannot be followed.
	Notes []i18n.Text

	set        *Set
	components []*node
	taken      map[*node]bool
	spaces     []string
}

// Extract collects the declarations that global elements rest on.
func (s *Set) Extract(elements ...*Element) *Extract {
	x := &Extract{set: s, taken: map[*node]bool{}}
	for _, e := range elements {
		x.take(e.source)
	}
	for i := 0; i < len(x.components); i++ {
		x.visit(x.components[i])
	}
	return x
}

func (x *Extract) take(n *node) {
	if x.taken[n] {
		return
	}
	x.taken[n], x.components = true, append(x.components, n)
	if !slices.Contains(x.spaces, n.schema.space) {
		x.spaces = append(x.spaces, n.schema.space)
	}
}

func (x *Extract) visit(n *node) {
	if !understood(n) {
		x.Notes = addNote(x.Notes, unfollowed(n))
		return
	}
	for _, a := range n.attrs {
		kind := referenceKind(n, a.Name.Local)
		if kind == "" {
			continue
		}
		for prefixed := range strings.FieldsSeq(a.Value) {
			name := n.resolve(prefixed)
			target := x.set.components[symbol{kind, name}]
			switch {
			case name.Space == schemaSpace:
			case target == nil:
				x.Missing = addNote(x.Missing, i18n.T("%s verwendet %s aus dem Namensraum „%s“, doch keine Datei des Pakets deklariert das.",
					"%s uses %s from the namespace “%s”, but no file of the package declares it.").With(n.where(), name.Local, name.Space))
			default:
				x.take(target)
				if a.Name.Local == "type" && target.flag("abstract") && !n.flag("abstract") {
					x.Notes = addNote(x.Notes, i18n.T("%s: %s hat einen abstrakten Typ und braucht xsi:type, was das Portal nicht schreibt.",
						"%s: %s has an abstract type and needs xsi:type, which the portal does not write.").With(n.where(), n.attr("name")))
				}
			}
		}
	}
	for _, child := range n.children {
		x.visit(child)
	}
}

// understood reports whether n belongs within a declaration of XML Schema 1.0, which is what xmllint reads.
func understood(n *node) bool {
	switch n.name.Local {
	case "element", "attribute", "group", "attributeGroup", "complexType", "simpleType", "complexContent", "simpleContent",
		"extension", "restriction", "sequence", "choice", "all", "any", "anyAttribute", "list", "union",
		"unique", "key", "keyref", "selector", "field", "enumeration", "pattern", "whiteSpace", "length", "minLength", "maxLength",
		"minInclusive", "maxInclusive", "minExclusive", "maxExclusive", "totalDigits", "fractionDigits":
		return n.name.Space == schemaSpace
	}
	return false
}

// referenceKind returns the kind of component that an attribute of n refers to, or "".
func referenceKind(n *node, attr string) string {
	switch attr {
	case "type", "base", "itemType", "memberTypes":
		return "type"
	case "ref", "substitutionGroup":
		return n.name.Local
	}
	return ""
}

const entryFile = "all.xsd"

// files writes the extract anew, one file a namespace. They refer to nothing but each other.
func (x *Extract) files() map[string][]byte {
	files := map[string][]byte{entryFile: x.file("urn:meldeportal:extract")}
	for i, space := range x.spaces {
		files[fmt.Sprintf("n%d.xsd", i)] = x.file(space)
	}
	return files
}

func (x *Extract) file(space string) []byte {
	var b bytes.Buffer
	b.WriteString(`<_xs:schema xmlns:_xs="` + schemaSpace + `"`)
	if space != "" {
		writeAttr(&b, "targetNamespace", space)
	}
	for i, other := range x.spaces {
		if other != "" && other != XMLSpace {
			writeAttr(&b, fmt.Sprint("xmlns:n", i), other)
		}
	}
	b.WriteString(">\n")
	for i, other := range x.spaces {
		if other == space {
			continue
		}
		if fmt.Fprintf(&b, `<_xs:import schemaLocation="n%d.xsd"`, i); other != "" {
			writeAttr(&b, "namespace", other)
		}
		b.WriteString("/>\n")
	}
	for _, n := range x.components {
		if n.schema.space == space {
			x.write(&b, n)
		}
	}
	b.WriteString("</_xs:schema>\n")
	return b.Bytes()
}

func (x *Extract) write(b *bytes.Buffer, n *node) {
	if !understood(n) {
		return
	}
	b.WriteString("<_xs:" + n.name.Local)
	for _, a := range n.attrs {
		switch name := a.Name.Local; {
		case name == "id" || name == "form" || !isName(name):
		case name == "refer" || referenceKind(n, name) != "":
			names := strings.Fields(a.Value)
			for i := range names {
				names[i] = x.prefixed(n.resolve(names[i]))
			}
			writeAttr(b, name, strings.Join(names, " "))
		default:
			writeAttr(b, name, a.Value)
		}
	}
	if kind := n.name.Local; (kind == "element" || kind == "attribute") && n.attr("name") != "" && !n.isGlobal() && n.qualified() {
		writeAttr(b, "form", "qualified")
	}
	if n.attr("xpath") != "" {
		writePrefixes(b, n)
	}
	b.WriteString(">")
	for _, child := range n.children {
		x.write(b, child)
	}
	b.WriteString("</_xs:" + n.name.Local + ">\n")
}

// writePrefixes declares the prefixes that the XPath of a key uses.
func writePrefixes(b *bytes.Buffer, n *node) {
	written := map[string]bool{"": true, "xml": true, "_xs": true}
	for step := range strings.FieldsFuncSeq(n.attr("xpath"), func(r rune) bool { return strings.ContainsRune("/|@ ", r) }) {
		prefix, _, has := strings.Cut(step, ":")
		if space := n.resolve(step).Space; has && space != "" && isName(prefix) && !written[prefix] {
			written[prefix] = true
			writeAttr(b, "xmlns:"+prefix, space)
		}
	}
}

func (x *Extract) prefixed(name xml.Name) string {
	switch name.Space {
	case "":
		return name.Local
	case schemaSpace:
		return "_xs:" + name.Local
	case XMLSpace:
		return "xml:" + name.Local
	}
	return fmt.Sprintf("n%d:%s", slices.Index(x.spaces, name.Space), name.Local)
}

func writeAttr(b *bytes.Buffer, name, value string) {
	b.WriteString(" " + name + `="`)
	_ = xml.EscapeText(b, []byte(value)) // a Buffer does not fail
	b.WriteByte('"')
}
