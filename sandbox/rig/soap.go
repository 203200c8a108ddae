package rig

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
)

const maxRequest = 64 << 20

// Element is an XML element, read by local name.
type Element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []Element  `xml:",any"`
}

// All returns the children of a name.
func (e Element) All(name string) []Element {
	var found []Element
	for _, child := range e.Children {
		if child.XMLName.Local == name {
			found = append(found, child)
		}
	}
	return found
}

// At returns the first element at a path such as Header/Test, or the zero Element.
func (e Element) At(path string) Element {
	for name := range strings.SplitSeq(path, "/") {
		found := e.All(name)
		if len(found) == 0 {
			return Element{}
		}
		e = found[0]
	}
	return e
}

// Has reports whether there is an element at a path.
func (e Element) Has(path string) bool { return e.At(path).XMLName.Local != "" }

// Get returns the text at a path.
func (e Element) Get(path string) string { return strings.TrimSpace(e.At(path).Text) }

// Attr returns the value of an attribute.
func (e Element) Attr(name string) string {
	for _, a := range e.Attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// String writes the element back as XML, without namespaces.
func (e Element) String() string {
	var b strings.Builder
	b.WriteString("<" + e.XMLName.Local)
	for _, a := range e.Attrs {
		if a.Name.Space == "" && a.Name.Local != "xmlns" {
			fmt.Fprintf(&b, ` %s="%s"`, a.Name.Local, Escape(a.Value))
		}
	}
	b.WriteString(">" + Escape(strings.TrimSpace(e.Text)))
	for _, child := range e.Children {
		b.WriteString(child.String())
	}
	return b.String() + "</" + e.XMLName.Local + ">"
}

// Escape makes text safe within XML.
func Escape(text string) string {
	var b bytes.Buffer
	_ = xml.EscapeText(&b, []byte(text)) // a Buffer does not fail
	return b.String()
}

// ReadSOAP returns a request's SOAP header and the first element of its body.
func ReadSOAP(w http.ResponseWriter, r *http.Request) (header, body Element, err error) {
	data, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
	if err != nil {
		return header, body, err
	}
	var envelope Element
	if err := xml.Unmarshal(data, &envelope); err != nil {
		return header, body, err
	}
	content := envelope.At("Body").Children
	if envelope.XMLName.Local != "Envelope" || len(content) == 0 {
		return header, body, errors.New("the request is no SOAP envelope with a body")
	}
	return envelope.At("Header"), content[0], nil
}

// WriteSOAP answers with a SOAP 1.1 envelope around a body.
func WriteSOAP(w http.ResponseWriter, status int, body string) {
	w.Header().Set("Content-Type", "text/xml; charset=utf-8")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, xml.Header+`<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>`+"\n"+body+"\n</s:Body></s:Envelope>\n")
}

// WriteFault answers with a SOAP fault; detail is XML.
func WriteFault(w http.ResponseWriter, code, reason, detail string) {
	WriteSOAP(w, http.StatusInternalServerError, fmt.Sprintf(
		"<s:Fault><faultcode>%s</faultcode><faultstring>%s</faultstring><detail>%s</detail></s:Fault>", code, Escape(reason), detail))
}
