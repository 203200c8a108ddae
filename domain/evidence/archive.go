package evidence

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strconv"
	"time"

	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/sheet"
)

// archive writes a ZIP that ends with the checksums of its files, as sha256sum
// reads them. It keeps its first error and then writes nothing more.
type archive struct {
	zip  *zip.Writer
	at   time.Time
	sums bytes.Buffer
	err  error
}

func newArchive(w io.Writer, at time.Time) *archive {
	return &archive{zip: zip.NewWriter(w), at: at.In(civil.Vienna())}
}

// stream adds a file and returns its SHA-256. Names never hold a user's text.
func (a *archive) stream(name string, write func(io.Writer) error) string {
	var file io.Writer
	if a.err == nil {
		file, a.err = a.zip.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: a.at})
	}
	if a.err != nil {
		return ""
	}
	hash := sha256.New()
	a.err = write(io.MultiWriter(file, hash))
	sum := hex.EncodeToString(hash.Sum(nil))
	fmt.Fprintf(&a.sums, "%s  %s\n", sum, name)
	return sum
}

func (a *archive) add(name string, content []byte) string {
	return a.stream(name, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (a *archive) addJSON(name string, v any) string {
	return a.stream(name, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(v)
	})
}

func (a *archive) close() error {
	if a.add("SHA256SUMS", a.sums.Bytes()); a.err != nil {
		return a.err
	}
	return a.zip.Close()
}

// WriteTrail writes audit entries as CSV.
func WriteTrail(w io.Writer, entries iter.Seq2[audit.Entry, error]) error {
	table := sheet.NewCSV(w, "number", "time", "actor", "action", "subject", "subject_id", "revision", "detail", "digest", "mac")
	number := func(n int64) string { return strconv.FormatInt(n, 10) }
	for e, err := range entries {
		if err != nil {
			return err
		}
		if err := table.Write(sheet.Texts(number(e.Number), timestamp(e.At), e.Actor, e.Action, e.Subject,
			number(e.SubjectID), strconv.Itoa(e.Revision), e.Detail, e.Digest, hex.EncodeToString(e.MAC))...); err != nil {
			return err
		}
	}
	return table.Close()
}

func timestamp(t time.Time) string {
	return t.In(civil.Vienna()).Format("2006-01-02T15:04:05.000Z07:00")
}
