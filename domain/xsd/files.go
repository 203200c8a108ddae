package xsd

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// The limits of a package. An archive may be larger than its schemas, because
// the authorities put their manuals into it.
const (
	MaxArchive = 30 << 20
	MaxBytes   = 10 << 20
	MaxFiles   = 200
	maxEntries = 5000
)

// ChoicesFile is the one file of a package that is kept although it is no schema.
const ChoicesFile = "choices.json"

// Files are a package's WSDL and XSD files by their paths. A path is only ever a key: nothing is written under it.
type Files map[string][]byte

// Add takes one file, or the files of a ZIP archive.
func (f Files) Add(name string, r io.Reader) error {
	content, err := readAtMost(r, MaxArchive)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(content, []byte("PK")) {
		return f.put(name, bytes.NewReader(content))
	}
	damaged := fault.New(fault.Invalid, i18n.T("Das ZIP-Archiv %s ist beschädigt oder verschlüsselt.",
		"The ZIP archive %s is damaged or encrypted.").With(name))
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return damaged
	}
	if len(archive.File) > maxEntries {
		return tooMany(maxEntries)
	}
	for _, entry := range archive.File {
		if !entry.Mode().IsRegular() || !belongs(entry.Name) {
			continue
		}
		r, err := entry.Open()
		if err == nil {
			err = errors.Join(f.put(entry.Name, r), r.Close())
		}
		if fault.Is(err, fault.Internal) {
			return damaged
		} else if err != nil {
			return err
		}
	}
	return nil
}

// ReadFS returns the package in a folder. Symbolic links are not followed.
func ReadFS(folder fs.FS) (Files, error) {
	files, entries := Files{}, 0
	return files, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if entries++; entries > maxEntries {
			return tooMany(maxEntries)
		}
		if err != nil || !entry.Type().IsRegular() || !belongs(name) {
			return err
		}
		file, err := folder.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		return files.put(name, file)
	})
}

// ReadPath returns the package in a ZIP archive, a folder or a single file.
func ReadPath(name string) (Files, error) {
	file, err := os.Open(name) //nolint:gosec // the user of the command names it
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return ReadFS(os.DirFS(name))
	}
	files := Files{}
	return files, files.Add(filepath.Base(name), file)
}

// Names returns the paths in order.
func (f Files) Names() []string {
	names := make([]string, 0, len(f))
	for name := range f {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// Zip returns the package as an archive. The same files give the same bytes.
func (f Files) Zip() []byte {
	var b bytes.Buffer // writing to it does not fail, and put has bounded the names
	archive := zip.NewWriter(&b)
	for _, name := range f.Names() {
		w, _ := archive.Create(name)
		_, _ = w.Write(f[name])
	}
	_ = archive.Close()
	return b.Bytes()
}

// Unzip reads what Zip wrote.
func Unzip(archive []byte) (Files, error) {
	files := Files{}
	return files, files.Add("package.zip", bytes.NewReader(archive))
}

func (f Files) put(name string, r io.Reader) error {
	const longestName = 500
	name = CleanName(name)
	if path.Base(name) == ChoicesFile {
		name = ChoicesFile
	}
	switch {
	case !belongs(name) || len(name) > longestName:
		return fault.New(fault.Invalid, i18n.T("%.100s ist weder ein ZIP-Archiv noch eine WSDL- oder XSD-Datei.",
			"%.100s is neither a ZIP archive nor a WSDL or XSD file.").With(name))
	case len(f) == MaxFiles:
		return tooMany(MaxFiles)
	}
	left := MaxBytes
	for _, content := range f {
		left -= len(content)
	}
	content, err := readAtMost(r, left)
	if fault.Is(err, fault.TooLarge) {
		return fault.New(fault.TooLarge, i18n.T("Die WSDL- und XSD-Dateien sind zusammen größer als %d MB.",
			"Together, the WSDL and XSD files are larger than %d MB.").With(MaxBytes>>20))
	} else if err != nil {
		return err
	}
	if earlier, twice := f[name]; twice && !bytes.Equal(earlier, content) {
		return fault.New(fault.Invalid, i18n.T("Das Paket enthält zwei verschiedene Dateien namens %s.",
			"The package has two different files named %s.").With(name))
	}
	f[name] = content
	return nil
}

// CleanName makes a file's name a plain relative path. It also mends names from old Windows archives, which are not UTF-8.
func CleanName(name string) string {
	name = strings.NewReplacer(`\`, "/", "\x00", "_").Replace(strings.ToValidUTF8(name, "_"))
	return path.Clean("/" + name)[1:]
}

// belongs leaves out manuals, samples, and the hidden files that macOS adds to archives.
func belongs(name string) bool {
	base := path.Base(CleanName(name))
	extension := strings.ToLower(path.Ext(base))
	return base == ChoicesFile || !strings.HasPrefix(base, ".") && (extension == ".xsd" || extension == ".wsdl")
}

func readAtMost(r io.Reader, most int) ([]byte, error) {
	content, err := io.ReadAll(io.LimitReader(r, int64(most)+1))
	if len(content) > most {
		return nil, fault.New(fault.TooLarge, i18n.T("Die Datei ist größer als %d MB.", "The file is larger than %d MB.").With(most>>20))
	}
	return content, err
}

func tooMany(most int) error {
	return fault.New(fault.TooLarge, i18n.T("Das Paket enthält mehr als %d Dateien.", "The package has more than %d files.").With(most))
}
