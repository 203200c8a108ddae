package imports

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"path"
	"strings"
	"unicode"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/sheet"
)

// chunkSize is how much of a file one row of the database holds.
const chunkSize = 512 << 10

// Upload is a file that is stored, and whose import has not begun.
type Upload struct {
	// Digest is the SHA-256 of its content.
	Digest string
	imp    Import
}

// Options say how an import is to run.
type Options struct {
	// Kind, if set, is what a table holds, whatever its headings say.
	Kind string
	// Attended stops for columns that are unknown, instead of warning of them.
	Attended bool
	// Mode, if set, confirms the import in advance.
	Mode   Mode
	Reason string
}

// Receive stores a file as it streams in. Each chunk is a transaction of its own, so a slow line holds nobody up.
func (s *Service) Receive(ctx context.Context, by account.Actor, name string, content io.Reader) (Upload, error) {
	if err := by.Require(account.Clerk); err != nil {
		return Upload{}, err
	}
	imp := Import{Tenant: by.Tenant.ID, Owner: by.UserID, State: Uploading, CreatedAt: s.Reports.Clock()}
	imp.Name, imp.OwnerName = fileName(name), by.Name
	if err := s.Store.InsertImport(ctx, &imp); err != nil {
		return Upload{}, err
	}
	sum, chunk := sha256.New(), make([]byte, chunkSize)
	for number := int64(0); ; number++ {
		n, err := fill(chunk, content)
		if imp.Size += int64(n); err == nil && imp.Size > sheet.MaxBytes {
			err = sheet.TooLarge()
		}
		if err == nil {
			sum.Write(chunk[:n])
			err = s.Store.InsertImportChunk(ctx, imp, number, chunk[:n])
		}
		if err != nil {
			return Upload{}, errors.Join(err, s.Drop(ctx, Upload{imp: imp}))
		}
		if n < chunkSize {
			return Upload{hex.EncodeToString(sum.Sum(nil)), imp}, nil
		}
	}
}

// fill is io.ReadFull, but tells the end of the file from an upload that broke off.
func fill(chunk []byte, from io.Reader) (n int, err error) {
	for n < len(chunk) && err == nil {
		var more int
		more, err = from.Read(chunk[n:])
		n += more
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return n, fault.New(fault.Invalid, i18n.T("Die Datei kam nicht vollständig an. Bitte versuchen Sie es noch einmal.",
			"The file did not arrive whole. Please try again."))
	} else if errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, err
}

func fileName(name string) string {
	printable := strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || r == unicode.ReplacementChar {
			return '_'
		}
		return r
	}, path.Base(strings.ReplaceAll(name, `\`, "/")))
	return field.Excerpt(printable)
}

// Drop deletes an upload whose import will not begin.
func (s *Service) Drop(ctx context.Context, u Upload) error {
	return s.Store.DeleteImportChunks(context.WithoutCancel(ctx), u.imp)
}

// Prepare reads the start of an upload, so that a file which cannot be imported at all is refused, and dropped, at once.
func (s *Service) Prepare(ctx context.Context, by account.Actor, u *Upload, o Options) (err error) {
	if u.imp.Layout, err = s.recognise(ctx, by.Tenant, u.imp, o.Kind); err == nil {
		u.imp.Reason, err = reasonOf(u.imp, o.Reason)
	}
	if err != nil {
		return errors.Join(err, s.Drop(ctx, *u))
	}
	u.imp.Attended, u.imp.Mode = o.Attended, o.Mode
	return nil
}

func (s *Service) recognise(ctx context.Context, t account.Tenant, imp Import, kind string) (intake.Layout, error) {
	if _, err := s.Kind(t, kind); kind != "" && err != nil {
		return intake.Layout{}, fault.At("kind", i18n.T("„%s“ lässt sich hier nicht importieren.", "“%s” cannot be imported here.").With(field.Excerpt(kind)))
	}
	remembered, err := s.Store.Headings(ctx, t.ID)
	if err != nil {
		return intake.Layout{}, err
	}
	f := s.open(ctx, imp)
	layout, err := s.Reader.Recognise(f, intake.Hints{Kind: kind, Remembered: remembered})
	if err = f.blame(err); err == nil && !t.Uses(layout.Area) {
		err = fault.New(fault.Invalid, i18n.T("Die Datei enthält Daten für den Bereich %s, den %s nicht nutzt. Ist die richtige Organisation gewählt?",
			"The file holds data for the area %s, which %s does not use. Is this the right organisation?").With(strings.ToUpper(layout.Area), t.Name))
	}
	return layout, err
}

// Begin starts the import of a prepared upload, in the caller's transaction if there is one.
func (s *Service) Begin(ctx context.Context, by account.Actor, u Upload) (imp Import, err error) {
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		imp = u.imp
		return s.handOver(ctx, by, &imp, Reading, "import.uploaded")
	})
	return imp, err
}

// Run imports a file in the caller's goroutine, and returns when no job has the next move or a look-up is awaited.
func (s *Service) Run(ctx context.Context, by account.Actor, name string, content io.Reader, o Options) (Import, error) {
	u, err := s.Receive(ctx, by, name, content)
	if err != nil {
		return Import{}, err
	}
	if err := s.Prepare(ctx, by, &u, o); err != nil {
		return Import{}, err
	}
	w := &worker{Service: s}
	// Claiming in the same transaction leaves the queued job nothing to do.
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if _, err := s.Begin(ctx, by, u); err != nil {
			return err
		}
		_, err := w.claim(ctx, u.imp.Tenant, u.imp.ID)
		return err
	})
	if err == nil {
		err = w.run(ctx)
	}
	return w.imp, err
}

// storedFile reads an upload from its chunks, and holds one of them at a time.
type storedFile struct {
	ctx    context.Context
	store  Store
	imp    Import
	number int64
	chunk  []byte
	err    error
}

func (s *Service) open(ctx context.Context, imp Import) *storedFile {
	return &storedFile{ctx: ctx, store: s.Store, imp: imp, number: -1}
}

func (f *storedFile) Size() int64 { return f.imp.Size }

func (f *storedFile) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if at < 0 || at >= f.imp.Size {
			return n, io.EOF
		}
		if at/chunkSize != f.number {
			if f.chunk, err = f.store.ImportChunk(f.ctx, f.imp, at/chunkSize); err != nil {
				f.number, f.err = -1, err
				return n, err
			}
			f.number = at / chunkSize
		}
		n += copy(p[n:], f.chunk[at%chunkSize:])
	}
	return n, nil
}

// blame keeps a failure of the database from being taken for a fault in the file.
func (f *storedFile) blame(err error) error {
	if f.err != nil {
		return f.err
	}
	return err
}
