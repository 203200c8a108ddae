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
	"meldeportal/domain/connection"
	"meldeportal/domain/report"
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

	for query, steps := range plans {
		if fault := faultIn(query, steps); fault != "" {
			t.Errorf("%s\nin %s\nof %s", fault, steps, strings.Join(strings.Fields(query), " "))
		}
	}
}

// Each of these runs for every message or every few seconds, and so must not grow with the backlog or the past.
func TestDeliveryGoesByItsOwnIndexes(t *testing.T) {
	p := apptest.New(t, apptest.OnSQLite)
	ctx := t.Context()
	plans, err := p.DB.Queries(ctx, func() {
		_, _ = p.DB.NextDue(ctx, 1, connection.Route{}, p.Clock())
		_, _ = p.DB.Overdue(ctx, p.Clock())
		_, _ = p.DB.Successors(ctx, report.Message{})
	})
	p.Must(err)
	for part, index := range map[string]string{"ORDER BY due_at": "messages_by_due", "SELECT min(id)": "messages_by_due", "due_at = 0": "messages_parked"} {
		used := false
		for query, steps := range plans {
			used = used || strings.Contains(query, part) && strings.Contains(strings.Join(steps, " "), index)
		}
		if !used {
			t.Errorf("the query with %q does not use %s: %v", part, index, plans)
		}
	}
}

var (
	large = regexp.MustCompile(`\b(records|revisions|record_tags|record_words|messages|message_lines|message_bodies|exchanges|audit|import_rows)\b`)
	scan  = regexp.MustCompile(`^SCAN (\w+)(?: USING .*INDEX (\w+))?$`)
	whole = regexp.MustCompile(`^SEARCH .*\(tenant_id=\?( AND kind=\?)?\)$`)
)

// faultIn says why a query's plan would be slow on a large table, if it would.
func faultIn(query string, steps []string) string {
	if !large.MatchString(query) {
		return ""
	}
	plan := strings.Join(steps, "\n")
	for condition, index := range map[string]string{"childless AND": "records_childless", "ORDER BY accepted_at": "records_by_acceptance"} {
		if strings.Contains(query, condition) && !strings.Contains(query, "date >=") && !strings.Contains(plan, index) {
			return index + " is not used"
		}
	}
	// Few of many records are open, so a query for them must not walk an index of all.
	open := strings.Contains(query, "state NOT IN ('accepted'") || strings.Contains(query, "due <> ''")
	endless := strings.Contains(plan, "TEMP B-TREE") || !strings.Contains(query, "LIMIT")
	for _, step := range steps {
		// Walking a partial index reads only the rows that it is for, and a co-routine's own steps are judged by themselves.
		if m := scan.FindStringSubmatch(step); m != nil && !slices.Contains(steps, "CO-ROUTINE "+m[1]) && m[2] != "records_unpacked" && m[2] != "messages_by_due" {
			return step
		}
		if whole.MatchString(step) && !strings.Contains(step, "records_by_due") && (endless || open && !strings.Contains(step, "records_unreported")) {
			return step
		}
	}
	return ""
}
