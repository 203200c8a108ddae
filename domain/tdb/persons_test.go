package tdb_test

import (
	"strings"
	"testing"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/sandbox/rig"
	"meldeportal/sandbox/szr"
)

func byName(family string) texts {
	return texts{
		"recipient.name": "", "recipient.idType": "", "recipient.id": "",
		"recipient.givenName": "Erika", "recipient.familyName": family, "recipient.birthDate": "01.04.1985",
	}
}

func TestPersonsAreLookedUpInTheBackground(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	ctx, by := t.Context(), w.clerk.By
	records := []report.Record{w.grant(1, byName("Beispiel")), w.grant(2, byName(szr.Nobody)), w.grant(3, byName(szr.Several)), w.grant(4, byName("Muster")), w.grant(5)}
	var ids []int64
	for _, r := range records {
		ids = append(ids, r.ID)
	}
	w.Sandbox.Switches.Set(rig.Switch{Service: "szr", Mode: "fault", Count: 1})
	start := time.Now()
	for range 2 { // a second job must not double the rate
		if queued, err := w.Persons.Queue(ctx, by, ids...); err != nil || queued < 3 || queued > 4 {
			t.Fatal(queued, err)
		}
	}
	w.Eventually("all are looked up", func() bool {
		waiting, err := w.Persons.Waiting(ctx, by.Tenant.ID)
		return err == nil && waiting == 0
	})
	// A lower bound holds on any machine: five searches have four pauses between them.
	if took := time.Since(start); took < 4*time.Minute/200 {
		t.Errorf("five searches took %s, which is more than 200 a minute", took)
	}
	w.accept(records[0], records[3])
	for i, want := range map[int]string{1: "ERnP", 2: "Adresse"} {
		if l, err := w.Persons.Store.LookUp(ctx, by.Tenant.ID, ids[i]); err != nil || !strings.Contains(l.Problem.DE, want) {
			t.Errorf("record %d has the problem %q (%v)", i, l.Problem.DE, err)
		}
	}
	entries, err := w.Trail.About(ctx, by.Tenant.ID, "person", ids[0])
	if err != nil || len(entries) != 2 || entries[1].Actor != by.Name || entries[1].Detail != "found" {
		t.Errorf("the trail has %v (%v)", entries, err)
	}
	if body := w.body(w.messages()[0]); strings.Contains(body+w.Log(), "Erika") || strings.Contains(body, "1985") {
		t.Error("the name or the date of birth was sent or logged")
	}
}

func TestOneLookUpAtATimeAcrossProcesses(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	ctx, store, r := t.Context(), w.Persons.Store, w.grant(1, byName("Beispiel"))
	// The times lie ahead, so that the portal's own worker keeps out.
	now := time.Now().Add(time.Hour)
	w.Must(store.HoldLookUps(ctx, r.Tenant, now))
	w.Must(store.QueueLookUp(ctx, tdb.LookUp{Tenant: r.Tenant, Record: r.ID}))
	for _, c := range []struct {
		after time.Duration
		free  bool
	}{{0, true}, {time.Second - time.Millisecond, false}, {time.Second, true}} {
		if _, err := store.NextLookUp(ctx, r.Tenant, now.Add(c.after), now.Add(c.after+time.Second)); fault.Is(err, fault.NotFound) == c.free {
			t.Errorf("after %s: %v", c.after, err)
		}
	}
}
