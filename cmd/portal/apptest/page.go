package apptest

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/html"
)

// Page is an answer as a Browser shows it.
type Page struct {
	Status int
	Header http.Header
	// Path is where the browser ended up, with the query.
	Path string
	Body string

	browser *Browser
	root    *html.Node
}

// Fill is what to type into a form, by the inputs' names.
type Fill map[string]string

// Text returns what a reader sees, with single spaces.
func (p *Page) Text() string { return textOf(p.root) }

func textOf(n *html.Node) string {
	var b strings.Builder
	var walk func(*html.Node)
	walk = func(n *html.Node) {
		if _, hidden := attribute(n, "hidden"); n.Type == html.TextNode {
			b.WriteString(n.Data + " ")
		} else if !hidden {
			for child := range n.ChildNodes() {
				walk(child)
			}
		}
	}
	walk(n)
	return strings.Join(strings.Fields(b.String()), " ")
}

func attribute(n *html.Node, name string) (string, bool) {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val, true
		}
	}
	return "", false
}

func attr(n *html.Node, name string) string {
	value, _ := attribute(n, name)
	return value
}

// Want fails the test unless the page shows each of the texts.
func (p *Page) Want(texts ...string) *Page {
	p.browser.t.Helper()
	for _, text := range texts {
		if !strings.Contains(p.Text(), text) {
			p.browser.t.Fatalf("%s (%d) does not show %q:\n%s", p.Path, p.Status, text, p.Text())
		}
	}
	return p
}

// Lack fails the test if any of the texts is in the page's source, or, unless it is markup, in what it shows.
func (p *Page) Lack(texts ...string) *Page {
	p.browser.t.Helper()
	for _, text := range texts {
		if strings.Contains(p.Body, text) || !strings.Contains(text, "<") && strings.Contains(p.Text(), text) {
			p.browser.t.Fatalf("%s must not have %q:\n%s", p.Path, text, p.Text())
		}
	}
	return p
}

// WantStatus fails the test unless the answer has the status.
func (p *Page) WantStatus(status int) *Page {
	p.browser.t.Helper()
	if p.Status != status {
		p.browser.t.Fatalf("%s has status %d, want %d:\n%s", p.Path, p.Status, status, p.Text())
	}
	return p
}

// Reload opens the page again.
func (p *Page) Reload() *Page { return p.browser.Get(p.Path) }

// Until reloads the page until it shows a text.
func (p *Page) Until(text string) *Page {
	p.browser.t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !strings.Contains(p.Text(), text) && time.Now().Before(deadline); p = p.Reload() {
		time.Sleep(20 * time.Millisecond)
	}
	return p.Want(text)
}

// find returns the element that has just that text, or else the first that contains it.
func (p *Page) find(tag, text string) *html.Node {
	p.browser.t.Helper()
	var partial *html.Node
	for n := range p.root.Descendants() {
		if n.Type != html.ElementNode || n.Data != tag {
			continue
		}
		if own := textOf(n); own == text {
			return n
		} else if partial == nil && strings.Contains(own, text) {
			partial = n
		}
	}
	if partial == nil {
		p.browser.t.Fatalf("%s (%d) has no <%s> with %q:\n%s", p.Path, p.Status, tag, text, p.Text())
	}
	return partial
}

// Follow opens the link with a text.
func (p *Page) Follow(text string) *Page {
	p.browser.t.Helper()
	return p.browser.Get(attr(p.find("a", text), "href"))
}

// Links returns the addresses of all links.
func (p *Page) Links() []string {
	var links []string
	for n := range p.root.Descendants() {
		if n.Data == "a" && attr(n, "href") != "" {
			links = append(links, attr(n, "href"))
		}
	}
	return links
}

// Value returns what a form would send for an input.
func (p *Page) Value(name string) string {
	values, _ := inputs(p.root)
	return values.Get(name)
}

// Press fills in the form around the button with a text, and submits it with that button.
func (p *Page) Press(text string, fill Fill, files ...File) *Page {
	p.browser.t.Helper()
	button := p.find("button", text)
	form := button
	for form.Data != "form" {
		if form = form.Parent; form == nil {
			p.browser.t.Fatalf("the button %q is in no form", text)
			return nil
		}
	}
	values, names := inputs(form)
	for name, value := range fill {
		if !slices.Contains(names, name) {
			p.browser.t.Fatalf("the form on %s has no input %q, only %v", p.Path, name, names)
		}
		values.Set(name, value)
	}
	if name := attr(button, "name"); name != "" {
		values.Set(name, attr(button, "value"))
	}
	action := cmp.Or(attr(button, "formaction"), attr(form, "action"), p.Path)
	switch {
	case attr(form, "enctype") != "":
		return p.browser.Upload(action, values, files...)
	case attr(form, "method") == "post":
		return p.browser.Post(action, values)
	}
	action, _, _ = strings.Cut(action, "?")
	return p.browser.Get(action + "?" + values.Encode())
}

// inputs returns what the inputs below a node would send, and all their names.
func inputs(form *html.Node) (values url.Values, names []string) {
	values = url.Values{}
	for n := range form.Descendants() {
		name, kind := attr(n, "name"), attr(n, "type")
		if name == "" || n.Data == "button" {
			continue
		}
		names = append(names, name)
		_, checked := attribute(n, "checked")
		switch {
		case n.Data == "select":
			values.Add(name, selected(n))
		case n.Data == "textarea" && n.FirstChild != nil:
			values.Add(name, n.FirstChild.Data)
		case kind != "file" && (checked || kind != "checkbox" && kind != "radio"):
			values.Add(name, attr(n, "value"))
		}
	}
	return values, names
}

func selected(list *html.Node) string {
	var chosen *html.Node
	for option := range list.Descendants() {
		if _, marked := attribute(option, "selected"); option.Data == "option" && (marked || chosen == nil) {
			chosen = option
		}
	}
	if chosen == nil {
		return ""
	}
	return attr(chosen, "value")
}
