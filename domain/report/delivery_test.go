package report_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/sandbox/edm"
	"meldeportal/sandbox/rig"
)

const store = "StoreEBSConsignment"

func start(t *testing.T) (*apptest.Portal, *demo.Story, report.Record) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	return p, s, s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
}

// timesStored returns how often the sandbox stored each of its notes.
func timesStored(p *apptest.Portal) []int {
	var times []int
	for _, note := range apptest.Held[edm.Note](p, "edm-notes") {
		times = append(times, len(note.Versions))
	}
	return times
}

func history(t *testing.T, p *apptest.Portal, r report.Record) string {
	entries, err := p.Trail.About(t.Context(), r.Tenant, "record", r.ID)
	p.Must(err)
	var actions []string
	for _, e := range entries {
		actions = append(actions, strings.TrimPrefix(e.Action, "record."))
	}
	return strings.Join(actions, " ")
}

func messages(t *testing.T, p *apptest.Portal, s *demo.Story) []report.Message {
	all, err := p.Reports.Messages(t.Context(), s.By, report.MessageQuery{})
	p.Must(err)
	return all
}

func awaitProblem(t *testing.T, p *apptest.Portal, s *demo.Story) {
	p.Eventually("the message has a problem", func() bool {
		all := messages(t, p, s)
		return len(all) > 0 && !all[0].Problem.IsZero()
	})
}

func settled(r report.Record) bool { return !r.State.UnderWay() }

func TestEveryFailureEndsAcceptedAndStoredOnce(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		sw      rig.Switch
		history string
	}{
		"no failure":      {rig.Switch{}, "saved queued sent accepted"},
		"answer dropped":  {rig.Switch{Operation: store, Mode: rig.Drop, Count: 1}, "saved queued unknown accepted"},
		"request lost":    {rig.Switch{Operation: store, Mode: rig.Lose, Count: 1}, "saved queued unknown queued sent accepted"},
		"gateway down":    {rig.Switch{Mode: rig.Down, Count: 3}, "saved queued unknown queued sent accepted"},
		"server fault":    {rig.Switch{Mode: "fault", Count: 3}, "saved queued sent accepted"},
		"protocol is cut": {rig.Switch{Operation: "GetEBSConsignment", Mode: rig.Drop, Count: 2}, "saved queued sent accepted"},
	} {
		t.Run(name, func(t *testing.T) {
			p, s, note := start(t)
			c.sw.Service = "edm"
			p.Sandbox.Switches.Set(c.sw)
			note = s.Send(note)[0]
			if got := history(t, p, note); got != c.history || !slices.Equal(timesStored(p), []int{1}) || len(messages(t, p, s)) != 1 {
				t.Errorf("history %q, stored %v times, in %d messages", got, timesStored(p), len(messages(t, p, s)))
			}
		})
	}
}

func TestLostCorrectionIsSentAgain(t *testing.T) {
	p, s, note := start(t)
	note = s.Send(note)[0]
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Operation: store, Mode: rig.Lose, Count: 1})
	note = s.Send(s.Change(note, "nachgewogen", map[string]string{"waste.mass": "7"}))[0]
	if note.State != report.Accepted || note.AcceptedRevision != 2 || !slices.Equal(timesStored(p), []int{2}) {
		t.Errorf("%s in revision %d, stored %v times", note.State, note.AcceptedRevision, timesStored(p))
	}
}

func TestOneBadNoteDoesNotSinkTheOthers(t *testing.T) {
	p, s, good := start(t)
	bad := s.Change(s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))), "", map[string]string{"waste.mass": "9000000"})
	notes := s.Send(good, bad)
	if notes[0].State != report.Accepted || notes[1].State != report.Rejected || !notes[1].Remarks.At("waste.mass").Has("EDM-S3") {
		t.Errorf("the notes are %s and %s: %v", notes[0].State, notes[1].State, notes[1].Remarks)
	}
	if all := messages(t, p, s); len(all) != 2 || all[1].Records != 2 || !slices.Equal(timesStored(p), []int{1}) {
		t.Errorf("%d messages, stored %v times", len(all), timesStored(p))
	}
}

func TestProtocolIsAwaited(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, func(o *demo.Options) { o.Think = time.Hour })
	s := p.Tell(demo.Waste, account.Clerk)
	note := s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	s.Submit(note)
	note = s.Await(note, func(r report.Record) bool { return r.State == report.Sent })
	if _, err := p.Reports.Save(t.Context(), s.By, report.Edit{Kind: note.Kind, ID: note.ID, Revision: 1}); !fault.Is(err, fault.Conflict) {
		t.Errorf("a note that is on its way can be edited: %v", err)
	}
	p.Advance(time.Hour)
	if note = s.Await(note, settled); note.State != report.Accepted {
		t.Errorf("the note is %s", note.State)
	}
}

func TestTokenReplacesBasicAndIsRenewed(t *testing.T) {
	p, s, note := start(t)
	s.Send(note)
	if logins := apptest.Held[int](p, "edm-logins"); logins["Basic"] != 1 || logins["Token"] != 1 {
		t.Errorf("logins: %v", logins)
	}
	p.Advance(31 * time.Minute)
	if note = s.Send(s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))))[0]; note.State != report.Accepted {
		t.Errorf("the note is %s", note.State)
	}
	if logins := apptest.Held[int](p, "edm-logins"); logins["Basic"] != 2 || logins["Token"] != 3 {
		t.Errorf("logins: %v", logins)
	}
}

// Vorgaben 13 to 15.
func TestFaultIsLoggedAndShownOnlyForITStaff(t *testing.T) {
	p, s, note := start(t)
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "fault"})
	s.Submit(note)
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/1").Until("an einem technischen Fehler gescheitert").Lack("INTERNAL_SERVER_ERROR").
		Follow("Zur Übermittlung").Want("Technische Angaben für Ihre IT 300 INTERNAL_SERVER_ERROR")
	if !strings.Contains(p.Log(), "service=edm message=1 code=300") {
		t.Errorf("the fault is not in the log:\n%s", p.Log())
	}
}

func TestUnsentRecordCanBeTakenBack(t *testing.T) {
	p, s, note := start(t)
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "refuse-login"})
	other := s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1)))
	s.Submit(note, other)
	awaitProblem(t, p, s)
	note, err := p.Reports.Recall(t.Context(), s.By, note.ID)
	p.Must(err)
	p.Sandbox.Switches.Clear()
	p.Must(p.Connections.Try(t.Context(), p.As(demo.Waste, account.Admin), connection.Route{Service: ebsm.Service}))
	if other = s.Await(other, settled); note.State != report.Draft || other.State != report.Accepted || len(timesStored(p)) != 1 {
		t.Errorf("the notes are %s and %s, stored %v", note.State, other.State, timesStored(p))
	}
}

func TestPracticeNeverTurnsIntoARealReport(t *testing.T) {
	p, s, note := start(t)
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "refuse-login"})
	s.Submit(note)
	awaitProblem(t, p, s)
	p.Sandbox.Switches.Clear()
	elsewhere := field.Of(map[string]string{"environment": "test", "url": p.SandboxURL + "/edm/ebsm", "user": "u", "password": "sandbox"})
	p.Must(p.Connections.Save(t.Context(), p.As(demo.Waste, account.Admin), connection.Route{Service: ebsm.Service}, elsewhere, true))
	if note = s.Await(note, settled); note.State != report.Draft || len(timesStored(p)) != 0 {
		t.Errorf("the note is %s, stored %v", note.State, timesStored(p))
	}
}

func TestPersonDecidesWhenTheReceiverHoldsSomethingElse(t *testing.T) {
	p, s, note := start(t)
	p.Must(p.Sandbox.Store.Do(t.Context(), func(tx *rig.Tx) {
		number := ebsm.NumberOf(note.Values())
		tx.Put("edm-notes", number.GLN+"/"+number.Serial+number.Year, edm.Note{Owner: "muster", Versions: []string{"<SpecifiedConsignmentNote/>"}})
	}))
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Operation: store, Mode: rig.Lose, Count: 1})
	s.Submit(note)
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/1").Until("muss eine Person klären").Want("Ausgang unklar").
		Follow("Zur Übermittlung").Press("Ist nicht angekommen", nil)
	if note = s.Await(note, settled); note.State != report.Draft || !slices.Equal(timesStored(p), []int{1}) {
		t.Errorf("the note is %s, stored %v", note.State, timesStored(p))
	}
}

// A process that dies during the call leaves its message "sending", with no job to go on.
func TestWorkOfADeadProcessIsAskedAbout(t *testing.T) {
	p, s, note := start(t)
	note = s.Send(note)[0]
	m := messages(t, p, s)[0]
	m.State, m.DueAt = report.Sending, p.Clock().Add(-time.Minute)
	note.State, note.MessageID, note.AcceptedRevision = report.Queued, m.ID, 0
	p.Must(p.DB.InTx(t.Context(), note.Tenant, func(ctx context.Context) error {
		p.Must(p.DB.SaveState(ctx, note))
		return p.DB.SaveMessage(ctx, m)
	}))
	p.Restart()
	s = p.Tell(demo.Waste, account.Clerk)
	if note = s.Await(note, settled); !strings.HasSuffix(history(t, p, note), "unknown accepted") || !slices.Equal(timesStored(p), []int{1}) {
		t.Errorf("history %q, stored %v times", history(t, p, note), timesStored(p))
	}
}

func TestFourEyes(t *testing.T) {
	p, _, note := start(t)
	admin := p.As(demo.Waste, account.Admin)
	admin.Tenant.FourEyes = true
	p.Must(p.DB.UpdateTenant(t.Context(), admin.Tenant))
	s := p.Tell(demo.Waste, account.Clerk)
	ref := report.Ref{ID: note.ID}

	s.Submit(note)
	if err := p.Reports.SubmitOne(t.Context(), s.By, ref); !fault.Is(err, fault.Forbidden) {
		t.Fatalf("the author releases: %v", err)
	}
	if files, _, _ := p.Reports.Download(t.Context(), s.By, ebsm.Service, ref); len(files) != 0 {
		t.Fatal("the author gets the file for upload")
	}
	note = s.Change(note, "", map[string]string{"remark": "geändert"})
	if err := p.Reports.SubmitOne(t.Context(), admin, report.Ref{ID: note.ID, Revision: 1}); !fault.Is(err, fault.Conflict) || note.State != report.Draft {
		t.Fatalf("a release of the old revision gives %v, and the note is %s", err, note.State)
	}
	s.Submit(note)
	p.Login(demo.Waste, account.Admin).Get("/t/waste/notes/1").Follow("Prüfen und freigeben").Press("Freigeben und senden", nil).Until("Prüfprotokoll")
	if got := history(t, p, note); got != "saved prepared saved prepared queued sent accepted" {
		t.Errorf("history %q", got)
	}
}

func TestARecordsHistoryEndsWhereTheRecordWasRead(t *testing.T) {
	p, s, note := start(t)
	s.Change(note, "", map[string]string{"waste.mass": "7"})
	revisions, err := p.Reports.Revisions(t.Context(), note)
	p.Must(err)
	if len(revisions) != note.Latest.Number {
		t.Errorf("revision %d has a history of %d", note.Latest.Number, len(revisions))
	}
}
