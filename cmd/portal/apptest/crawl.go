package apptest

import (
	"iter"
	"net/url"
	"regexp"
	"strings"
)

var numbers = regexp.MustCompile(`[0-9a-f]{8}-[0-9a-f-]{27}|\d+`)

// Crawl yields the pages below a path that links lead to, a few of each shape of address.
func (b *Browser) Crawl(start string) iter.Seq[*Page] {
	const ofEachShape = 3
	return func(yield func(*Page) bool) {
		queue, seen, shapes := []string{start}, map[string]bool{start: true}, map[string]int{}
		for ; len(queue) > 0; queue = queue[1:] {
			page := b.Get(queue[0])
			if !strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") {
				continue
			}
			if !yield(page) {
				return
			}
			for _, link := range page.Links() {
				link, _, _ = strings.Cut(link, "#")
				// Downloads are not pages, and some read all of a tenant's data on purpose.
				download := strings.Contains(link, "/tables/") || strings.Contains(link, "export") || strings.Contains(link, "evidence")
				if shape := numbers.ReplaceAllString(link, "0"); strings.HasPrefix(link, start) && !seen[link] && shapes[shape] < ofEachShape && !download {
					queue, seen[link] = append(queue, link), true
					shapes[shape]++
				}
			}
		}
	}
}

// Filters returns the page's address with each single choice of its filter form, if it has one.
func (p *Page) Filters() (addresses []string) {
	for form := range p.root.Descendants() {
		if form.Data != "form" || !strings.Contains(attr(form, "class"), "filters") || strings.Contains(p.Path, "?") {
			continue
		}
		add := func(name, value string) { addresses = append(addresses, p.Path+"?"+url.Values{name: {value}}.Encode()) }
		for n := range form.Descendants() {
			switch name := attr(n, "name"); {
			case n.Data == "option":
				add(attr(n.Parent, "name"), attr(n, "value"))
			case n.Data != "input":
			case attr(n, "type") == "checkbox":
				add(name, "true")
			case attr(n, "placeholder") == "TT.MM.JJJJ":
				add(name, "2026-01-01")
			default:
				add(name, "9008390233214")
			}
		}
	}
	return addresses
}
