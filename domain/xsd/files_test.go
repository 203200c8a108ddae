package xsd_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"meldeportal/domain/fault"
	"meldeportal/domain/xsd"
)

func TestArchiveKeepsOnlySchemasAndChoices(t *testing.T) {
	archive := xsd.Files{
		"Paket/a.XSD": nil, `Paket\ws\b.wsdl`: nil, "../../c.xsd": nil, "Paket/choices.json": nil,
		"Paket/Handbuch.pdf": nil, "__MACOSX/Paket/._a.XSD": nil, "Pr\x81fung.xsd": nil,
	}.Zip()
	files, err := xsd.Unzip(archive)
	if want := []string{"Paket/a.XSD", "Paket/ws/b.wsdl", "Pr_fung.xsd", "c.xsd", "choices.json"}; err != nil || !slices.Equal(files.Names(), want) {
		t.Errorf("got %v, %v", files.Names(), err)
	}
}

func TestRefusedFiles(t *testing.T) {
	many := xsd.Files{}
	for i := range xsd.MaxFiles + 1 {
		many[fmt.Sprint(i, ".xsd")] = nil
	}
	half := bytes.Repeat([]byte(" "), xsd.MaxBytes/2+1)
	for want, file := range map[string]struct {
		name    string
		content []byte
	}{
		"more than 200 files":        {"p.zip", many.Zip()},
		"larger than 10 MB":          {"p.zip", xsd.Files{"a.xsd": half, "b.xsd": half}.Zip()},
		"larger than 30 MB":          {"p.zip", make([]byte, xsd.MaxArchive+1)},
		"p.zip is damaged":           {"p.zip", xsd.Files{"a.xsd": half}.Zip()[:100]},
		"manual.pdf is neither":      {"manual.pdf", []byte("%PDF")},
		"two different files named ": {"p.zip", xsd.Files{"a.xsd": []byte("1"), "./a.xsd": []byte("2")}.Zip()},
	} {
		err := xsd.Files{}.Add(file.name, bytes.NewReader(file.content))
		if err == nil || fault.Is(err, fault.Internal) || !strings.Contains(err.Error(), want) {
			t.Errorf("want a refusal that says %q, got %v", want, err)
		}
	}
}

func TestReadPath(t *testing.T) {
	dir, outside := t.TempDir(), filepath.Join(t.TempDir(), "outside.xsd")
	must(t, os.Mkdir(filepath.Join(dir, "types"), 0o700))
	for path, content := range map[string][]byte{
		filepath.Join(dir, "a.xsd"): nil, filepath.Join(dir, "types", "b.xsd"): nil, outside: nil,
		filepath.Join(dir, "p.zip"): xsd.Files{"z.wsdl": nil}.Zip(),
	} {
		must(t, os.WriteFile(path, content, 0o600))
	}
	must(t, os.Symlink(outside, filepath.Join(dir, "link.xsd")))
	for path, want := range map[string][]string{"": {"a.xsd", "types/b.xsd"}, "a.xsd": {"a.xsd"}, "p.zip": {"z.wsdl"}} {
		if files, err := xsd.ReadPath(filepath.Join(dir, path)); err != nil || !slices.Equal(files.Names(), want) {
			t.Errorf("%q has %v, %v", path, files.Names(), err)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
