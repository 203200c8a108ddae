package sheet

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// workbook is what the sheets of an XLSX file (ECMA-376) share. The reader is
// our own, because excelize holds the whole file in memory, and its stream of
// rows does not say whether a cell is a number, a date or text.
type workbook struct {
	parts    map[string]*zip.File
	from1904 bool
	formats  []format // by a cell's style
	// shared holds the shared texts run together, and ends where each of them ends.
	shared string
	ends   []int32
}

func openXLSX(f File) ([]Sheet, error) {
	w := &workbook{parts: map[string]*zip.File{}}
	if err := w.list(f); err != nil {
		return nil, err
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, notATable()
	}
	byID, byType := map[string]string{}, map[string]string{}
	err := w.elements("xl/_rels/workbook.xml.rels", func(e xml.StartElement) {
		target := attribute(e, "Target")
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		byID[attribute(e, "Id")], byType[path.Base(attribute(e, "Type"))] = target[1:], target[1:]
	})
	if err != nil {
		return nil, err
	}
	var sheets []Sheet
	err = w.elements("xl/workbook.xml", func(e xml.StartElement) {
		switch state, part := attribute(e, "state"), byID[attribute(e, "id")]; {
		case e.Name.Local == "workbookPr" && attribute(e, "date1904") != "":
			w.from1904, _ = strconv.ParseBool(attribute(e, "date1904"))
		case e.Name.Local == "sheet" && (state == "" || state == "visible") && len(sheets) < maxSheets:
			sheets = append(sheets, Sheet{Name: attribute(e, "name"), scan: func(emit func(int, []Cell) bool) error { return w.scan(part, emit) }})
		}
	})
	if err != nil {
		return nil, err
	}
	if len(sheets) == 0 {
		return nil, unreadable(i18n.T("Sie hat kein sichtbares Tabellenblatt", "it has no visible sheet"))
	}
	if err := w.readFormats(byType["styles"]); err != nil {
		return nil, err
	}
	return sheets, w.readShared(byType["sharedStrings"])
}

const (
	maxSheets = 100
	// maxSmallPart bounds the archive's directory and the parts that describe the workbook.
	maxSmallPart = 16 << 20
)

// list reads the archive's directory. archive/zip stops at a part's stated size, so their sum is a true cap.
func (w *workbook) list(f File) error {
	directory := &rationed{ReaderAt: f, left: maxSmallPart / 8}
	archive, err := zip.NewReader(directory, f.Size())
	if err != nil {
		return damaged(err)
	}
	directory.left = 1 << 62
	var unpacked uint64
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, MaxUnpacked+1); unpacked > MaxUnpacked {
			return unpacksTooLarge(MaxUnpacked)
		}
		w.parts[strings.ToLower(part.Name)] = part
	}
	return nil
}

// rationed fails once more has been read than was allowed.
type rationed struct {
	io.ReaderAt
	left int64
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= int64(len(p)); r.left < 0 {
		return 0, zip.ErrFormat
	}
	n, err := r.ReaderAt.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		err = storageError{err}
	}
	return n, err
}

// storageError is a failure to get at the file, which says nothing against its content.
type storageError struct{ error }

// tokens calls visit with each token of a part, until that returns false.
func (w *workbook) tokens(name string, most uint64, visit func(xml.Token) (bool, error)) error {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return damaged(zip.ErrFormat)
	}
	if part.UncompressedSize64 > most {
		return unpacksTooLarge(most)
	}
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	source := &tokenSource{Reader: content}
	decoder := xml.NewDecoder(bufio.NewReader(source))
	for depth := 0; ; source.since = 0 {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && depth == 0 {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		if more, err := visit(token); err != nil || !more {
			return err
		}
	}
}

// tokenSource bounds a single token, which encoding/xml would hold in memory at any size.
type tokenSource struct {
	io.Reader
	since int
}

func (s *tokenSource) Read(p []byte) (int, error) {
	if s.since > MaxRowBytes {
		return 0, zip.ErrFormat
	}
	n, err := s.Reader.Read(p)
	s.since += n
	return n, err
}

func (w *workbook) elements(name string, visit func(xml.StartElement)) error {
	return w.tokens(name, maxSmallPart, func(token xml.Token) (bool, error) {
		if e, ok := token.(xml.StartElement); ok {
			visit(e)
		}
		return true, nil
	})
}

func (w *workbook) readFormats(part string) error {
	if part == "" {
		return nil
	}
	codes, ofCells := map[string]string{}, false
	return w.elements(part, func(e xml.StartElement) {
		switch id := attribute(e, "numFmtId"); e.Name.Local {
		case "numFmt":
			codes[id] = attribute(e, "formatCode")
		case "cellXfs", "cellStyleXfs":
			ofCells = e.Name.Local == "cellXfs"
		case "xf":
			if ofCells {
				w.formats = append(w.formats, formatOf(id, codes[id]))
			}
		}
	})
}

func (w *workbook) readShared(part string) error {
	if part == "" {
		return nil
	}
	var all strings.Builder
	var text richText
	err := w.tokens(part, MaxUnpacked, func(token xml.Token) (bool, error) {
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "si" {
			all.WriteString(text.take())
			w.ends = append(w.ends, int32(all.Len())) //nolint:gosec // it stays near MaxShared
		}
		if text.add(token); all.Len()+len(text.bytes)+4*len(w.ends) > MaxShared {
			return false, unpacksTooLarge(MaxShared)
		}
		return true, nil
	})
	w.shared = all.String()
	return err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func damaged(err error) error {
	if storage, ok := errors.AsType[storageError](err); ok {
		return storage.error
	}
	return unreadable(i18n.T("Die XLSX-Datei ist beschädigt oder unvollständig. Bitte speichern Sie sie neu",
		"the XLSX file is damaged or incomplete. Please save it again"))
}

func unpacksTooLarge(limit uint64) error {
	return fault.New(fault.TooLarge, i18n.T(
		"Die XLSX-Datei oder ein Teil davon ist entpackt größer als %d MB. Bitte teilen Sie sie auf oder speichern Sie sie als CSV.",
		"The XLSX file, or a part of it, unpacks to more than %d MB. Please split it, or save it as CSV.").With(limit>>20))
}
