package apptest

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

// Browser is a browser without JavaScript: it keeps cookies, follows links and submits forms.
type Browser struct {
	Client *http.Client
	// Header is sent with every request.
	Header http.Header

	t    testing.TB
	base string
}

// NewBrowser returns a browser for the portal at an address.
func NewBrowser(t testing.TB, base string) *Browser {
	jar, _ := cookiejar.New(nil) // fails only on bad options
	client := &http.Client{Jar: jar, Transport: &http.Transport{DisableKeepAlives: true}}
	return &Browser{Client: client, Header: http.Header{}, t: t, base: base}
}

// Browser returns a browser in which nobody is logged in.
func (p *Portal) Browser() *Browser { return NewBrowser(p.t, p.URL) }

// Login returns a browser in which the account with a role in a tenant is logged in.
func (p *Portal) Login(tenant string, role account.Role) *Browser {
	p.t.Helper()
	b := p.Browser()
	b.Login(demo.Email(tenant, role), demo.Password).Want("Abmelden")
	return b
}

// Login posts the login form.
func (b *Browser) Login(email, password string) *Page {
	b.t.Helper()
	return b.Post("/login", url.Values{"email": {email}, "password": {password}})
}

// Get opens a page.
func (b *Browser) Get(path string) *Page {
	b.t.Helper()
	return b.Do(http.MethodGet, path, "", nil)
}

// Post sends a form without having opened its page.
func (b *Browser) Post(path string, form url.Values) *Page {
	b.t.Helper()
	return b.Do(http.MethodPost, path, "application/x-www-form-urlencoded", strings.NewReader(form.Encode()))
}

// File is a file for upload.
type File struct {
	Field, Name string
	Content     []byte
}

// Upload sends a multipart form.
func (b *Browser) Upload(path string, form url.Values, files ...File) *Page {
	b.t.Helper()
	var body bytes.Buffer // writing to it does not fail
	w := multipart.NewWriter(&body)
	for name, values := range form {
		for _, value := range values {
			_ = w.WriteField(name, value)
		}
	}
	for _, f := range files {
		part, _ := w.CreateFormFile(f.Field, f.Name)
		_, _ = part.Write(f.Content)
	}
	_ = w.Close()
	return b.Do(http.MethodPost, path, w.FormDataContentType(), &body)
}

// Do makes any request, and follows redirects.
func (b *Browser) Do(method, path, contentType string, body io.Reader) *Page {
	b.t.Helper()
	r, err := http.NewRequestWithContext(b.t.Context(), method, b.base+strings.TrimPrefix(path, b.base), body)
	if err != nil {
		b.t.Fatal(err)
	}
	if r.Header = b.Header.Clone(); contentType != "" {
		r.Header.Set("Content-Type", contentType)
	}
	response, err := b.Client.Do(r)
	if err != nil {
		b.t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		b.t.Fatal(err)
	}
	page := &Page{browser: b, Status: response.StatusCode, Header: response.Header, Path: response.Request.URL.RequestURI(), Body: string(content)}
	if page.root, err = html.Parse(bytes.NewReader(content)); err != nil {
		page.root = &html.Node{} // a download
	}
	return page
}
