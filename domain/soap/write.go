package soap

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"strconv"
	"strings"

	"meldeportal/domain/xsd"
)

// Marshal writes a tree as it is, in UTF-8, one element a line and without a
// declaration. A node without a Space is in its parent's namespace.
func Marshal(n *Node) []byte {
	top := &item{own: n.Name, name: n.Name, space: n.Space, text: n.Text, node: n}
	top.copy()
	var w writer
	w.element(top, "", 0)
	return w.out.Bytes()
}

// File returns a body as a document for upload: UTF-8, without a byte-order mark.
func File(body []byte) []byte { return append([]byte(xml.Header), body...) }

// copy takes over the content of an element about which no schema says anything.
func (it *item) copy() {
	if it.taken = true; it.node == nil {
		return
	}
	for _, a := range it.node.Attrs {
		attr := it.child("@" + a.Name)
		attr.text, it.attrs = a.Value, append(it.attrs, attr)
	}
	for _, n := range it.node.Children {
		child := it.adopt(n)
		child.space, it.children = cmp.Or(n.Space, it.space), append(it.children, child)
		child.copy()
	}
}

// writer remembers the element on each line, by which xmllint's objections find their record and field.
type writer struct {
	out   bytes.Buffer
	lines []*item
}

func (w *writer) element(it *item, inherited string, depth int) {
	w.begin(it, "<", depth)
	if it.space != inherited {
		w.attr("xmlns", it.space)
	}
	if it.null {
		w.out.WriteString(` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"`)
	}
	for i, a := range it.attrs {
		switch name := a.name[1:]; a.space {
		case "":
			w.attr(name, a.text)
		case xsd.XMLSpace:
			w.attr("xml:"+name, a.text)
		default:
			prefix := "a" + strconv.Itoa(i)
			w.attr("xmlns:"+prefix, a.space)
			w.attr(prefix+":"+name, a.text)
		}
	}
	w.out.WriteByte('>')
	w.escape(it.text)
	if len(it.children) == 0 {
		w.out.WriteString("</")
		w.out.WriteString(it.name)
	} else {
		w.out.WriteByte('\n')
		for _, child := range it.children {
			w.element(child, it.space, depth+1)
		}
		w.begin(it, "</", depth)
	}
	w.out.WriteString(">\n")
}

func (w *writer) begin(it *item, bracket string, depth int) {
	w.lines = append(w.lines, it)
	w.out.WriteString(strings.Repeat(" ", 2*depth))
	w.out.WriteString(bracket)
	w.out.WriteString(it.name)
}

func (w *writer) attr(name, value string) {
	w.out.WriteString(" " + name + `="`)
	w.escape(value)
	w.out.WriteByte('"')
}

// escape also turns line breaks into references, which keeps each element on its line.
func (w *writer) escape(text string) {
	if text != "" {
		_ = xml.EscapeText(&w.out, []byte(text)) // a Buffer does not fail
	}
}
