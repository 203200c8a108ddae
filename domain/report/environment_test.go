package report_test

import (
	"context"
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
	"meldeportal/domain/tdb"
	"meldeportal/sandbox/rig"
)

// connectEDM saves the waste tenant's connection. Each environment gets its own spelling of the sandbox's address.
func connectEDM(t *testing.T, p *apptest.Portal, env connection.Environment) {
	t.Helper()
	p.Must(saveEDM(t, p, env, p.SandboxURL+"/edm/ebsm?"+string(env)))
}

func saveEDM(t *testing.T, p *apptest.Portal, env connection.Environment, url string) error {
	v := field.Of(map[string]string{"environment": string(env), "url": url, "user": "muster", "password": demo.EDMPassword})
	return p.Connections.Save(t.Context(), p.As(demo.Waste, account.Admin), connection.Route{Service: ebsm.Service}, v, true)
}

func TestANoteOnItsWayIntoProductionAndBack(t *testing.T) {
	p, s, note := start(t)
	ctx, admin := t.Context(), p.As(demo.Waste, account.Admin)
	p.Must(p.Packages.Acknowledge(ctx, admin, ebsm.Service))
	due := note.Due
	connectEDM(t, p, connection.Test)
	note = s.Send(note)[0]
	p.Must(s.Err)

	err := saveEDM(t, p, connection.Production, p.SandboxURL+"/edm/ebsm?test")
	if !fault.Is(err, fault.Invalid) || fault.From(err).Field != "url" {
		t.Fatalf("the test system's address follows into production: %v", err)
	}

	// Without a connection in between, too, going live ends what was only practice.
	p.Must(p.Connections.Delete(ctx, admin, connection.Route{Service: ebsm.Service}))
	if note = s.Await(note, settled); note.State != report.Accepted {
		t.Fatalf("without a connection the note is %s", note.State)
	}
	connectEDM(t, p, connection.Production)
	if note = s.Await(note, settled); note.State != report.Draft || note.AcceptedRevision != 0 || note.Due != due || note.Tally != nil || !note.AcceptedAt.IsZero() {
		t.Fatalf("in production the note is %s, reported as revision %d, and due %q", note.State, note.AcceptedRevision, note.Due)
	}

	note = s.Send(note)[0]
	connectEDM(t, p, connection.Test)
	if err := p.Reports.SubmitOne(ctx, s.By, report.Ref{ID: note.ID}); !fault.Is(err, fault.Conflict) {
		t.Errorf("a real note goes to the test system: %v", err)
	}
	connectEDM(t, p, connection.Production)
	if note = s.Await(note, settled); note.State != report.Accepted || note.AcceptedIn != connection.Production {
		t.Errorf("back in production the note is %s in %q", note.State, note.AcceptedIn)
	}
	p.Must(s.Err)
}

func TestAQueuedRealNoteDoesNotFollowToATestSystem(t *testing.T) {
	p, s, note := start(t)
	connectEDM(t, p, connection.Production) // held for want of a schema package
	s.Submit(note)
	connectEDM(t, p, connection.Test)
	if note = s.Await(note, settled); s.Err != nil || note.State != report.Draft || note.Due == "" {
		t.Errorf("the note is %s and due %q (%v)", note.State, note.Due, s.Err)
	}
}

func TestPracticeIsNotQueuedAgainOnceItsConnectionIsGone(t *testing.T) {
	p, s, recalled := start(t)
	ctx, admin := t.Context(), p.As(demo.Waste, account.Admin)
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "refuse-login"})
	beside, repacked := s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))), s.Enter(ebsm.KindName, demo.Note(2, s.Day(-1)))
	s.Submit(recalled, beside)
	awaitProblem(t, p, s)
	s.Submit(repacked)
	s.Await(repacked, func(r report.Record) bool { return r.MessageID != 0 })
	p.Must(p.Connections.Delete(ctx, admin, connection.Route{Service: ebsm.Service}))
	wantDraft := func(r report.Record) {
		t.Helper()
		if r, err := p.Reports.Get(ctx, s.By, r.ID); err != nil || r.State != report.Draft {
			t.Errorf("note %d is %s (%v)", r.ID, r.State, err)
		}
	}

	_, err := p.Reports.Recall(ctx, s.By, recalled.ID)
	p.Must(err)
	wantDraft(beside)
	p.Must(p.DB.InTx(ctx, admin.Tenant.ID, func(ctx context.Context) error { return p.Reports.Repack(ctx, admin, ebsm.Service) }))
	wantDraft(repacked)
}

func TestANoteRefusedWithAnotherIsNotQueuedForANewEnvironment(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, func(o *demo.Options) { o.Think = time.Hour })
	s := p.Tell(demo.Waste, account.Clerk)
	note := s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))
	s.Submit(note)
	s.Await(note, func(r report.Record) bool { return r.State == report.Sent })
	connectEDM(t, p, connection.Test)
	p.Eventually("the message is stranded", func() bool { return messages(t, p, s)[0].State == report.Undecided })
	again := report.Outcome{Verdicts: report.All(1, report.Verdict{Ruling: report.Again})}
	p.Must(p.Reports.Settle(t.Context(), s.By, messages(t, p, s)[0].ID, again))
	if note = s.Await(note, settled); note.State != report.Draft {
		t.Errorf("the note is %s", note.State)
	}
}

func TestAPracticeCaseWithADeletedPaymentCanBeDiscarded(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Clerk)
	sent := s.Send(s.Enter(tdb.CaseKind, demo.Case(0, s.Day(-1))), s.Enter(tdb.PaymentKind, demo.Payment(0, 0, s.Day(-1))))
	deletion, err := p.Reports.Delete(t.Context(), s.By, sent[1].ID, 1, "Probe")
	p.Must(err)
	s.Send(deletion)
	p.Must(p.Reports.SwitchEnvironment(t.Context(), s.By, connection.Route{Service: tdb.Service}, connection.Production))
	if grant, err := p.Reports.Discard(t.Context(), s.By, sent[0].ID); err != nil || grant.State != report.Discarded {
		t.Errorf("the case is %s: %v", grant.State, err)
	}
}
