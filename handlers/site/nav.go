package site

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

// Nav is an entry of the side navigation.
type Nav struct {
	// Order places the entry: the areas take 100 to 699, what they share 700 to 899, administration 900 and up.
	Order        int
	Group, Label i18n.Text
	Path         string
	// Role is the least that sees the entry; empty is everyone.
	Role account.Role

	area string
}

// Link adds an entry to the side navigation.
func (a Section) Link(n Nav) {
	n.area = a.area
	a.site.nav = append(a.site.nav, n)
	slices.SortStableFunc(a.site.nav, func(a, b Nav) int { return cmp.Compare(a.Order, b.Order) })
}

// Shared is the navigation's group for what all areas have in common.
func Shared() i18n.Text { return i18n.T("Austausch", "Exchange") }

// Administration is the navigation's group for administrators.
func Administration() i18n.Text { return i18n.T("Verwaltung", "Administration") }

// UserLink is an entry of the user's own menu.
type UserLink struct {
	Label     i18n.Text
	Path      string
	Operators bool
}

// LinkUser adds an entry to the user's own menu.
func (s *Site) LinkUser(l UserLink) { s.userLinks = append(s.userLinks, l) }

func (s *Site) frame(r *Request) ui.Frame {
	f := ui.Frame{Visitor: r.Visitor, Actor: r.Actor, Here: r.URL.RequestURI(), Back: s.back(r), Today: s.Clock.Today(), Demo: s.Demo, Sources: s.Sources}
	for _, n := range s.nav {
		if r.Actor.Role.Includes(cmp.Or(n.Role, account.Reader)) && (n.area == "" || r.Actor.Tenant.Uses(n.area)) {
			f.Nav = append(f.Nav, ui.NavItem{Group: n.Group, Label: n.Label, Path: n.Path})
		}
	}
	for _, l := range s.userLinks {
		if !l.Operators || r.Visitor.User.Operator {
			f.UserLinks = append(f.UserLinks, ui.NavItem{Label: l.Label, Path: l.Path})
		}
	}
	return f
}

// back returns the request's address if a GET of it shows a page, and else the start page.
func (s *Site) back(r *Request) string {
	_, path, _ := strings.Cut(r.Pattern, " ")
	switch {
	case r.Method == http.MethodGet || slices.ContainsFunc(s.routes, func(route *Route) bool { return route.Pattern == "GET "+path }):
		return r.URL.RequestURI()
	case r.Actor.Tenant.ID != 0:
		return r.To()
	}
	return "/"
}
