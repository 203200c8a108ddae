package aval

import (
	"strings"
	"testing"
)

func TestFormatsGoByContent(t *testing.T) {
	bitmap := "BM" + strings.Repeat("\x00", 12) + "\x28" + strings.Repeat("\x00", 39)
	for content, want := range map[string]string{
		"%PDF-1.7": "a.pdf", "\x89PNG\r\n\x1a\n": "a.pdf.png", "\xff\xd8\xff\xe0": "a.pdf.jpg", "II*\x00": "a.pdf.tif", "MM\x00*": "a.pdf.tif", bitmap: "a.pdf.bmp",
		"\ufeff<?xml version=\"1.0\"?>\n<a><b/></a>\n":               "a.pdf.xml",
		"<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><a>\xe4</a>": "a.pdf.xml",
		"\xff\xfe<\x00a\x00/\x00>\x00":                               "a.pdf.xml",

		"": "", "Text": "", "BMW liefert morgen zwei Behälter": "", "GIF89a": "", "<a>": "", "<a/><b/>": "", "x<a/>": "",
		"<HTML></HTML>": "", "<!DOCTYPE a><a/>": "", `<a><b xmlns="http://www.w3.org/2000/svg"/></a>`: "",
		`<a xmlns:h="http://www.w3.org/1999/xhtml"><h:p/></a>`: "", strings.Repeat("<a>", 101) + strings.Repeat("</a>", 101): "",
	} {
		file, _, err := File{"a.pdf", []byte(content)}.checked()
		if (err != nil) != (want == "") || err == nil && file.Name != want {
			t.Errorf("%.40q: %q, %v; want %q", content, file.Name, err, want)
		}
	}
}

func TestFileNamesStayPlain(t *testing.T) {
	for name, want := range map[string]string{
		"Schein.PDF": "Schein.PDF", `C:\Scans/Größe.pdf`: "Größe.pdf", "a\r\nb\u202e.pdf": "ab.pdf", "..": "Dokument.pdf",
		strings.Repeat("ä", 300): strings.Repeat("ä", 200) + ".pdf",
	} {
		if file, _, _ := (File{name, []byte("%PDF-")}).checked(); file.Name != want {
			t.Errorf("%q becomes %q", name, file.Name)
		}
	}
}
