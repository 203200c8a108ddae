package repo_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

// The portal never runs ANALYZE, so SQLite plans for the demo's few rows as it does for a million.
func TestNoPageScansALargeTable(t *testing.T) {
	p := apptest.New(t, apptest.OnSQLite, apptest.WithStories)
	pages := 0
	plans, err := p.DB.Queries(t.Context(), func() {
		for _, tenant := range []string{demo.Waste, demo.Grants} {
			b := p.Login(tenant, account.Admin)
			for page := range b.Crawl("/t/" + tenant) {
				pages++
				for _, filter := range page.Filters() {
					b.Get(filter).WantStatus(http.StatusOK)
				}
			}
		}
	})
	p.Must(err)
	if pages < 40 || len(plans) < 60 {
		t.Fatalf("only %d pages with %d queries were seen", pages, len(plans))
	}

	large := regexp.MustCompile(`\b(records|revisions|record_tags|record_words|messages|message_lines|message_bodies|exchanges|audit|import_rows)\b`)
	// Walking a partial index reads only the rows that it is for, and a co-routine's own steps are judged by themselves.
	scan := regexp.MustCompile(`^SCAN (\w+)(?: USING .*INDEX (\w+))?$`)
	harmless := []string{"records_unpacked"}
	whole := regexp.MustCompile(`^SEARCH .*\(tenant_id=\?( AND kind=\?)?\)$`)
	for query, steps := range plans {
		if !large.MatchString(query) {
			continue
		}
		// Few of many records are open, so a query for them must not walk an index of all.
		open := strings.Contains(query, "state NOT IN ('accepted'") || strings.Contains(query, "due <> ''")
		if open && slices.ContainsFunc(steps, func(step string) bool {
			return whole.MatchString(step) && !strings.Contains(step, "records_by_due") && !strings.Contains(step, "records_unreported")
		}) {
			t.Errorf("all records are walked in %s\nof %s", steps, strings.Join(strings.Fields(query), " "))
		}
		for condition, index := range map[string]string{"childless AND": "records_childless", "ORDER BY accepted_at": "records_by_acceptance"} {
			if strings.Contains(query, condition) && !strings.Contains(query, "date >=") && !strings.Contains(strings.Join(steps, " "), index) {
				t.Errorf("%s is not used in %s\nof %s", index, steps, strings.Join(strings.Fields(query), " "))
			}
		}
		sorted := slices.ContainsFunc(steps, func(step string) bool { return strings.Contains(step, "TEMP B-TREE") })
		for _, step := range steps {
			m := scan.FindStringSubmatch(step)
			if m != nil && !slices.Contains(steps, "CO-ROUTINE "+m[1]) && !slices.Contains(harmless, m[1]) && !slices.Contains(harmless, m[2]) ||
				whole.MatchString(step) && (sorted || !strings.Contains(query, "LIMIT")) && !strings.Contains(step, "records_by_due") {
				t.Errorf("%s\nin %s\nof %s", step, steps, strings.Join(strings.Fields(query), " "))
			}
		}
	}
}
