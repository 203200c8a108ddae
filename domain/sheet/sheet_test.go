package sheet_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"meldeportal/domain/fault"
	"meldeportal/domain/sheet"
)

// read returns a file's first sheet as "1:a|b 2:c|d", with # before a number, @ before a date and ! before an error.
func read(content []byte) (string, error) {
	sheets, err := sheet.Open(bytes.NewReader(content))
	if err != nil {
		return "", err
	}
	var rows []string
	for row, err := range sheets[0].Rows() {
		if err != nil {
			return "", err
		}
		var texts []string
		for _, c := range row.Cells {
			texts = append(texts, []string{"", "#", "@", "!"}[c.Type]+c.Text)
		}
		rows = append(rows, fmt.Sprint(row.Number, ":", strings.Join(texts, "|")))
	}
	return strings.Join(rows, " "), nil
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

func csvCases() map[string][2]string {
	const plain, want = "Maß;b\n1,5;ä\n", "1:Maß|b 2:1,5|ä"
	return map[string][2]string{
		"plain":           {plain, want},
		"BOM":             {"\ufeff" + plain, want},
		"UTF-16":          {utf16(plain, unicode.LittleEndian, unicode.UseBOM), want},
		"UTF-16, no mark": {utf16(plain, unicode.BigEndian, unicode.IgnoreBOM), want},
		"Windows-1252":    {"Ma\xdf;b\r\n1,5;\xe4", want},
		"mixed":           {"Maß;b\r\n1,5;\xe4\x1a", want},
		"decomposed":      {"Maß;b\n1,5;a\u0308", want},
		"CR":              {"Maß;b\r1,5;ä\r", want},
		"comma":           {"Maß,b\n\"1,5\", \"ä\"\n", want},
		"tab":             {"Maß\tb\t\n1,5\u00a0\t ä\t\n", want},
		"sep line":        {"sep=|\r\nMaß|b\n1,5|ä", want},
		"title and gaps":  {"Liste, Stand heute\n\n;;\na;b;c\n1;;3", "1:Liste, Stand heute 4:a|b|c 5:1||3"},
		"quotes":          {"a;b\n\"x\r\n\"\"y\"\";\";5\" Rohr\nc;d", "1:a|b 2:x\n\"y\";|5\" Rohr 3:c|d"},
		"guards":          {"'=1;=\"007\";'s", "1:=1|007|'s"},
		"unclosed":        {"a;b\n1;\"x\n2;y", "quotation mark in row 2"},
		"closed too late": {"a;b\n1;\"x\n2;\"y\"", "quotation mark in row 2"},
		"Mac code page":   {"a;b\n1;Beh\x8alter", "cell B2 is written in neither"},
		"stray byte":      {"a;b\nMüller \xeb;1", "cell A2 is written in neither"},
		"no-break space":  {"a\u00a0b;c", "1:a b|c"},
		"empty":           {" \n", "it is empty"},
		"binary":          {"\x89PNG\r\n\x00\x00", "neither CSV nor XLSX"},
		"XLS":             {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old Excel format"},
		"cut XLSX":        {"PK\x03\x04abc", "damaged"},
		"wide":            {strings.Repeat("a;", sheet.MaxColumns+5), "more than 1000 columns"},
	}
}

func check(t *testing.T, name string, content []byte, want string) {
	t.Helper()
	if got, err := read(content); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %.200q, %v; want %q", name, got, err, want)
	}
}

func TestCSV(t *testing.T) {
	for name, c := range csvCases() {
		check(t, name, []byte(c[0]), c[1])
	}
	check(t, "long row", bytes.Repeat([]byte("a"), 2*sheet.MaxRowBytes), "more than 1 MB of text")
	check(t, "many rows", bytes.Repeat([]byte("a\n"), sheet.MaxRows+200), "more than 500,000 rows")
}

func workbook(properties, rows string, more ...*zip.FileHeader) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for name, content := range map[string]string{
		"xl/workbook.xml": `<workbook>` + properties + `<sheets><sheet name="h" state="hidden" r:id="x"/><sheet name="a" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Rs><R Id="1" Target="/xl/s.xml"/><R Id="2" Type="a/styles" Target="f.xml"/>` +
			`<R Id="3" Type="a/sharedStrings" Target="t.xml"/></Rs>`,
		"xl/f.xml": `<s><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="[$-C07]dd\.mm\.yyyy"/>` +
			`<numFmt numFmtId="166" formatCode="0.0 &quot;day&quot;;[Red]0"/><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="10"/></cellXfs></s>`,
		"xl/t.xml": `<sst><si><t>eins</t></si><si><r><t>zw</t></r><r><t>ei_x000A_!</t></r><rPh><t>x</t></rPh></si></sst>`,
		"xl/s.xml": `<worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
	} {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = part.Write([]byte(content))
	}
	for _, header := range more {
		_, _ = archive.CreateRaw(header)
	}
	_ = archive.Close()
	return b.Bytes()
}

func xlsxCases() map[string][2]string {
	return map[string][2]string{
		"texts":    {`<row r="3"><c r="B3" t="s"><v>1</v></c><c t="inlineStr"><is><t>x</t></is></c><c r="XFD3"/></row><row><c t="s"><v>0</v></c></row>`, "3:|zwei\n!|x 4:eins"},
		"numbers":  {`<row><c><v>9.008390167465E12</v></c><c><v>0.30000000000000004</v></c><c s="4"><v>2</v></c><c s="2"><v>1067</v></c></row>`, "1:#9008390167465|#0.3|#2|#01067"},
		"percent":  {`<row><c s="5"><v>0.07</v></c></row>`, "1:#7%"},
		"too long": {`<row><c><v>1.23456789012345E+17</v></c></row>`, "1:#1.23456789012345E+17"},
		"dates":    {`<row><c s="1"><v>46086</v></c><c s="3"><v>46086.5</v></c><c t="d"><v>2026-03-05T00:00:00Z</v></c></row>`, "1:@2026-03-05|@2026-03-05 12:00:00|@2026-03-05"},
		"formulas": {`<row><c><f>1+1</f><v>2</v></c><c t="str"><f>A</f><v/></c><c t="e"><v>#N/A</v></c><c><f>B</f></c><c t="b"><v>1</v></c></row>`, "1:#2||!#N/A|!=…|true"},
		"no text":  {`<row><c t="s"><v>2</v></c></row>`, "damaged"},
		"unopened": {`<row><v>0</c></row>`, "damaged"},
		"cut":      {`<row><c>`, "damaged"},
		"wide":     {`<row><c r="XFD1"><v>1</v></c></row>`, "more than 1000 columns"},
	}
}

func TestXLSX(t *testing.T) {
	for name, c := range xlsxCases() {
		check(t, name, workbook("", c[0]), c[1])
	}
	check(t, "1904", workbook(`<workbookPr date1904="1"/>`, `<row><c s="1"><v>44624</v></c></row>`), "1:@2026-03-05")
	check(t, "unpacks too large", workbook("", "", &zip.FileHeader{Name: "x", UncompressedSize64: sheet.MaxUnpacked}), "unpacks to more than 1024 MB")
	check(t, "endless token", workbook("", "<row><c><v>"+strings.Repeat("1", 2*sheet.MaxRowBytes)+"</v></c></row>"), "more than 1 MB of text")
}

func written(t *testing.T, xlsx bool, cells ...sheet.Cell) []byte {
	var b bytes.Buffer
	w := sheet.NewCSV(&b, "a", "b")
	if xlsx {
		b.Reset()
		w = sheet.NewXLSX(&b, "A/B & C", "a", "b")
	}
	if err := w.Write(cells...); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func mixedRow() []sheet.Cell {
	return slices.Concat(sheet.Texts("=1+1", "'@x", "007", "a;_x0041_<"), []sheet.Cell{
		{Text: "-1.234", Type: sheet.Number}, {Text: "2026-03-05", Type: sheet.Date, Marked: true}, {Text: "=2", Type: sheet.Number},
	})
}

func TestWriters(t *testing.T) {
	csv := written(t, false, mixedRow()...)
	if want := "\ufeffa;b\r\n'=1+1;''@x;007;\"a;_x0041_<\";-1,2340;05.03.2026;'=2\r\n"; string(csv) != want {
		t.Errorf("the CSV is %q", csv)
	}
	check(t, "CSV", csv, "1:a|b 2:=1+1|'@x|007|a;_x0041_<|-1,2340|05.03.2026|=2")
	check(t, "XLSX", written(t, true, mixedRow()...), "1:a|b 2:=1+1|'@x|007|a;_x0041_<|#-1.234|@2026-03-05|=2")
}

func FuzzCSV(f *testing.F) {
	for _, c := range csvCases() {
		f.Add([]byte(c[0]))
	}
	f.Fuzz(func(t *testing.T, content []byte) { sound(t, content) })
}

func FuzzXLSX(f *testing.F) {
	for _, c := range xlsxCases() {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, rows string) { sound(t, workbook("", rows)) })
}

// sound requires that any content gives valid text, or a refusal that a user can read.
func sound(t *testing.T, content []byte) {
	if text, err := read(content); fault.Is(err, fault.Internal) || !utf8.ValidString(text) {
		t.Errorf("%q gives %q, %v", content, text, err)
	}
}
