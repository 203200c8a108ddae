package sheet

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// MaxXLSXRows is the most rows below the headings that Excel opens.
const MaxXLSXRows = 1<<20 - 1

// TooLongForExcel is the error for a table beyond MaxXLSXRows.
func TooLongForExcel() error {
	return fault.New(fault.TooLarge, i18n.T("Excel öffnet so viele Zeilen nicht. Grenzen Sie die Liste ein oder wählen Sie CSV.",
		"Excel does not open this many rows. Narrow the list, or choose CSV."))
}

var (
	plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)
	isoMoment   = regexp.MustCompile(`^\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?$`)
	leadingZero = regexp.MustCompile(`^0\d`)
)

// The styles of a cell, by their place in xlsxStyles. The marked ones follow in the same order.
const (
	numberStyle = iota
	textStyle
	dateStyle
	markedStyles
	headingStyle = 2 * markedStyles
)

const (
	mainSpace     = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relationships = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	relation      = `http://schemas.openxmlformats.org/officeDocument/2006/relationships`
	partType      = `application/vnd.openxmlformats-officedocument.spreadsheetml.`

	xlsxTypes = `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + partType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + partType + `worksheet+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + partType + `styles+xml"/></Types>`
	xlsxRoot  = relationships + `<Relationship Id="rId1" Type="` + relation + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`
	xlsxLinks = relationships + `<Relationship Id="rId1" Type="` + relation + `/worksheet" Target="worksheets/sheet1.xml"/>` +
		`<Relationship Id="rId2" Type="` + relation + `/styles" Target="styles.xml"/></Relationships>`
	xlsxBook   = `<workbook ` + mainSpace + ` xmlns:r="` + relation + `"><sheets><sheet name="%s" sheetId="1" r:id="rId1"/></sheets></workbook>`
	xlsxStyles = `<styleSheet ` + mainSpace + `>` +
		`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>` +
		`<fill><patternFill patternType="solid"><fgColor rgb="FFFFC7CE"/></patternFill></fill></fills>` +
		`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="7">` +
		`<xf numFmtId="0"/><xf numFmtId="49" applyNumberFormat="1"/><xf numFmtId="14" applyNumberFormat="1"/>` +
		`<xf numFmtId="0" fillId="2" applyFill="1"/><xf numFmtId="49" fillId="2" applyNumberFormat="1" applyFill="1"/>` +
		`<xf numFmtId="14" fillId="2" applyNumberFormat="1" applyFill="1"/><xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/>` +
		`</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
	xlsxSheet = `<worksheet ` + mainSpace + `><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`
)

// xlsxWriter sends each row on its way at once, where excelize would gather the file first.
type xlsxWriter struct {
	archive *zip.Writer
	out     *bufio.Writer // keeps its first error for Flush
	rows    int
	err     error
}

// NewXLSX starts a workbook of one sheet, with real numbers and dates, and all else formatted as text.
func NewXLSX(w io.Writer, title string, headings ...string) Writer {
	x := &xlsxWriter{archive: zip.NewWriter(w)}
	var name strings.Builder
	escape(&name, sheetName(title))
	for _, part := range [][2]string{
		{"[Content_Types].xml", xlsxTypes}, {"_rels/.rels", xlsxRoot}, {"xl/_rels/workbook.xml.rels", xlsxLinks},
		{"xl/workbook.xml", fmt.Sprintf(xlsxBook, name.String())}, {"xl/styles.xml", xlsxStyles}, {"xl/worksheets/sheet1.xml", xlsxSheet},
	} {
		var content io.Writer
		if content, x.err = x.archive.Create(part[0]); x.err != nil {
			return x
		}
		x.out = bufio.NewWriter(content)
		x.print(xml.Header, part[1])
		if x.err = x.out.Flush(); x.err != nil {
			return x
		}
	}
	x.print("<cols>")
	for i, heading := range headings {
		fmt.Fprintf(x.out, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, columnWidth(heading))
	}
	x.print("</cols><sheetData>")
	x.err = x.Write(Texts(headings...)...)
	return x
}

// sheetName keeps to what Excel allows in a sheet's name.
func sheetName(title string) string {
	const longest = 31
	name := []rune(strings.Join(strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(`[]:*?/\'`, r) }), " "))
	return cmp.Or(string(name[:min(len(name), longest)]), "1")
}

// columnWidth fits the heading, and at least a GLN.
func columnWidth(heading string) int { return min(max(utf8.RuneCountInString(heading)+3, 16), 50) }

func (x *xlsxWriter) Write(cells ...Cell) error {
	if x.err != nil {
		return x.err
	}
	if x.rows++; x.rows > MaxXLSXRows+1 {
		return TooLongForExcel()
	}
	x.print(`<row r="`, strconv.Itoa(x.rows), `">`)
	for i, cell := range cells {
		if cell.Text == "" && !cell.Marked {
			continue
		}
		value, style := stored(cell)
		asText := style == textStyle
		if x.rows == 1 {
			style = headingStyle
		} else if cell.Marked {
			style += markedStyles
		}
		x.print(`<c r="`, CellName(i, x.rows), `" s="`, strconv.Itoa(style))
		if !asText {
			x.print(`"><v>`, value, `</v></c>`)
			continue
		}
		x.print(`" t="inlineStr"><is><t xml:space="preserve">`)
		escape(x.out, value)
		x.print(`</t></is></c>`)
	}
	_, err := x.out.WriteString("</row>")
	return err
}

// stored returns a cell's value in the file. What a spreadsheet would change as a number or a date stays text.
func stored(cell Cell) (value string, style int) {
	const secondsADay = 24 * 60 * 60
	switch cell.Type {
	case Number:
		digits := len(cell.Text) - strings.Count(cell.Text, ".") - strings.Count(cell.Text, "-")
		if digits <= significant && plainNumber.MatchString(cell.Text) && !leadingZero.MatchString(cell.Text) {
			return cell.Text, numberStyle
		}
	case Date:
		if day, err := time.Parse(time.DateOnly, cell.Text); err == nil && day.Year() > 1900 {
			return strconv.FormatInt((day.Unix()-epoch().Unix())/secondsADay, 10), dateStyle
		}
	default:
	}
	return cell.Text, textStyle
}

func escape(w io.Writer, text string) {
	if strings.Contains(text, "_x") {
		text = strings.ReplaceAll(text, "_x", "_x005F_x")
	}
	_ = xml.EscapeText(w, []byte(text)) // the writers keep their errors
}

func (x *xlsxWriter) print(texts ...string) {
	for _, text := range texts {
		_, _ = x.out.WriteString(text)
	}
}

func (x *xlsxWriter) Close() error {
	if x.err != nil {
		return x.err
	}
	x.print("</sheetData></worksheet>")
	if err := x.out.Flush(); err != nil {
		return err
	}
	return x.archive.Close()
}
