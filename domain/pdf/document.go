// Package pdf writes plain A4 documents: headings, facts, tables and boxes to
// fill in by hand. The Go fonts are embedded, so Czech and Turkish names print.
package pdf

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

// ContentType is that of a finished document.
const ContentType = "application/pdf"

// The page, in millimetres.
const (
	margin  = 15.0
	width   = 210 - 2*margin
	bottom  = 297 - 17.0
	padding = 1.2
)

const family = "go"

// style is how text is set: its size in points, and its grey from 0, black, to 255.
type style struct {
	size float64
	bold bool
	grey int
}

func body() style    { return style{size: 9} }
func strong() style  { return style{size: 9, bold: true} }
func caption() style { return style{size: 7, grey: 80} }

// leading is the height of a line in millimetres.
func (s style) leading() float64 { return s.size * 0.45 }

// Document is a PDF that is being written, from top to bottom. It breaks pages
// by itself, and keeps its first error for Bytes.
type Document struct{ f *fpdf.Fpdf }

// New starts a document that was made at a time. Every page ends in the footer and its number.
func New(title, footer string, at time.Time) *Document {
	d := &Document{fpdf.New("P", "mm", "A4", "")}
	// fpdf writes into the font's bytes when it makes the subset.
	d.f.AddUTF8FontFromBytes(family, "", slices.Clone(goregular.TTF))
	d.f.AddUTF8FontFromBytes(family, "B", slices.Clone(gobold.TTF))
	d.f.SetTitle(printable(title), true)
	d.f.SetCreator("Meldeportal", true)
	d.f.SetCreationDate(at)
	d.f.SetModificationDate(at)
	d.f.SetCatalogSort(true)
	d.f.SetMargins(margin, margin, margin)
	d.f.SetAutoPageBreak(false, 0)
	d.f.SetCellMargin(0)
	d.f.SetDrawColor(140, 140, 140)
	d.f.SetFooterFunc(func() {
		for i, line := range d.wrap(caption(), footer, width-15) {
			d.put(caption(), margin, bottom+4+float64(i)*caption().leading(), width, "L", line)
		}
		d.put(caption(), margin, bottom+4, width, "R", fmt.Sprint(d.f.PageNo()))
	})
	d.f.AddPage()
	return d
}

// NewPage continues on a fresh page.
func (d *Document) NewPage() { d.f.AddPage() }

// Title writes the large heading of a document.
func (d *Document) Title(text string) { d.flow(style{size: 15, bold: true}, text, 1.5) }

// Heading starts a section, on the next page if little of it would fit on this one.
func (d *Document) Heading(text string) {
	d.f.SetY(d.f.GetY() + 2.5)
	d.need(26)
	d.flow(style{size: 10.5, bold: true}, text, 0.8)
}

// Paragraph writes running text.
func (d *Document) Paragraph(text string) { d.flow(body(), text, 1.5) }

// Note writes small print.
func (d *Document) Note(text string) { d.flow(caption(), text, 1) }

// Bytes finishes the document.
func (d *Document) Bytes() ([]byte, error) {
	var b bytes.Buffer
	err := d.f.Output(&b)
	return b.Bytes(), err
}

func (d *Document) flow(s style, text string, after float64) {
	for _, line := range d.wrap(s, text, width) {
		d.need(s.leading())
		y := d.f.GetY()
		d.put(s, margin, y, width, "L", line)
		d.f.SetY(y + s.leading())
	}
	d.f.SetY(d.f.GetY() + after)
}

// need starts a new page unless a height fits on this one, and reports whether it did.
func (d *Document) need(height float64) bool {
	full := d.f.GetY()+height > bottom
	if full {
		d.f.AddPage()
	}
	return full
}

func (d *Document) use(s style) {
	d.f.SetFont(family, map[bool]string{true: "B"}[s.bold], s.size)
	d.f.SetTextColor(s.grey, s.grey, s.grey)
}

func (d *Document) put(s style, x, y, w float64, align, line string) {
	d.use(s)
	d.f.SetXY(x, y)
	d.f.CellFormat(w, s.leading(), line, "", 0, align, false, 0, "")
}

// wrap breaks text at spaces, and within a word that is wider than a line, such as a hash.
func (d *Document) wrap(s style, text string, w float64) []string {
	d.use(s)
	var lines []string
	for paragraph := range strings.SplitSeq(printable(text), "\n") {
		start, space, used := 0, -1, 0.0
		for i, r := range paragraph {
			if r == ' ' {
				space = i
			}
			advance := d.f.GetStringWidth(string(r))
			if used += advance; used <= w || i == start {
				continue
			}
			end, next := i, i
			if space > start {
				end, next = space, space+1
			}
			lines = append(lines, paragraph[start:end])
			start, used = next, d.f.GetStringWidth(paragraph[next:i+len(string(r))])
		}
		lines = append(lines, paragraph[start:])
	}
	return lines
}

// printable replaces what fpdf cannot set: control characters, and all beyond Unicode's first plane.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= unicode.ReplacementChar:
			return '?'
		case r != '\n' && unicode.IsControl(r):
			return ' '
		}
		return r
	}, text)
}
