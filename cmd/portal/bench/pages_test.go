package bench

import (
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/civil"
)

const samples = 100

func keepAlive() http.RoundTripper { return &http.Transport{DisableCompression: true} }

// fetch reads an answer without parsing it, and returns its size on the wire.
func fetch(client *http.Client, r *http.Request) (int64, error) {
	r.Header.Set("Accept-Encoding", "gzip")
	response, err := client.Do(r)
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return 0, fmt.Errorf("%s %s: status %d", r.Method, r.URL.Path, response.StatusCode)
	}
	return io.Copy(io.Discard, response.Body)
}

func tenantOf(path string) string { return strings.Split(path, "/")[2] }

func (s site) get(b *testing.B, path string) int64 {
	tenant := demo.Waste
	if strings.HasPrefix(path, "/t/") {
		tenant = tenantOf(path)
	}
	r, _ := http.NewRequestWithContext(b.Context(), http.MethodGet, s.portal.URL+path, nil)
	size, err := fetch(s.clerk(b, tenant).Client, r)
	if err != nil {
		b.Fatal(err)
	}
	return size
}

type visit struct {
	site site
	path string
}

// compare takes turns between two pages, so that the machine's moods fall on both.
func compare(b *testing.B, figure, baseline visit) (time.Duration, time.Duration) {
	var figures, baselines []time.Duration
	for i, start := 0, time.Now(); i < samples && (i < 20 || time.Since(start) < 3*time.Second); i++ {
		figures = append(figures, timed(func() { figure.site.get(b, figure.path) }))
		baselines = append(baselines, timed(func() { baseline.site.get(b, baseline.path) }))
	}
	return p95(figures), p95(baselines)
}

// worst prints the page of a group that is furthest from its goal.
func worst(b *testing.B, group string, goal float64, pairs [][2]visit) {
	var figure, baseline time.Duration
	path, missed := "", 0
	for _, pair := range pairs {
		f, base := compare(b, pair[0], pair[1])
		if *verbose {
			ratio(pair[0].path, f, base, goal)
		}
		if float64(f) > goal*float64(base) {
			missed++
		}
		if path == "" || float64(f)/float64(base) > float64(figure)/float64(baseline) {
			figure, baseline, path = f, base, pair[0].path
		}
	}
	if len(pairs) > 1 {
		path = path[strings.LastIndex(path, "/")+1:]
		path, _ = url.QueryUnescape(path)
		group = fmt.Sprintf("%s: %d of %d within the goal; worst `%s`", group, len(pairs)-missed, len(pairs), path)
	}
	ratio(group, figure, baseline, goal)
}

func pages(b *testing.B, small, large site) {
	both := func(paths ...string) (pairs [][2]visit) {
		for _, path := range paths {
			pairs = append(pairs, [2]visit{{large, path}, {small, path}})
		}
		return pairs
	}
	today := civil.DateOf(time.Now())
	worst(b, "Start pages", 2, both("/t/waste", "/t/grants"))
	common := []string{
		"", "sort=date", "sort=date-up", "sort=due", "sort=amount", "state=draft", "state=accepted", "state=rejected", "state=unreported",
		"due=overdue", "due=soon", "due=open", fmt.Sprintf("from=%s&to=%s", today.AddDays(-400), today.AddDays(-100)),
	}
	reported := fmt.Sprintf("reportedFrom=%s&reportedTo=%s", today.AddDays(-200), today.AddDays(-100))
	for _, list := range []struct {
		name, path string
		filters    []string
	}{
		{"Notes", "/t/waste/notes", []string{"waste=54102", "party=9008390233214"}},
		{"Cases", "/t/grants/cases", []string{"status=gewaehrt", "status=abgerechnet", "programme=1006071", "unpaid=true", reported}},
		{"Payments", "/t/grants/payments", []string{"programme=1006071", reported}},
	} {
		var paths []string
		for _, filter := range append(common, list.filters...) {
			paths = append(paths, list.path+"?"+filter)
		}
		worst(b, list.name+" with each filter and sort", 2, both(paths...))
	}
	deep := func(s site, n int) visit { return visit{s, fmt.Sprintf("/t/waste/notes?after=%d_", n/10)} }
	worst(b, "A deep page", 2, [][2]visit{{deep(large, *records), deep(small, smallRecords)}})
	worst(b, "A record's page", 2, both("/t/waste/notes/4000"))
}

func searches(b *testing.B, large site) {
	for _, tenant := range []struct{ name, slug, rare string }{{"large", demo.Waste, "10077"}, {"small", smallTenant, "10017"}} {
		list := "/t/" + tenant.slug + "/notes"
		var pairs [][2]visit
		for _, text := range []string{tenant.rare, "Altöle", "Mül", "Gruber Altöle"} {
			path := list + "?q=" + url.QueryEscape(text)
			large.clerk(b, tenant.slug).Get(path).Want("Treffer")
			pairs = append(pairs, [2]visit{{large, path}, {large, list}})
		}
		worst(b, "Search in a "+tenant.name+" tenant (rare, common, prefix, two words)", 5, pairs)
	}
}

func firstView(b *testing.B, s site) {
	const path = "/t/waste/notes"
	size := s.get(b, path)
	for _, asset := range regexp.MustCompile(`(?:href|<script defer src)="(/static/[^"]+)"`).FindAllStringSubmatch(s.clerk(b, demo.Waste).Get(path).Body, -1) {
		size += s.get(b, html.UnescapeString(asset[1]))
	}
	limit("A first page view: a full list with all its files", int(size>>10), 100, "KB")
}
