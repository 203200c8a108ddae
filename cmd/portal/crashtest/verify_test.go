package crashtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/aval"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/repo"
	"meldeportal/sandbox/edm"
	sandbox "meldeportal/sandbox/tdb"
)

func (c *traffic) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

// verify waits until the portal has nothing left to do, and compares its promises with what the receivers got.
func (c *traffic) verify() (violations []string) {
	db, err := repo.Open(c.t.Context(), c.cluster.Config.Source())
	c.must(err)
	defer db.Close()
	records := func(slug string, q report.Query) []report.Record {
		tenant, err := db.TenantBySlug(c.t.Context(), slug)
		c.must(err)
		q.Limit = 100_000
		found, err := db.Records(c.t.Context(), tenant.ID, q)
		c.must(err)
		return found
	}
	open := func(states ...report.State) []report.Record {
		return append(records(demo.Waste, report.Query{States: states}), records(demo.Grants, report.Query{States: states})...)
	}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline) && !c.t.Failed() && len(open(report.Queued, report.Sent, report.Unknown)) > 0; {
		time.Sleep(500 * time.Millisecond)
	}
	for _, r := range open(report.UnreportedStates()...) {
		violations = append(violations, fmt.Sprintf("%s %s ended %s: %v", r.Kind, r.Title, r.State, r.Remarks))
	}

	got := c.heldBySandbox()
	for _, order := range records(demo.Hauler, report.Query{Kind: aval.OrderKind}) {
		revisions, err := db.Revisions(c.t.Context(), order.Tenant, order.ID)
		c.must(err)
		for _, revision := range revisions {
			got["order "+order.Key] = append(got["order "+order.Key], revision.Values.Get("state"))
		}
	}
	for _, p := range c.acknowledged {
		name := map[string]string{
			ebsm.KindName: "note " + demo.WasteGLN + "/" + p.Fields["number.serial"] + p.Fields["number.year"], aval.OrderKind: "order " + p.Key,
			tdb.CaseKind: "case " + demo.GrantsOKZ + "/" + p.Fields["id"], tdb.PaymentKind: "payment " + demo.GrantsOKZ + "/" + p.Fields["id"],
		}[p.Kind]
		if !slices.Equal(got[name], p.want) {
			violations = append(violations, fmt.Sprintf("%s: the receiver got %v, want %v", name, got[name], p.want))
		}
		delete(got, name)
	}
	for name := range got {
		violations = append(violations, name+" is at the receiver, but was never acknowledged")
	}
	return violations
}

// heldBySandbox returns the amount of every time that the sandbox stored a record.
func (c *traffic) heldBySandbox() map[string][]string {
	read := func(bucket string, into any) {
		_, body, err := apptest.Request(c.t.Context(), http.MethodGet, c.cluster.Sandbox.URL+"/control/state/"+bucket, nil, nil)
		c.must(err)
		c.must(json.Unmarshal(body, into))
	}
	got, mass := map[string][]string{}, regexp.MustCompile(`<MeasurementMeasure>(\d+)`)
	var notes map[string]edm.Note
	read("edm-notes", &notes)
	for number, note := range notes {
		for _, version := range note.Versions {
			got["note "+number] = append(got["note "+number], mass.FindStringSubmatch(version)[1])
		}
	}
	for kind, bucket := range map[string]string{"case ": sandbox.Cases, "payment ": sandbox.Payments} {
		var held map[string]sandbox.Record
		read(bucket, &held)
		for key, r := range held {
			for _, step := range r.History {
				got[kind+key] = append(got[kind+key], strings.TrimSuffix(step.Amount, ".00"))
			}
		}
	}
	return got
}
