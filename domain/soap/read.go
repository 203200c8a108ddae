package soap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/xmltext"
)

// The limits for XML from outside.
const (
	MaxBytes = 100 << 20
	MaxDepth = 64
	// MaxNodes bounds what Fill holds in memory at once.
	MaxNodes = 500_000
)

// Reader reads XML as a stream: Next skims the elements, and Fill reads one
// of them whole. Its errors are faults that name the cause and the line.
type Reader struct {
	decoder *xml.Decoder
	depth   int
	rooted  bool
}

// NewReader reads r in the encoding that its first bytes or its declaration tell.
func NewReader(r io.Reader) *Reader {
	return &Reader{decoder: xmltext.NewDecoder(&limited{r: r, left: MaxBytes})}
}

// Parse reads a whole document.
func Parse(data []byte) (*Node, error) {
	r := NewReader(bytes.NewReader(data))
	root, err := r.Next()
	if err != nil {
		return nil, err
	}
	return root, r.Fill(root)
}

// Next returns the next element in document order, without its content, and
// io.EOF after the last.
func (r *Reader) Next() (*Node, error) {
	for {
		token, err := r.token()
		if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok {
			return r.node(start), nil
		}
	}
}

// Fill reads the content of the element that Next just returned.
func (r *Reader) Fill(n *Node) error {
	left := MaxNodes
	return r.fill(n, &left)
}

func (r *Reader) fill(n *Node, left *int) error {
	var text []byte
	for {
		token, err := r.token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			n.Text = string(bytes.TrimSpace(text))
			return nil
		case xml.StartElement:
			if *left--; *left < 0 {
				return fault.New(fault.TooLarge, i18n.T(
					"Ein Eintrag der XML-Datei hat mehr als %d Elemente.",
					"One entry of the XML file has more than %d elements.").With(MaxNodes))
			}
			child := r.node(t)
			n.Children = append(n.Children, child)
			if err := r.fill(child, left); err != nil {
				return err
			}
		}
	}
}

func (r *Reader) node(start xml.StartElement) *Node {
	n := &Node{Name: start.Name.Local, Space: start.Name.Space}
	n.Line, _ = r.decoder.InputPos()
	for _, a := range start.Attr {
		if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" {
			n.With(a.Name.Local, a.Value)
		}
	}
	return n
}

func (r *Reader) token() (xml.Token, error) {
	token, err := r.decoder.Token()
	if err != nil {
		return nil, r.explain(err)
	}
	switch token.(type) {
	case xml.StartElement:
		r.rooted = true
		if r.depth++; r.depth > MaxDepth {
			return nil, r.refuse(i18n.T("Die Elemente sind tiefer als %d Ebenen verschachtelt",
				"the elements are nested more than %d levels deep").With(MaxDepth))
		}
	case xml.EndElement:
		r.depth--
	case xml.Directive:
		return nil, r.refuse(i18n.T("DOCTYPE und Entities sind nicht erlaubt", "DOCTYPE and entities are not allowed"))
	}
	return token, nil
}

func (r *Reader) explain(err error) error {
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return r.refuse(i18n.T("Das XML ist nicht wohlgeformt (%s)", "the XML is not well-formed (%s)").With(syntax.Msg))
	}
	switch {
	case errors.Is(err, io.EOF) && r.rooted, fault.Is(err, fault.TooLarge):
		return err
	case errors.Is(err, io.EOF):
		return r.refuse(i18n.T("Sie enthält kein XML-Element", "it contains no XML element"))
	}
	return r.refuse(i18n.Same(err.Error()))
}

func (r *Reader) refuse(cause i18n.Text) error {
	line, _ := r.decoder.InputPos()
	return fault.New(fault.Invalid, i18n.T("Die Datei ist nicht lesbar. Zeile %d: %s.", "The file cannot be read. Line %d: %s.").With(line, cause))
}

// limited fails past the limit, where io.LimitReader would look like a cut-off file.
type limited struct {
	r    io.Reader
	left int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	if l.left -= int64(n); l.left < 0 {
		return 0, fault.FileTooLarge(MaxBytes)
	}
	return n, err
}
