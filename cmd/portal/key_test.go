package main

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
)

func keysInUse(t *testing.T, p *apptest.Portal) int {
	secrets, err := p.DB.Secrets(t.Context())
	p.Must(err)
	ids := map[string]bool{}
	for _, s := range secrets {
		ids[s.KeyID] = true
	}
	return len(ids)
}

func stillSends(t *testing.T, p *apptest.Portal) {
	t.Helper()
	s := p.Tell(demo.Waste, account.Clerk)
	if r := s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))[0]; r.State != report.Accepted {
		t.Errorf("a note ends as %s", r.State)
	}
}

func TestRotationKilledHalfWay(t *testing.T) {
	const childData = "ROTATION_TEST_DATA"
	if dir := os.Getenv(childData); dir != "" {
		portal(t, "key", "rotate", "--data", dir)
		return
	}
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	// The trigger holds the rotation at the first connection, within its transaction, until it is killed.
	alter(t, p.Data, `CREATE TRIGGER stall AFTER UPDATE OF key_id ON connections BEGIN
		SELECT (WITH RECURSIVE forever (n) AS (SELECT 1 UNION ALL SELECT n FROM forever) SELECT count(*) FROM forever); END`)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestRotationKilledHalfWay$")
	child.Env = append(os.Environ(), childData+"="+p.Data)
	p.Must(child.Start())
	p.Eventually("some secrets have the new key", func() bool { return keysInUse(t, p) == 2 })
	p.Must(child.Process.Kill())
	if child.Wait() == nil {
		t.Fatal("the rotation ended by itself")
	}
	alter(t, p.Data, `DROP TRIGGER stall`)
	p.Restart()
	stillSends(t, p)
	expect(t, 0, "No problems", "verify", "--data", p.Data)

	b := p.Login(demo.Waste, account.Admin)
	expect(t, 0, "encrypted anew", "key", "rotate", "--data", p.Data)
	stillSends(t, p)

	// The newest key alone now opens everything, and the chain and the logins still hold.
	content, err := os.ReadFile(p.KeyFile())
	p.Must(err)
	keys := strings.Fields(string(content))
	p.Must(os.WriteFile(p.KeyFile(), []byte(keys[0]), 0o600))
	expect(t, 1, "is the wrong key file", "verify", "--data", p.Data)
	p.Must(os.WriteFile(p.KeyFile(), []byte(keys[len(keys)-1]), 0o600))
	p.Restart()
	stillSends(t, p)
	expect(t, 0, "No problems", "verify", "--data", p.Data)
	b.Get("/t/waste/audit").Want("Schlüssel gewechselt")
}

func TestRotationKnowsEveryTableWithSecrets(t *testing.T) {
	t.Parallel()
	var tables string
	err := directly(t, apptest.New(t, apptest.OnSQLite).Data).QueryRowContext(t.Context(), `SELECT group_concat(DISTINCT t.name)
		FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND (c.name LIKE '%key_id' OR c.name LIKE '%sealed%')`).Scan(&tables)
	if found := slices.Sorted(strings.SplitSeq(tables, ",")); err != nil || !slices.Equal(found, []string{"connections", "secrets"}) {
		t.Errorf("repo/secrets.go must handle each of %v (%v)", found, err)
	}
}

func TestRecordsOutliveALostKey(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	stillSends(t, p)
	p.Stop()
	expect(t, 1, "exists, and nothing was changed", "key", "replace", "--data", p.Data, "--delete-secrets")
	p.Must(os.Remove(p.KeyFile()))
	expect(t, 1, "portal key replace", "key", "rotate", "--data", p.Data)
	expect(t, 2, "--delete-secrets", "key", "replace", "--data", p.Data)
	expect(t, 0, "set up their connections again", "key", "replace", "--data", p.Data, "--delete-secrets")
	expect(t, 0, "cannot be proved, because their key was lost", "verify", "--data", p.Data)
	alter(t, p.Data, `UPDATE message_bodies SET body = body || ' '`)
	expect(t, 1, "message 1 was changed", "verify", "--data", p.Data)
}

func TestOperatorIsRescuedFromTheCommandLine(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	user := func(code int, text string, args ...string) string {
		t.Helper()
		return regexp.MustCompile(`http\S+`).FindString(expect(t, code, text, append([]string{"user", args[0], "--data", p.Data}, args[1:]...)...))
	}
	operator, err := p.DB.UserByEmail(t.Context(), demo.Operator)
	p.Must(err)
	operator.TOTP = true
	p.Must(p.DB.UpdateUser(t.Context(), operator))
	b := p.Browser()
	for range 10 {
		b.Login(demo.Operator, "vergessen")
	}
	b.Login(demo.Operator, demo.Password).Want("Zu viele Versuche")

	user(1, "there is no account", "reset", "niemand@example.org")
	const password = "ein langes Passwort"
	b.Get(user(0, "works once", "reset", "--url", p.URL, demo.Operator)).Press("Passwort festlegen", apptest.Fill{"password": password})
	b.Login(demo.Operator, password).Want("Code aus Ihrer App")
	user(0, "works once", "reset", "--all-factors", demo.Operator)
	b.Login(demo.Operator, password).Want("Betrieb").Lack("Verwaltung")

	user(1, "there is no tenant", "grant", demo.Operator, "nirgends", "admin")
	user(0, "", "grant", demo.Operator, demo.Waste, "admin")
	b.Get("/t/waste/audit").Want("portal (command line)", "Zugang vom Betrieb zurückgesetzt")
	user(0, "", "operator", "--revoke", demo.Operator)
	b.Get("/operator").Want("Keine Berechtigung")
	p.Browser().Get(user(0, "works once", "invite", "--url", p.URL, "--name", "Neu", "neu@example.org", demo.Grants, "admin")).
		Press("Annehmen", apptest.Fill{"password": password}).Want("Verwaltung")
	user(0, "", "grant", "neu@example.org", demo.Hauler, "reader")
	user(0, "hauler:reader grants:admin", "list")
	expect(t, 0, "Wrote", "export", "--data", p.Data, demo.Waste, p.Data+"/waste.zip")
	expect(t, 0, "No problems", "verify", "--data", p.Data)
}
