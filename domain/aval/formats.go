package aval

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"net/http"
	"path"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/net/html/charset"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// MaxDocument is the most bytes that a document may have (4.9).
const MaxDocument = 10 << 20

const xmlType = "application/xml"

// File is a document's name and content.
type File struct {
	Name    string
	Content []byte
}

type format struct {
	mediaType  string
	extensions []string
	is         func([]byte) bool
}

// formats are the six of section 4.9.
func formats() []format {
	begins := func(marks ...string) func([]byte) bool {
		return func(content []byte) bool {
			return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) })
		}
	}
	return []format{
		{"application/pdf", []string{".pdf"}, begins("%PDF-")},
		{"image/png", []string{".png"}, begins("\x89PNG\r\n\x1a\n")},
		{"image/jpeg", []string{".jpg", ".jpeg"}, begins("\xff\xd8\xff")},
		{"image/tiff", []string{".tif", ".tiff"}, begins("II*\x00", "MM\x00*")},
		{"image/bmp", []string{".bmp"}, isBitmap},
		{xmlType, []string{".xml"}, isData},
	}
}

// checked tells a file's format by its content alone, and returns it under a name that fits that format.
func (f File) checked() (safe File, mediaType string, err error) {
	if len(f.Content) > MaxDocument {
		return f, "", withStatus{fault.At("file", i18n.T("Die Datei ist größer als die erlaubten 10 MB.",
			"The file is larger than the 10 MB that are allowed.")), http.StatusRequestEntityTooLarge}
	}
	for _, format := range formats() {
		if format.is(f.Content) {
			if f.Name = plainName(f.Name); !slices.Contains(format.extensions, strings.ToLower(path.Ext(f.Name))) {
				f.Name += format.extensions[0]
			}
			return f, format.mediaType, nil
		}
	}
	return f, "", fault.At("file", i18n.T(
		"Der Inhalt der Datei ist keines der erlaubten Formate PDF, PNG, JPG, TIF, BMP und XML.",
		"The file's content is none of the allowed formats PDF, PNG, JPG, TIF, BMP and XML."))
}

// plainName drops folders, and the invisible characters that could disguise an extension.
func plainName(name string) string {
	const most = 200
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return -1
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:]))
	if name = strings.Trim(string(runes[:min(len(runes), most)]), " ."); name == "" {
		return "Dokument"
	}
	return name
}

// isBitmap also looks at the size of the second header, because "BM" begins many a text.
func isBitmap(content []byte) bool {
	return len(content) >= 26 && string(content[:2]) == "BM" && string(content[15:18]) == "\x00\x00\x00" &&
		slices.Contains([]byte{12, 16, 40, 52, 56, 64, 108, 124}, content[14])
}

// isData reports whether content is well-formed XML without a DTD, and without
// the HTML or SVG that a browser would run.
func isData(content []byte) bool {
	const deepest = 100
	decoder := xml.NewDecoder(transform.NewReader(bytes.NewReader(content), utf.BOMOverride(transform.Nop)))
	decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf-16") { // decoded already, by its byte order mark
			return r, nil
		}
		return charset.NewReaderLabel(label, r)
	}
	for depth, roots := 0, 0; depth <= deepest; {
		token, err := decoder.Token()
		if err != nil {
			return errors.Is(err, io.EOF) && roots == 1
		}
		switch t := token.(type) {
		case xml.Directive:
			return false
		case xml.CharData:
			if depth == 0 && len(bytes.TrimSpace(t)) > 0 {
				return false
			}
		case xml.EndElement:
			depth--
		case xml.StartElement:
			page := depth == 0 && slices.Contains([]string{"html", "svg", "script"}, strings.ToLower(t.Name.Local))
			if page || t.Name.Space == "http://www.w3.org/1999/xhtml" || t.Name.Space == "http://www.w3.org/2000/svg" {
				return false
			}
			if depth++; depth == 1 {
				roots++
			}
		}
	}
	return false
}
