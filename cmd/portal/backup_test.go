package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/repo"
	"meldeportal/sandbox/edm"
	"meldeportal/sandbox/rig"
)

// expect runs a command, and fails the test unless it ends with a code and prints a text.
func expect(t *testing.T, code int, text string, args ...string) string {
	t.Helper()
	got, stdout, stderr := portal(t, args...)
	if got != code || !strings.Contains(stdout+stderr, text) {
		t.Fatalf("portal %v ended with %d, want %d and %q:\n%s%s", args, got, code, text, stdout, stderr)
	}
	return stdout
}

func TestBackupDuringWritesRestoresWhole(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	s := p.Tell(demo.Waste, account.Clerk)
	var written atomic.Int64
	var enough atomic.Bool
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		for n := 0; !enough.Load() && s.Err == nil; n++ {
			s.Submit(s.Enter(ebsm.KindName, demo.Note(n, s.Day(-1))))
			written.Add(1)
		}
	}()
	p.Eventually("records are being written", func() bool { return written.Load() >= 10 })
	file, target := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "new")
	before := written.Load()
	expect(t, 0, "key file", "backup", "--data", p.Data, file)
	after := written.Load() + 1
	expect(t, 0, "No problems", "verify", "--data", p.Data)
	enough.Store(true)
	<-ended

	expect(t, 0, "put the key file at", "restore", "--data", target, file)
	expect(t, 1, "portal.key is missing", "verify", "--data", target)
	expect(t, 1, "portal.key is missing", "serve", "--data", target, "--listen", "127.0.0.1:0")
	expect(t, 0, "No problems", "verify", "--data", target, "--key", p.KeyFile())
	db, err := repo.Open(t.Context(), app.Config{Data: target}.DatabaseFile())
	p.Must(err)
	defer db.Close()
	if n, err := db.CountRecords(t.Context(), s.By.Tenant.ID, report.Query{Kind: ebsm.KindName}); err != nil || int64(n) < before || int64(n) > after {
		t.Errorf("the backup has %d records, want %d to %d: %v", n, before, after, err)
	}
}

func TestRestoreNeverOverwritesUnasked(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	dir := t.TempDir()
	file, cut, text := filepath.Join(dir, "backup"), filepath.Join(dir, "cut"), filepath.Join(dir, "text")
	expect(t, 1, "there is no database", "backup", "--data", dir, file)
	expect(t, 0, "Wrote", "backup", "--data", p.Data, file)
	expect(t, 1, "exists already", "backup", "--data", p.Data, file)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1)))

	expect(t, 1, "has a database already", "restore", "--data", p.Data, file)
	expect(t, 1, "stop the portal first", "restore", "--data", p.Data, "--replace", file)
	p.Stop()
	content, err := os.ReadFile(file)
	p.Must(err)
	p.Must(os.WriteFile(cut, content[:len(content)/2], 0o600))
	p.Must(os.WriteFile(text, []byte("Grüße"), 0o600))
	for _, bad := range []string{cut, text, filepath.Join(dir, "absent")} {
		expect(t, 1, "cannot be restored", "restore", "--data", p.Data, "--replace", bad)
	}
	p.Restart()
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/notes/1").Want("Autohaus")
	p.Stop()

	expect(t, 0, "The earlier database is now", "restore", "--data", p.Data, "--replace", file)
	aside, _ := filepath.Glob(p.DatabaseFile() + ".replaced-*")
	if kept, _ := os.ReadFile(aside[0]); !strings.Contains(string(kept), "Autohaus") {
		t.Errorf("%v does not have the later record", aside)
	}
	p.Restart()
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes").Want("noch nichts erfasst")
}

func TestNothingIsSentTwiceAfterARestore(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	s, grants, b := p.Tell(demo.Waste, account.Clerk), p.Tell(demo.Grants, account.Clerk), p.Login(demo.Waste, account.Clerk)
	note := func(n int) report.Record { return s.Enter(ebsm.KindName, demo.Note(n, s.Day(-1))) }
	is := func(state report.State) func(report.Record) bool {
		return func(r report.Record) bool { return r.State == state }
	}
	restart := func() {
		p.Restart()
		s, grants = p.Tell(demo.Waste, account.Clerk), p.Tell(demo.Grants, account.Clerk)
	}

	// At the time of the backup, one note has a message, one is only queued, and two are drafts.
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "fault"})
	packed, queued, draft, unsent := note(0), note(1), note(2), note(3)
	s.Submit(packed)
	s.Await(packed, func(r report.Record) bool { return r.MessageID != 0 })
	p.Must(p.Jobs.Stop(context.Background()))
	s.Submit(queued)
	grant := grants.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1)))
	grants.Submit(grant)
	file := filepath.Join(t.TempDir(), "backup")
	expect(t, 0, "Wrote", "backup", "--data", p.Data, file)

	restart()
	s.Send(packed, queued, draft, note(4))
	grants.Await(grant, is(report.Accepted))
	p.Stop()
	expect(t, 0, "Restored", "restore", "--data", p.Data, "--replace", file)
	restart()
	b.Get("/t/waste").Lack("Abmelden")

	for _, r := range s.Send(packed, queued, draft, unsent) {
		if r.State != report.Accepted {
			t.Errorf("%s is %s", r.Title, r.State)
		}
	}
	// A new note gets the number of the one that the backup lacks, and must not overwrite that at the EDM.
	s.Submit(note(5))
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/transmissions").Until("Entscheidung nötig")
	held := apptest.Held[edm.Note](p, "edm-notes")
	for number, note := range held {
		if len(note.Versions) != 1 || len(held) != 5 {
			t.Errorf("of %d notes, %s was stored %d times", len(held), number, len(note.Versions))
		}
	}

	// The TDB can only be asked by the message's id, which is lost.
	grant = grants.Await(grant, is(report.Unknown))
	if m, err := p.Reports.Message(t.Context(), grants.By, grant.MessageID); err != nil || m.State != report.Undecided || !strings.Contains(m.Problem.EN, "backup") {
		t.Errorf("the case's message is %+v, %v", m, err)
	}
	p.Must(p.Reports.Decide(t.Context(), grants.By, grant.MessageID, false))
	if again := grants.Send(grant)[0]; again.State == report.Unknown {
		t.Error("after a person's decision, the case still does not go out")
	}
}

func TestMarkOnlyNeedsNoKeyAndHoldsBackWhatWaited(t *testing.T) {
	t.Parallel()
	expect(t, 1, "either a backup or --mark-only", "restore", "--data", t.TempDir())
	expect(t, 1, "either a backup or --mark-only", "restore", "--data", t.TempDir(), "--mark-only", "backup")
	expect(t, 1, "there is no database", "restore", "--data", t.TempDir(), "--mark-only")

	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Clerk), p.Login(demo.Grants, account.Clerk)
	p.Must(p.Jobs.Stop(context.Background()))
	grant := s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1)))
	s.Submit(grant)
	p.Stop()

	absent := filepath.Join(t.TempDir(), "portal.key")
	expect(t, 0, "put the key file at "+absent, "restore", "--data", p.Data, "--database="+p.Database, "--key", absent, "--mark-only")
	if _, err := os.Stat(absent); err == nil {
		t.Error("a new key was made")
	}
	p.Restart()
	b.Get("/t/grants").Lack("Abmelden")
	if settled := p.Tell(demo.Grants, account.Clerk).Await(grant, func(r report.Record) bool { return r.State != report.Queued }); settled.State != report.Unknown {
		t.Errorf("the case that waited is %s", settled.State)
	}
}

func TestScheduledBackupsKeepTheNewest(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	p := apptest.New(t, apptest.OnSQLite, func(o *demo.Options) { o.BackupDir, o.BackupEvery, o.BackupKeep = dir, 24*time.Hour, 2 })
	files := func() []string {
		found, _ := filepath.Glob(filepath.Join(dir, "*"))
		return found
	}
	p.Eventually("the first backup is made", func() bool { at, _ := p.Watch.Backups.Latest(); return !at.IsZero() })
	first := files()[0]
	for _, name := range []string{"portal-20200101-000000.backup.partial", "the-operators-own.backup"} {
		p.Must(os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	for range 4 {
		p.Advance(13 * time.Hour)
		p.Must(p.Watch.Backups.Run(t.Context()))
	}
	if kept := files(); len(kept) != 3 || kept[0] <= first || !strings.HasSuffix(kept[2], "own.backup") {
		t.Errorf("the folder has %v", kept)
	}
	expect(t, 0, "Restored", "restore", "--data", t.TempDir(), files()[1])
	p.Advance(26 * time.Hour)
	p.Browser().Login(demo.Operator, demo.Password).Follow("Betrieb").Want("Geplante Sicherung Überfällig")
}
