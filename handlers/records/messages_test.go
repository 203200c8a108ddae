package records_test

import (
	"fmt"
	"net/url"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/tdb"
	"meldeportal/sandbox/rig"
)

func TestAPollOfATransmissionGetsOnlyItsStateUntilItHasSettled(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b, poll := p.Tell(demo.Waste, account.Clerk), p.Login(demo.Waste, account.Clerk), p.Login(demo.Waste, account.Clerk)
	poll.Header.Set("HX-Trigger", "live")
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: rig.Down})
	s.Submit(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))
	page := b.Get("/t/waste/transmissions/1").Until("Nächster Versuch")
	if poll.Get(page.Path).Want("Übermittlung vom").Lack("Prüfsumme", "Begleitschein 1/").Header.Get("HX-Refresh") != "" {
		t.Error("the page is reloaded while the message waits")
	}
	open := b.Get("/t/waste/transmissions").Press("Filtern", apptest.Fill{"open": "true"}).Lack("Keine Übermittlungen")
	p.Sandbox.Switches.Clear()
	page.Until("Abgeschlossen")
	open.Reload().Want("Keine Übermittlungen")
	if poll.Get(page.Path).Header.Get("HX-Refresh") != "true" {
		t.Error("the page is not reloaded for the result")
	}
}

func TestATransmissionListsItsRecordsByPage(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, ticked := p.Tell(demo.Grants, account.Clerk), url.Values{}
	for n := range 101 {
		ticked.Add("id", fmt.Sprint(s.Enter(tdb.CaseKind, demo.Case(n+1, s.Day(0))).ID))
	}
	p.Login(demo.Grants, account.Clerk).Post("/t/grants/cases/download", ticked).
		Want("Förderungsfall "+demo.CaseID(100)).Lack("Förderungsfall "+demo.CaseID(101)).Follow("Nächste Seite").
		Want("Förderungsfall "+demo.CaseID(101), "Zum Anfang").Lack("Förderungsfall "+demo.CaseID(100), "Nächste Seite")
}
