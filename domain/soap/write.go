package soap

import (
	"bytes"
	"encoding/xml"
	"strings"
)

// Marshal writes a tree as UTF-8, one element a line and without a
// declaration. A node without a Space is in its parent's namespace.
func Marshal(n *Node) []byte {
	var b bytes.Buffer
	write(&b, n, "", 0)
	return b.Bytes()
}

// File returns a body as a document for upload: UTF-8, without a byte-order mark.
func File(body []byte) []byte { return append([]byte(xml.Header), body...) }

func write(b *bytes.Buffer, n *Node, space string, depth int) {
	indent := strings.Repeat("  ", depth)
	b.WriteString(indent + "<" + n.Name)
	if n.Space != "" && n.Space != space {
		space = n.Space
		writeAttr(b, Attr{"xmlns", space})
	}
	for _, a := range n.Attrs {
		writeAttr(b, a)
	}
	b.WriteByte('>')
	_ = xml.EscapeText(b, []byte(n.Text)) // a Buffer does not fail
	if len(n.Children) > 0 {
		b.WriteByte('\n')
		for _, child := range n.Children {
			write(b, child, space, depth+1)
		}
		b.WriteString(indent)
	}
	b.WriteString("</" + n.Name + ">\n")
}

func writeAttr(b *bytes.Buffer, a Attr) {
	b.WriteString(" " + a.Name + `="`)
	_ = xml.EscapeText(b, []byte(a.Value))
	b.WriteByte('"')
}
