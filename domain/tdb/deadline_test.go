package tdb_test

import (
	"testing"

	"meldeportal/domain/tdb"
)

func TestTheAwardOfAReportedApplicationHasADeadlineAndALaterChangeHasNone(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	applied := w.accept(w.grant(1, texts{"status.value": "beantragt", "status.date": w.clerk.Day(-200)}))[0]
	if applied.Due != "" {
		t.Fatalf("an application is due on %s", applied.Due)
	}

	granted := w.fresh(w.clerk.Change(applied, "Zusage", texts{"status.value": tdb.Granted, "status.date": w.clerk.Day(-100)}))
	if granted.Due == "" || string(granted.Due) >= w.clerk.Day(0) {
		t.Fatalf("an award of 100 days ago is due on %q", granted.Due)
	}
	if granted = w.accept(granted)[0]; granted.Due != "" || !granted.Tally.Late {
		t.Fatalf("once reported, the award is due on %q and counted as %+v", granted.Due, granted.Tally)
	}

	changed := w.fresh(w.clerk.Change(granted, "Tippfehler", texts{"description": "Jugendarbeit im Verein"}))
	if changed.Due != "" {
		t.Fatalf("a correction is due on %s", changed.Due)
	}
}
