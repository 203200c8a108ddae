// Package site is what every area's handlers stand on: the route table with
// its access rules, the login cookie, rendering, and errors as pages.
package site

import (
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/gorilla/sessions"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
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
	downloads downloads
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
