// Package static serves the stylesheet and the scripts, which are compiled in.
package static

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"strings"
	"sync"
)

//go:embed css js vendor icon.svg
var files embed.FS

type asset struct {
	plain, packed []byte
	version       string
}

// The stylesheet and the script are kept as one small file a subject, and served as one each.
var assets = sync.OnceValue(func() map[string]asset {
	all := map[string]asset{}
	for name, pattern := range map[string]string{
		"portal.css": "css/*.css", "portal.js": "js/*.js", "htmx.js": "vendor/htmx.min.js", "icon.svg": "icon.svg",
	} {
		var plain, packed bytes.Buffer
		parts, _ := fs.Glob(files, pattern) // the patterns are well-formed
		for _, part := range parts {
			content, _ := files.ReadFile(part) // and what they match is embedded
			plain.Write(content)
		}
		zip := gzip.NewWriter(&packed)
		_, _ = zip.Write(plain.Bytes())
		_ = zip.Close()
		sum := sha256.Sum256(plain.Bytes())
		all[name] = asset{plain.Bytes(), packed.Bytes(), hex.EncodeToString(sum[:5])}
	}
	return all
})

// URL returns an asset's address, which changes with its content and so can be cached for good.
func URL(name string) string { return "/static/" + assets()[name].version + "/" + name }

// Serve answers a request for the address that URL returned.
func Serve(w http.ResponseWriter, r *http.Request) {
	name := path.Base(r.URL.Path)
	a, ok := assets()[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	header := w.Header()
	header.Set("Content-Type", mime.TypeByExtension(path.Ext(name)))
	header.Set("Vary", "Accept-Encoding")
	if r.URL.Path == URL(name) {
		header.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	content := a.plain
	if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		header.Set("Content-Encoding", "gzip")
		content = a.packed
	}
	_, _ = w.Write(content)
}
