package handlers_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/handlers/site"
)

var wildcard = regexp.MustCompile(`\{[^}]*\}`)

func request(b *apptest.Browser, route *site.Route, tenant string, id int64) *apptest.Page {
	method, path, _ := strings.Cut(route.Pattern, " ")
	if path == "" {
		method, path = http.MethodGet, "/anything"
	}
	path = strings.NewReplacer("{tenant}", tenant, "{$}", "", "{id}", fmt.Sprint(id)).Replace(path)
	return b.Do(method, wildcard.ReplaceAllString(path, "1"), "", nil)
}

// tenantUsing returns a demo tenant that uses a route's area.
func tenantUsing(p *apptest.Portal, route *site.Route) string {
	for _, slug := range []string{demo.Waste, demo.Grants} {
		if p.As(slug, account.Reader).Tenant.Uses(route.Area) {
			return slug
		}
	}
	return demo.Waste
}

// The test walks the route table, so a new route cannot be forgotten.
func TestEveryRouteRefusesStrangersAndLowRoles(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	anonymous, stranger := p.Browser(), p.Login(demo.Hauler, account.Admin)
	members := map[string]*apptest.Browser{}
	for _, tenant := range []string{demo.Waste, demo.Grants} {
		for _, role := range []account.Role{account.Reader, account.Clerk} {
			members[tenant+string(role)] = p.Login(tenant, role)
		}
	}
	open := regexp.MustCompile(`^\w+ /(login|language|setup|invitation|reset)\b`)
	readersMayPost := regexp.MustCompile(`/(choices|filters)$`)

	for _, route := range p.Site.Routes() {
		switch route.Access {
		case site.Anyone:
			if !open.MatchString(route.Pattern) {
				t.Errorf("%s is open to anyone", route.Pattern)
			}
			continue
		case site.Tokens:
			if page := request(stranger, route, demo.Waste, 1); page.Status < 400 && !strings.Contains(route.Pattern, "openapi") {
				t.Errorf("%s answers %d without a token", route.Pattern, page.Status)
			}
			continue
		default:
		}
		tenant := tenantUsing(p, route)
		if page := request(anonymous, route, tenant, 1); !strings.HasPrefix(page.Path, "/login") {
			t.Errorf("%s without a login ends at %s", route.Pattern, page.Path)
		}
		if route.Access == site.Operators {
			request(stranger, route, tenant, 1).WantStatus(http.StatusForbidden)
		}
		if route.Access != site.Members {
			continue
		}
		request(stranger, route, tenant, 1).WantStatus(http.StatusNotFound)
		for _, role := range []account.Role{account.Reader, account.Clerk} {
			if !role.Includes(route.Role) {
				request(members[tenant+string(role)], route, tenant, 1).WantStatus(http.StatusForbidden)
			}
		}
		if !strings.HasPrefix(route.Pattern, "GET ") && route.Role == account.Reader && !readersMayPost.MatchString(route.Pattern) {
			t.Errorf("%s lets a reader change something", route.Pattern)
		}
	}
}

func TestNoRouteReachesAnotherTenantsIDs(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	// A new tenant uses every area and has nothing, so every id is someone else's.
	empty := account.Tenant{Slug: "empty", Name: "Leer"}
	for _, area := range p.Admin.Areas {
		empty.Areas = append(empty.Areas, area.Name)
	}
	p.Must(p.DB.InsertTenant(t.Context(), &empty))
	user, err := p.DB.UserByEmail(t.Context(), demo.Email(demo.Grants, account.Reader))
	p.Must(err)
	p.Must(p.DB.SaveMembership(t.Context(), account.Membership{Tenant: empty, User: user, Role: account.Admin, Read: account.AllScopes(), Write: account.AllScopes()}))
	b := p.Login(demo.Grants, account.Reader)

	tried := 0
	for _, route := range p.Site.Routes() {
		if route.Access != site.Members || !strings.Contains(route.Pattern, "{id}") {
			continue
		}
		for _, id := range []int64{1, 2, 3, 9, 25, 40, 55} {
			if tried++; request(b, route, "empty", id).Status != http.StatusNotFound {
				t.Errorf("%s finds another tenant's %d", route.Pattern, id)
			}
		}
	}
	if tried == 0 {
		t.Error("no route has an id")
	}
	b.Get("/t/empty/search?q=Autohaus").Want("Nichts gefunden")
	b.Post("/t/empty/notes/send", url.Values{"id": {"1"}}).Want("Erledigt: 0, ausgelassen: 1")
}

func TestForgedAndOversizedRequests(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	page := b.Get("/t/waste")
	if csp := page.Header.Get("Content-Security-Policy"); !strings.Contains(csp, "default-src 'self'") || strings.Contains(csp, "unsafe") {
		t.Errorf("the policy is %q", csp)
	}
	b.Get("/t/waste/nothing").WantStatus(http.StatusNotFound).Want("Nicht gefunden", "Abfallregister")
	b.Post("/t/waste/notes/new", url.Values{"remark": {strings.Repeat("x", site.MaxForm)}}).WantStatus(http.StatusRequestEntityTooLarge).Want("1 MB")

	b.Header.Set("Sec-Fetch-Site", "cross-site")
	b.Post("/t/waste/notes/new", url.Values{"do": {"draft"}}).WantStatus(http.StatusForbidden).Want("anderen Website")
	b.Get("/t/waste/notes").Want("noch nichts erfasst")
}

func TestEnglish(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/notes/new").Press("English", nil).Want("New consignment note", "Waste type").Lack("Abfallart").
		Press("Continue to the check", apptest.Fill{"waste.mass": "1,240.5", "start": "soon"}).Want("“soon” is not a date").
		Press("Deutsch", nil).Want("„soon“ ist kein Datum")
}
