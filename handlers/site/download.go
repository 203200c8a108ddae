package site

import (
	"mime"
	"net/http"
)

// Attachment starts an answer that the browser saves as a file and never runs as a page.
func Attachment(w http.ResponseWriter, name, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	w.Header().Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'; sandbox")
}

// Download answers with a file.
func Download(w http.ResponseWriter, name, contentType string, content []byte) error {
	Attachment(w, name, contentType)
	_, _ = w.Write(content) // a reader who has gone needs no file
	return nil
}
