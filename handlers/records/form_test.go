package records_test

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
)

func notes(t *testing.T, p *apptest.Portal, tenant string) []report.Record {
	page, err := p.Reports.List(t.Context(), p.As(tenant, account.Reader), report.Query{Kind: ebsm.KindName, Sort: report.Oldest})
	p.Must(err)
	return page.Records
}

func TestDraftKeepsWhateverWasTyped(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	typed := apptest.Fill{"waste.mass": "1.240", "start": "31.02.2026", "sender.gln": "<b>Müller</b>"}
	form := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new").Press("Weiter zur Prüfung", typed).
		Want("als Entwurf gespeichert", "Masse (kg) : „1.240“ ist mehrdeutig", "Den Tag „31.02.2026“ gibt es nicht", "Die Angabe fehlt").Lack("<b>Müller")
	for name, text := range typed {
		if form.Value(name) != text {
			t.Errorf("%s now has %q", name, form.Value(name))
		}
	}
	refusals, err := p.Reports.Submit(t.Context(), p.As(demo.Waste, account.Clerk), report.Ref{ID: 1})
	if err != nil || len(refusals) != 1 {
		t.Errorf("a faulty draft is sent: %v, %v", refusals, err)
	}
}

func TestErrorOfADraftLeadsThoseWhoMayEditToItsField(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	const link = "/t/waste/notes/1/edit#f-waste-type"
	draft := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new").Press("Entwurf speichern", nil)
	if !slices.Contains(draft.Links(), link) {
		t.Errorf("the clerk has the links %q", draft.Links())
	}
	if read := p.Login(demo.Waste, account.Reader).Get("/t/waste/notes/1"); slices.Contains(read.Links(), link) {
		t.Error("a reader is led to the form")
	}
}

func TestRowsWithoutJavaScript(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	form := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new").
		Press("+ Transporteur hinzufügen", apptest.Fill{"carriers.1.name": "Erster", "remark": "bleibt"}).
		Press("Transporteur 1 entfernen", apptest.Fill{"carriers.2.name": "Zweiter"})
	if form.Value("carriers.1.name") != "Zweiter" || form.Value("remark") != "bleibt" || len(notes(t, p, demo.Waste)) != 0 {
		t.Errorf("the first carrier is %q", form.Value("carriers.1.name"))
	}
}

func TestRepeatedPostMakesOneRecord(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	form := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new")
	for range 2 {
		form.Press("Entwurf speichern", apptest.Fill{"remark": "einmal"}).Want("Begleitschein 1/")
	}
	if all := notes(t, p, demo.Waste); len(all) != 1 || all[0].Latest.Number != 1 {
		t.Errorf("there are %d records", len(all))
	}
}

func TestClerksNeverDrawTheSameNumber(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	var clerks sync.WaitGroup
	for n := range 12 {
		s := p.Tell(demo.Waste, account.Clerk)
		clerks.Go(func() { s.Enter(ebsm.KindName, demo.Note(n, "2025-05-05")) })
	}
	clerks.Wait()
	for i, r := range notes(t, p, demo.Waste) {
		if want := strconv.Itoa(i+1) + "/25"; r.Title != want {
			t.Errorf("got number %s, want %s", r.Title, want)
		}
	}
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/notes/12/edit").Press("Weiter zur Prüfung", apptest.Fill{"number.serial": "03"}).
		Want("Die Nummer 03/25 ist schon vergeben. Die nächste freie ist 12.").
		Press("Weiter zur Prüfung", apptest.Fill{"number.serial": ""}).Want("Begleitschein 12/25 prüfen")
}

func TestReportedNumberCannotChange(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/notes/1/edit").Press("Weiter zur Prüfung", apptest.Fill{"number.serial": "9", "reason": "Versehen"}).Want("müssen so bleiben")
	b.Get("/t/waste/notes/1").Want("Änderung verwerfen Der Eintrag erhält wieder").Press("Ja, endgültig", nil).Want("Begleitschein 1/", "Gemeldeter Stand wiederhergestellt").Lack("Korrektur als Entwurf")
}

func TestSecondSaveIsRefusedAndLosesNothing(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	mine := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/1/edit")
	p.Login(demo.Waste, account.Admin).Get("/t/waste/notes/1/edit").Press("Entwurf speichern", apptest.Fill{"waste.mass": "77"})

	again := mine.Press("Entwurf speichern", apptest.Fill{"remark": "meine Bemerkung"}).WantStatus(http.StatusUnprocessableEntity).
		Want("Demo Administration hat diesen Eintrag inzwischen geändert", "120,5 kg 77 kg")
	if notes(t, p, demo.Waste)[0].Latest.Number != 2 {
		t.Fatal("the second save went through")
	}
	again.Press("Entwurf speichern", nil).Want("meine Bemerkung", "77 kg")
}

func TestFormIsSavedIntoTheTenantItWasOpenedFor(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	hauler, clerk := p.As(demo.Hauler, account.Admin), p.As(demo.Waste, account.Clerk)
	user, err := p.DB.User(t.Context(), clerk.UserID)
	p.Must(err)
	p.Must(p.DB.SaveMembership(t.Context(), account.Membership{Tenant: hauler.Tenant, User: user, Role: account.Clerk}))

	b := p.Login(demo.Waste, account.Clerk)
	form := b.Get("/t/waste/notes/new")
	form.Follow("Wechseln zu Beispiel Transporte GmbH").Lack("Begleitscheine")
	form.Press("Entwurf speichern", nil)
	if len(notes(t, p, demo.Waste)) != 1 || len(notes(t, p, demo.Hauler)) != 0 {
		t.Error("the note is in the wrong tenant")
	}
}

func TestExpiredLoginLosesNoInput(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	form := b.Get("/t/waste/notes/new")
	p.Advance(account.MaxSessionIdle + time.Minute)
	rescue := form.Press("Entwurf speichern", apptest.Fill{"remark": "mühsam getippt"}).WantStatus(http.StatusUnauthorized)
	b.Login(demo.Email(demo.Waste, account.Clerk), demo.Password)
	rescue.Press("Fortfahren", nil).Want("als Entwurf gespeichert", "mühsam getippt")
}

func TestCopyLeavesOutWhatBelongsToOneTransport(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	form := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/1").Follow("Als neu kopieren").Want("nächste freie, derzeit")
	got := []string{form.Value("waste.type"), form.Value("sender.name"), form.Value("number.serial"), form.Value("received"), form.Value("waste.mass")}
	if !slices.Equal(got, []string{"54102 Altöle", "Autohaus Beispiel GmbH", "", "", ""}) {
		t.Errorf("the copy has %q", got)
	}
}

func TestPickerOffersByWordAndNumber(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	for text, want := range map[string]string{"altoel": "54102 Altöle", "3532": "35322 Bleiakkumulatoren", "zzz": "Kein Eintrag"} {
		b.Post("/t/waste/choices", url.Values{"_form": {"ebsm"}, "_field": {"waste.type"}, "waste.type": {text}}).Want(want).Lack("Asbest")
	}
}
