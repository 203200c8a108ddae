package home_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/sandbox/rig"
)

// inJune starts a portal in the middle of a year, so that its dates stay within one.
func inJune(t *testing.T) *apptest.Portal {
	t.Parallel()
	p := apptest.New(t)
	p.Advance(time.Until(time.Date(time.Now().Year()+1, time.June, 15, 12, 0, 0, 0, time.UTC)))
	return p
}

func TestEachFigureLeadsToItsList(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	figures := 0
	for _, tenant := range []string{demo.Waste, demo.Grants} {
		b := p.Login(tenant, account.Reader)
		start := b.Get("/t/" + tenant).Lack("Ihre ersten Schritte")
		for _, link := range start.Links() {
			if !strings.Contains(link, "?due=") && !strings.Contains(link, "?state=") {
				continue
			}
			figures++
			_, tile, _ := strings.Cut(start.Body, `href="`+link+`"><strong>`)
			count, _, _ := strings.Cut(tile, "<")
			b.Get(link).Want("Treffer: " + count + " ")
		}
	}
	if figures < 6 {
		t.Errorf("the start pages have only %d figures", figures)
	}
}

func TestTroubledConnectionIsATask(t *testing.T) {
	p := inJune(t)
	b := p.Login(demo.Waste, account.Admin)
	b.Get("/t/waste").Want("Ihre ersten Schritte", "EDM eBegleitschein erledigt").Lack("Nichts ist fällig")
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "refuse-login"})
	s := p.Tell(demo.Waste, account.Clerk)
	s.Submit(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))
	b.Get("/t/waste").Until("1 Anmeldung abgelehnt").Follow("Anmeldung abgelehnt").Want("Einwilligen und speichern")
}

func TestChartsFollowWhatIsReported(t *testing.T) {
	p := inJune(t)
	s := p.Tell(demo.Waste, account.Clerk)
	note := func(days int, mass string) map[string]string {
		texts := demo.Note(0, s.Day(days))
		texts["waste.mass"] = mass
		return texts
	}
	sent := s.Send(s.Enter(ebsm.KindName, note(-44, "100")), s.Enter(ebsm.KindName, note(-42, "20,5")), s.Enter(ebsm.KindName, note(-1, "7")))
	s.Enter(ebsm.KindName, note(-1, "999"))
	year := p.Clock.Today().Year()
	months := func(may, june string) string {
		return fmt.Sprintf("Als Tabelle Mai %d %s Jun %[1]d %[3]s", year, may, june)
	}
	b := p.Login(demo.Waste, account.Reader)
	b.Get("/t/waste").Want(months("120,5 kg", "7 kg"), months("50 %", "100 %"))

	draft := s.Change(sent[1], "falscher Monat", map[string]string{"received": s.Day(-2), "waste.mass": "30"})
	b.Get("/t/waste").Want(months("120,5 kg", "7 kg"))
	s.Send(draft)
	_, err := p.Reports.RecordCancellation(t.Context(), s.By, sent[2].ID, "doppelt")
	p.Must(err)
	b.Get("/t/waste").Want(months("100 kg", "30 kg"), months("0 %", "100 %"))
}

func TestShareIsDrawnAgainstAllAndZeroIsVisible(t *testing.T) {
	p := inJune(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-60))))
	start := p.Login(demo.Waste, account.Reader).Get("/t/waste").Want("100 % 50 % Als Tabelle")
	if !strings.Contains(start.Body, `height="2.0"`) {
		t.Error("the month with 0 % has no bar")
	}
}

func TestYearShowsWhatIsUnreportedAndGapsInNumbers(t *testing.T) {
	p := inJune(t)
	s := p.Tell(demo.Waste, account.Clerk)
	for _, serial := range []string{"1", "3", "4", "10"} {
		texts := demo.Note(0, s.Day(-1))
		texts["number.serial"] = serial
		if note := s.Enter(ebsm.KindName, texts); serial == "1" {
			s.Send(note)
		}
	}
	page := p.Login(demo.Waste, account.Reader).Get("/t/waste/completeness").
		Want("Noch nicht gemeldete Begleitscheine 3", "Lücken in den Begleitscheinnummern 6", demo.WasteGLN+": 2, 5–9")
	page.Follow("Zur Liste").Want("Treffer: 3")
	page.Follow("←").Want("Noch nicht gemeldete Begleitscheine keine", "Begleitscheinnummern keine")
}
