package codelist_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/job"
	"meldeportal/domain/report"
	"meldeportal/sandbox/rig"
)

const (
	changes    = "GetLatestChangeDates"
	wasteTypes = "GetCodelistByID/5174"
)

// connected is a portal whose tenant waste has fetched its lists from the sandbox.
type connected struct {
	*apptest.Portal
	t     *testing.T
	admin account.Actor
}

func connect(t *testing.T, settings map[string]string) connected {
	p := connected{Portal: apptest.New(t), t: t}
	p.admin = p.As(demo.Waste, account.Admin)
	values := map[string]string{"user": "muster", "password": demo.EDMPassword, "treatments": "9999"}
	maps.Copy(values, settings)
	p.Tell(demo.Waste, account.Admin).Connect(codelist.Service, values)
	if settings["language"] == "" {
		p.settle()
	}
	return p
}

// settle waits until no check or fetch is open.
func (p connected) settle() {
	p.Eventually("the lists are updated", func() bool {
		checks, err := p.ListUpdater.Checks(p.t.Context(), p.admin.Tenant.ID)
		p.Must(err)
		return !checks.Busy(p.Clock()) && p.pending() == 0
	})
}

func (p connected) pending() int {
	copies, err := p.Lists.Copies(p.t.Context(), p.admin.Tenant.ID)
	p.Must(err)
	return len(slices.DeleteFunc(copies, func(c codelist.Copy) bool { return !c.Pending() }))
}

// after lets time pass and does what the sweep's job does.
func (p connected) after(d time.Duration) {
	p.Advance(d)
	if err := p.ListUpdater.Update(p.t.Context(), p.admin.Tenant.ID); !errors.As(err, new(job.Later)) {
		p.Must(err)
	}
}

func (p connected) fail(operation, mode string) {
	p.Sandbox.Switches.Set(rig.Switch{Service: codelist.Service, Operation: operation, Mode: mode, Count: 1})
}

func (p connected) wantCalls(call string, n int) {
	p.t.Helper()
	if calls := apptest.Held[int](p.Portal, "edm-list-calls"); calls[call] != n {
		p.t.Fatalf("want %d of %s in %v", n, call, calls)
	}
}

func (p connected) oil() string {
	list, err := p.Lists.List(p.t.Context(), p.admin.Tenant.ID, codelist.WasteTypes)
	p.Must(err)
	e, _ := list.Find("9008390019559", "2026-01-01")
	return e.Label()
}

func TestListsAreCheckedOnceADayAlsoAcrossRestarts(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	p.wantCalls("GetMappingByID/8168", 1)
	p.after(13 * time.Hour)
	p.Restart()
	p.after(10 * time.Hour)
	p.wantCalls(changes, 1)

	p.Advance(time.Hour)
	p.Must(p.ListUpdater.Sweep(t.Context()))
	p.Eventually("the daily check has run", func() bool { return apptest.Held[int](p.Portal, "edm-list-calls")[changes] == 2 })
	p.settle()
	p.wantCalls(wasteTypes, 1)
}

func TestOnlyWhatChangedIsFetchedAndNoNoteChanges(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	story := p.Tell(demo.Waste, account.Clerk)
	note := story.Enter(ebsm.KindName, demo.Note(0, story.Day(-1)))
	p.fail(changes, "publish")
	p.after(24 * time.Hour)
	p.settle()
	p.wantCalls(wasteTypes, 2)
	p.wantCalls("GetCodelistByID/2939", 1)
	if got := p.oil(); got != "54102 Altöle, Fassung 2" {
		t.Errorf("the list has %q", got)
	}
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/notes/1").Want("54102 Altöle").Lack("Altöle, Fassung").Follow("Bearbeiten").Press("Entwurf speichern", nil).Lack("Altöle, Fassung")
	if stored, _ := p.Reports.Get(t.Context(), p.admin, note.ID); stored.Latest.Digest() != note.Latest.Digest() {
		t.Errorf("the note became %v", stored.Values())
	}
	if got := b.Get("/t/waste/notes/new?copy=1").Value("waste.type"); got != p.oil() {
		t.Errorf("a copy has %q", got)
	}
}

func TestUsingAListCallsNoService(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	before := apptest.Held[int](p.Portal, "edm-list-calls")
	p.Advance(2 * time.Hour)
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/codelists").Want("Sandbox (Übung)").Follow("Länder").Want("Serbien und Montenegro 891 02.06.2006").Lack("edm:codelist")
	b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", apptest.Fill{"waste.type": "Altöle", "treatment": "9008390008058"}).Want("nicht in der hinterlegten Liste")
	p.settle()
	if after := apptest.Held[int](p.Portal, "edm-list-calls"); !maps.Equal(before, after) {
		t.Errorf("the calls went from %v to %v", before, after)
	}
}

func TestSameListWaitsThirtySeconds(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	// Turning the clock back keeps the pause from running out on a slow machine.
	p.Advance(-time.Hour)
	p.fail(changes, "publish")
	page := p.Login(demo.Waste, account.Admin).Get("/t/waste/codelists").Press("Jetzt auf Änderungen prüfen", nil)
	p.Eventually("the change is known", func() bool { return p.pending() == 1 })
	p.after(0)
	p.wantCalls(wasteTypes, 1)
	page.Reload().Want("nur alle 30 Sekunden")

	p.fail("GetCodelistByID", "too-soon")
	p.after(time.Hour + 30*time.Second)
	p.wantCalls(wasteTypes, 2)
	p.after(30 * time.Second)
	if p.settle(); !strings.HasSuffix(p.oil(), "Fassung 2") {
		t.Errorf("the list has %q", p.oil())
	}
}

func TestFailedUpdateKeepsTheOldCopyAndIsShown(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	for _, c := range []struct{ operation, mode, want string }{
		{"GetCodelistByID", "empty", "Die Liste hat keine Einträge"},
		{"GetCodelistByID", "cut-off", "nicht wohlgeformt"},
		{"GetCodelistByID", "fault", "an einem technischen Fehler gescheitert"},
		{"GetCodelistByID", rig.Lose, "nicht erreichbar"},
		{"GetCodelistByID", "quota", "aufgebraucht"},
		{changes, rig.Down, "Die Prüfung auf Änderungen ist gescheitert"},
		{changes, "refuse-login", "Zugangsdaten aktualisieren"},
	} {
		p.fail(c.operation, c.mode)
		p.fail(changes, "publish")
		p.after(24 * time.Hour)
		p.settle()
		p.Sandbox.Switches.Clear()
		p.Login(demo.Waste, account.Admin).Get("/t/waste").Follow("Codelisten nicht aktualisiert").Want(c.want)
		if got := p.oil(); got != "54102 Altöle" {
			t.Fatalf("after %s the list has %q", c.mode, got)
		}
	}
	if !strings.Contains(p.Log(), "service=edm-codelists code=300") {
		t.Error("the fault is not in the log")
	}
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/codelists").Lack("MAX_NUMBER")
	p.after(31 * 24 * time.Hour)
	p.wantCalls(changes, 7) // none after the refused login, and the one while it was down never arrived
	p.Login(demo.Waste, account.Reader).Get("/t/waste/codelists").Want("Tage alt")
}

func TestNoCallGoesBeyondTheDailyQuota(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	p.Must(p.DB.SaveCodelistChecks(t.Context(), p.admin.Tenant.ID, codelist.Checks{Day: p.Clock.Today(), Calls: 10_000}))
	p.after(0)
	p.settle()
	p.wantCalls(changes, 1)
	p.Login(demo.Waste, account.Admin).Get("/t/waste/codelists").Want("aufgebraucht")
	p.after(25 * time.Hour)
	p.settle()
	p.wantCalls(changes, 2)
}

func TestWrongNumberDoesNotStopTheOtherLists(t *testing.T) {
	t.Parallel()
	p := connect(t, map[string]string{"treatments": "1111"})
	p.wantCalls(wasteTypes, 1)
	p.Login(demo.Waste, account.Admin).Get("/t/waste/codelists").Want("Startliste Nicht aktualisiert: Das EDM kennt keine Liste")
}

func TestEnglishFallsBackToGerman(t *testing.T) {
	t.Parallel()
	p := connect(t, map[string]string{"language": "en"})
	b := p.Login(demo.Waste, account.Reader)
	b.Get("/t/waste/codelists/countries").Until("Switzerland")
	p.after(time.Minute)
	p.settle()
	p.wantCalls(wasteTypes, 2)
	p.Login(demo.Waste, account.Reader).Get("/t/waste/codelists/waste-types").Want("Übungsabfall")
}

func (p connected) check(ctx context.Context, texts map[string]string) string {
	kind, err := p.Reports.Kind(ebsm.KindName)
	p.Must(err)
	all := demo.Note(0, string(p.Clock.Today()))
	maps.Copy(all, texts)
	all["waste.mass"], all["number.serial"], all["number.year"], all["notifier"], all["loading.country"] = "1", "1", "26", demo.WasteGLN, "AT"
	v, err := field.Parser{Schema: kind.Describe().Schema, Sources: p.Sources, Tenant: p.admin.Tenant.ID, Notation: field.Machine()}.Parse(ctx, all)
	p.Must(err)
	found, err := kind.Check(ctx, p.Reports.Subject(p.admin.Tenant, report.Record{}, v))
	p.Must(err)
	var got []string
	for _, f := range found {
		got = append(got, string(f.Severity)+" "+f.Rule)
	}
	return strings.Join(got, ", ")
}

func TestWhatAListHasAgainstACodeIsOnlyAWarning(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	for _, c := range []struct{ path, text, want string }{
		{"loading.postcode", "4863", ""},
		{"loading.postcode", "4861", "warning EBSM-unknown-postcode"},
		{"loading.postcode", "4999", "warning EBSM-unknown-postcode"},
		{"waste.type", "9008399999029", "warning EBSM-unknown-code"},
		{"waste.type", "99901", "warning EBSM-code-validity"},
		{"waste.type", "11102", "warning EBSM-not-hazardous"},
		{"sender.country", "040", ""},
		{"sender.country", "XX", "warning EBSM-unknown-code"},
		{"sender.country", "CS", "warning EBSM-code-validity"},
	} {
		if got := p.check(t.Context(), map[string]string{c.path: c.text}); got != c.want {
			t.Errorf("%s %s: got %q, want %q", c.path, c.text, got, c.want)
		}
	}
	p.settle()
	p.wantCalls(changes, 1) // the lists are too fresh to be the cause
}

func TestUnknownCodeInAFileStartsOneCheck(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	p.Advance(2 * time.Hour)
	p.fail(changes, "publish")
	incoming := map[string]string{"waste.type": "9008399999029"}
	for range 3 {
		p.check(t.Context(), incoming)
	}
	p.settle()
	p.wantCalls(changes, 2)
	if got := p.check(t.Context(), incoming); got != "" {
		t.Errorf("with the new list: %s", got)
	}
}

func TestAnAreaThatIsSwitchedOffHasNoTask(t *testing.T) {
	t.Parallel()
	p := connect(t, nil)
	p.fail(changes, rig.Down)
	p.after(24 * time.Hour)
	p.settle()
	start := p.Login(demo.Waste, account.Admin).Get("/t/waste").Want("Codelisten nicht aktualisiert")
	tenant := p.admin.Tenant
	tenant.Areas = nil
	p.Must(p.Accounts.UpdateTenant(t.Context(), p.admin, tenant))
	start.Reload().Want("Ihre ersten Schritte").Lack("Codelisten nicht aktualisiert")
}
