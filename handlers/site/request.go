package site

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

// Request is an HTTP request whose sender has been admitted.
type Request struct {
	*http.Request
	// Visitor is zero without a login, and Actor outside a tenant's pages.
	Visitor account.Visitor
	Actor   account.Actor

	site *Site
}

// Lang returns the reader's language.
func (r *Request) Lang() i18n.Lang { return i18n.From(r.Context()) }

// ID returns a number in the path. What is no number is -1, which nothing has as its id.
func (r *Request) ID(name string) int64 {
	id, err := strconv.ParseInt(r.PathValue(name), 10, 64)
	if err != nil || id < 1 {
		return -1
	}
	return id
}

// Int returns a number in the form or the query, or 0.
func (r *Request) Int(name string) int {
	n, _ := strconv.Atoi(r.FormValue(name))
	return n
}

// Address returns the client's IP address.
func (r *Request) Address() string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}

// IsPoll reports whether a part whose id begins with "live" made the request, and not a person.
func (r *Request) IsPoll() bool { return strings.HasPrefix(r.Header.Get("HX-Trigger"), "live") }

// To returns the address of one of the tenant's pages: To("notes", 7, "edit").
func (r *Request) To(parts ...any) string { return ui.TenantURL(r.Actor.Tenant, parts...) }

// Redirect sends the browser to an address within the portal.
func (r *Request) Redirect(w http.ResponseWriter, to string) error {
	http.Redirect(w, r.Request, local(to), http.StatusSeeOther)
	return nil
}

// Done redirects, with a message of success on the next page.
func (r *Request) Done(w http.ResponseWriter, to string, message i18n.Text) error {
	return r.Tell(w, to, ui.Good, message)
}

// Tell redirects, with a message on the next page.
func (r *Request) Tell(w http.ResponseWriter, to string, tone ui.Tone, message i18n.Text) error {
	if err := r.setFlash(w, tone, message); err != nil {
		return err
	}
	return r.Redirect(w, to)
}

// Outcome redirects after a button's action, with its success or the reason why it was not possible.
func (r *Request) Outcome(w http.ResponseWriter, to string, err error, success i18n.Text) error {
	if err == nil {
		return r.Done(w, to, success)
	}
	if e := fault.From(err); e.Kind != fault.Internal && e.Kind != fault.NotFound {
		return r.Tell(w, to, ui.Bad, e.Message)
	}
	return err
}

// Render answers with a page.
func (r *Request) Render(w http.ResponseWriter, page templ.Component) error {
	return r.RenderStatus(w, http.StatusOK, page)
}

// RenderForm answers with a page whose status says whether its form has errors.
func (r *Request) RenderForm(w http.ResponseWriter, f ui.Form, page templ.Component) error {
	if r.Method == http.MethodPost && f.Findings.HasErrors() {
		return r.RenderStatus(w, http.StatusUnprocessableEntity, page)
	}
	return r.Render(w, page)
}

// RenderStatus answers with a page and a status.
func (r *Request) RenderStatus(w http.ResponseWriter, status int, page templ.Component) (err error) {
	frame := r.site.frame(r)
	if frame.Flash, err = r.takeFlash(w); err != nil {
		return err
	}
	var b bytes.Buffer
	if err := page.Render(ui.NewContext(r.Context(), frame), &b); err != nil {
		return err
	}
	html, stamp := stamped(b.Bytes())
	if r.IsPoll() && stamp != "" && stamp == r.Header.Get("X-Stamp") {
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(html) // a reader who has gone needs no page
	return nil
}

// stamped marks a page's ui.Live part with a hash of its content, by which a
// poll learns that nothing has changed. Escaped text cannot contain the mark's quotes.
func stamped(html []byte) (marked []byte, stamp string) {
	before, after, live := bytes.Cut(html, []byte(`data-stamp=""`))
	if !live {
		return html, ""
	}
	stamp = fmt.Sprintf("%.8x", sha256.Sum256(after))
	return fmt.Appendf(nil, `%sdata-stamp="%s"%s`, before, stamp, after), stamp
}

// local returns a path within the portal as it is, and "/" for anything that could lead elsewhere.
func local(path string) string {
	if u, err := url.Parse(path); err != nil || u.Host != "" || !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.Contains(path, `\`) {
		return "/"
	}
	return path
}
