package site

import (
	"io"
	"mime"
	"net/http"
	"slices"
	"sync"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// attach starts an answer that the browser saves as a file and never runs as a page.
func attach(w http.ResponseWriter, name, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	w.Header().Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'; sandbox")
}

// Download answers with a file.
func Download(w http.ResponseWriter, name, contentType string, content []byte) error {
	attach(w, name, contentType)
	_, _ = w.Write(content) // a reader who has gone needs no file
	return nil
}

// Stream answers with a file as it is made. A failure before its first byte is returned.
// A later one breaks the connection off, so that nobody takes half a file for the whole.
func (r *Request) Stream(w http.ResponseWriter, name, contentType string, write func(io.Writer) error) error {
	if !r.site.downloads.begin(r.Actor.Tenant.ID) {
		return fault.New(fault.TooMany, i18n.T("Gerade laufen schon andere große Downloads. Bitte versuchen Sie es danach noch einmal.",
			"Other large downloads are running just now. Please try again after them."))
	}
	defer r.site.downloads.end(r.Actor.Tenant.ID)
	file := &attachment{w: w, name: name, contentType: contentType}
	err := write(file)
	if err == nil || !file.begun {
		return err
	}
	if r.Context().Err() == nil {
		r.site.Log.ErrorContext(r.Context(), "download failed", "route", r.Pattern, "error", err)
	}
	panic(http.ErrAbortHandler)
}

// attachment makes an answer a file with its first byte.
type attachment struct {
	w                 http.ResponseWriter
	name, contentType string
	begun             bool
}

func (a *attachment) Write(p []byte) (int, error) {
	if !a.begun {
		a.begun = true
		attach(a.w, a.name, a.contentType)
	}
	return a.w.Write(p)
}

// A download holds memory and a database connection, so one process allows only so many, and no tenant has them all.
const mostDownloads, mostDownloadsEach = 4, 2

// downloads has the tenant of each Stream that is running.
type downloads struct {
	mu      sync.Mutex
	tenants []int64
}

func (d *downloads) begin(tenant int64) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(d.tenants), func(t int64) bool { return t == tenant })
	if len(d.tenants) >= mostDownloads || len(d.tenants)-len(others) >= mostDownloadsEach {
		return false
	}
	d.tenants = append(d.tenants, tenant)
	return true
}

func (d *downloads) end(tenant int64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	i := slices.Index(d.tenants, tenant)
	d.tenants = slices.Delete(d.tenants, i, i+1)
}
