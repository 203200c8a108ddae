// Package site is what every area's handlers stand on: the route table with
// its access rules, the login cookie, rendering, and errors as pages.
package site

import (
	"cmp"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/gorilla/sessions"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

// Handler answers a request. An error becomes the error page.
type Handler func(w http.ResponseWriter, r *Request) error

// Access is who may use a route.
type Access int

// The kinds of access.
const (
	Anyone Access = iota
	LoggedIn
	Operators
	// Members of the tenant in the path, with at least the route's Role.
	Members
	// Tokens marks a route that is for programs and checks their credentials itself.
	Tokens
)

// MaxForm is the most bytes that a request may have, unless its route says otherwise.
const MaxForm = 1 << 20

// Route is one entry of the route table.
type Route struct {
	Pattern string
	Access  Access
	Role    account.Role
	// Area, if set, must be one that the tenant uses.
	Area string
	// MaxBody replaces MaxForm for a route that takes uploads.
	MaxBody int64
	// Sensitive marks a route that changes credentials or rights.
	Sensitive bool

	handler http.Handler
}

// Site is the portal's pages.
type Site struct {
	Accounts *account.Service
	Sources  field.Sources
	Clock    civil.Clock
	Log      *slog.Logger
	Cookies  sessions.Store
	Demo     bool

	routes    []*Route
	nav       []Nav
	userLinks []UserLink
	schemas   map[string]*field.Schema
}

// Routes returns the route table.
func (s *Site) Routes() []*Route { return slices.Clone(s.routes) }

func (route *Route) ServeHTTP(w http.ResponseWriter, r *http.Request) { route.handler.ServeHTTP(w, r) }

// Handle adds a page outside any tenant.
func (s *Site) Handle(access Access, pattern string, h Handler) *Route {
	route := &Route{Pattern: pattern, Access: access}
	route.handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, route, h) })
	s.routes = append(s.routes, route)
	return route
}

// HandleTokens adds a route for programs, without cookies, error pages or a limit on the body.
func (s *Site) HandleTokens(pattern string, h http.Handler) {
	s.routes = append(s.routes, &Route{Pattern: pattern, Access: Tokens, handler: h})
}

// Section is the part of the site that belongs to one area of a tenant.
type Section struct {
	site *Site
	area string
}

// Area returns the section that exists only for tenants that use an area; "" is for all tenants.
func (s *Site) Area(area string) Section { return Section{s, area} }

// Handle adds a tenant's page. Its pattern, such as "GET /notes/{id}", is below /t/{tenant}.
func (a Section) Handle(role account.Role, pattern string, h Handler) *Route {
	method, path, _ := strings.Cut(pattern, " ")
	route := a.site.Handle(Members, method+" /t/{tenant}"+strings.TrimSuffix(path, "/"), h)
	route.Role, route.Area = role, a.area
	return route
}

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
	f := ui.Frame{Visitor: r.Visitor, Actor: r.Actor, Here: r.URL.RequestURI(), Today: s.Clock.Today(), Demo: s.Demo, Sources: s.Sources}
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
