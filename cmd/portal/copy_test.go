package main

import (
	"os"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/repo/repotest"
)

func TestCopyToPostgreSQL(t *testing.T) {
	t.Parallel()
	database := repotest.Postgres(t)
	p := apptest.New(t, apptest.OnSQLite, apptest.WithStories)
	p.Stop()
	p.Must(os.Remove(p.DemoMark()))

	if code, stdout, stderr := portal(t, "copy", "--data", p.Data, "--database", database); code != 0 || !strings.Contains(stdout, " revisions\n") {
		t.Fatalf("exit %d: %s%s", code, stdout, stderr)
	}
	if code, _, stderr := portal(t, "copy", "--data", p.Data, "--database", database); code != 1 || !strings.Contains(stderr, "not empty") {
		t.Errorf("a second copy gives exit %d: %s", code, stderr)
	}
	if code, stdout, stderr := portal(t, "verify", "--data", p.Data, "--database", database); code != 0 {
		t.Errorf("the copy does not verify: %s%s", stdout, stderr)
	}

	url, stop := background(t, "serve", "--data", p.Data, "--database", database)
	defer stop()
	b := apptest.NewBrowser(t, url)
	b.Login(demo.Email(demo.Waste, account.Admin), demo.Password)
	b.Get("/t/waste/search?q=Mueller").Want("Lackiererei Müller")
	b.Get("/t/waste/connections/edm").Want("Einwilligung von")
	b.Get("/t/waste/notes/new").Press("Entwurf speichern", apptest.Fill{"remark": "nach dem Umzug"}).Want("nach dem Umzug")
}
