package evidence_test

import (
	"archive/zip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/pdf/pdftest"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

// unzip returns a download's files, once SHA256SUMS has been found to cover them all.
func unzip(t *testing.T, page *apptest.Page) map[string]string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(page.Body), int64(len(page.Body)))
	if err != nil {
		t.Fatalf("%v: %s", err, page.Text())
	}
	files, sums := map[string]string{}, ""
	for _, f := range archive.File {
		file, _ := f.Open()
		content, err := io.ReadAll(file)
		if err != nil {
			t.Fatal(err)
		}
		if files[f.Name] = string(content); f.Name != "SHA256SUMS" {
			sums += audit.Sum(content) + "  " + f.Name + "\n"
		}
	}
	if files["SHA256SUMS"] != sums {
		t.Errorf("SHA256SUMS is\n%swant\n%s", files["SHA256SUMS"], sums)
	}
	return files
}

func has(t *testing.T, name, content string, texts ...string) {
	t.Helper()
	content = strings.Join(strings.Fields(content), " ")
	for _, text := range texts {
		if unwanted, negated := strings.CutPrefix(text, "!"); strings.Contains(content, unwanted) == negated {
			t.Errorf("%s fails %q:\n%.3000s", name, text, content)
		}
	}
}

func TestEvidenceForARecord(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	note := s.Send(s.Change(s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))), "", map[string]string{"waste.mass": "6.200.000"}))[0]
	note = s.Send(s.Change(note, "", map[string]string{"waste.mass": "6200"}))[0]
	s.Send(s.Change(note, "Wiegeschein von Dvořák", map[string]string{"waste.mass": "6150"}))
	s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))

	b := p.Login(demo.Waste, account.Reader)
	files := unzip(t, b.Get("/t/waste/notes/1").Follow("Nachweis (ZIP)"))
	has(t, "the PDF", pdftest.Text(t, []byte(files["evidence.pdf"])), "Muster Abfallbehandlung", "Lackiererei Müller", "Wiegeschein von Dvořák",
		"Fassung 2: abgelehnt", "Fassung 4: angenommen", "ohne rechtliche Wirkung", "EDM-", "!Autohaus")
	has(t, "revision 4", files["records/1/revision-4.json"], `"6150"`, "Demo Sachbearbeitung")
	for id := 1; id <= 3; id++ {
		body, answer := b.Get(fmt.Sprintf("/t/waste/transmissions/%d/body", id)).Body, files[fmt.Sprintf("messages/%d/call-1-answer.xml", id)]
		exchanges, err := p.DB.Exchanges(t.Context(), note.Tenant, int64(id))
		p.Must(err)
		if files[fmt.Sprintf("messages/%d/message.xml", id)] != body || answer != string(exchanges[0].Answer) {
			t.Errorf("message %d is not exact", id)
		}
		has(t, "audit.csv", files["audit.csv"], audit.Sum([]byte(body)), exchanges[0].Digest())
	}
	has(t, "the list", files["SHA256SUMS"], "revision-1.json", "!records/2/", "!messages/4/")
}

func TestEvidenceForAPeriodKeepsToTheReadersScope(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Clerk)
	branch := demo.Case(3, s.Day(-20))
	branch["body.okz"] = demo.BranchOKZ
	s.Send(s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-30))), s.Enter(tdb.CaseKind, demo.Case(2, s.Day(-20))))
	s.Enter(tdb.CaseKind, branch)
	b := p.Login(demo.Grants, account.Reader)
	download := func(from, to string) *apptest.Page {
		return b.Get("/t/grants/evidence").Press("Nachweis herunterladen", apptest.Fill{"from": from, "to": to})
	}
	download("bald", s.Day(0)).Want("kein Datum")
	download(s.Day(-5), s.Day(0)).Want("keine Einträge")
	has(t, "the list", unzip(t, download(s.Day(-20), s.Day(-20)))["SHA256SUMS"], "!records/1/", "records/2/", "records/3/", "message.xml")

	p.Must(p.Accounts.ChangeMember(t.Context(), p.As(demo.Grants, account.Admin), p.As(demo.Grants, account.Reader).UserID, func(m *account.Membership) {
		m.Read, m.Write = account.Scopes{demo.BranchOKZ}, account.Scopes{}
	}))
	for name, content := range unzip(t, download(s.Day(-40), s.Day(0))) {
		if name == "evidence.pdf" {
			content = pdftest.Text(t, []byte(content))
			has(t, name, content, demo.CaseID(3), "Leserechte")
		}
		has(t, name, content, "!"+demo.CaseID(1), "!"+demo.CaseID(2))
	}
	b.Get("/t/grants/records/1/evidence").WantStatus(http.StatusNotFound)
}

func TestTrailIsSearchedAndExported(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	for n := range 55 {
		s.Enter(ebsm.KindName, demo.Note(n, s.Day(-1)))
	}
	b := p.Login(demo.Waste, account.Admin)
	trail := b.Get("/t/waste/audit").Want("Eintrag 55").Lack("Zugangsdaten gespeichert edm")
	trail.Follow("Nächste Seite").Want("Eintrag 5 ", "Zugangsdaten gespeichert edm").Lack("Eintrag 6 ")
	trail.Press("Filtern", apptest.Fill{"q": "demo administration"}).Want("edm, Sandbox").Lack("Eintrag 55", "tdb, Sandbox")
	trail.Press("Filtern", apptest.Fill{"q": "%"}).Want("keinen Vorgang")
	trail.Press("Filtern", apptest.Fill{"to": s.Day(-1)}).Want("keinen Vorgang")
	csv := trail.Press("Filtern", apptest.Fill{"action": "record.saved", "from": s.Day(0)}).Follow("Export als CSV").Body
	if strings.Count(csv, "record.saved") != 55 || strings.Count(csv, "\n") != 56 {
		t.Errorf("the export is\n%s", csv)
	}
}

func TestExportHasAllOfOneTenantAndNoCredential(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	b := p.Login(demo.Waste, account.Admin)
	files := unzip(t, b.Get("/t/waste/data").Press("Export herunterladen", nil))
	for name, content := range files {
		has(t, name, content, "!argon2", `!"sealed"`, `!"hash"`, "!"+demo.EDMPassword, "!grants.example", "!Musikverein", `!"tenant_id":2`, `!"tenant_id":3`)
	}
	has(t, "revisions", files["tables/revisions.jsonl"], "Wiegeschein nachgereicht")
	has(t, "bodies", files["tables/message_bodies.jsonl"], "StoreEBSConsignment")
	has(t, "users", files["tables/users.jsonl"], "clerk@waste.example")
	has(t, "the trail", files["audit.csv"], "tenant.exported")
	visible, err := p.Reports.Count(t.Context(), p.As(demo.Waste, account.Admin), report.Query{Kind: ebsm.KindName})
	if n := strings.Count(files["tables/records.jsonl"], `"kind":"`+ebsm.KindName+`"`); err != nil || n < visible || n == 0 {
		t.Errorf("%d of %d notes are exported: %v", n, visible, err)
	}

	// Every kind, in every state of the demo, comes through an erasure intact.
	p.Advance(9 * 366 * 24 * time.Hour)
	for _, slug := range []string{demo.Waste, demo.Grants} {
		p.Login(slug, account.Admin).Get("/t/"+slug+"/data").Press("Personendaten löschen", apptest.Fill{"final": "true"}).Until("Bereinigte Einträge")
		intact(t, p, slug)
	}
}

func intact(t *testing.T, p *apptest.Portal, slug string) {
	t.Helper()
	if chain, err := p.Evidence.Verify(t.Context(), p.As(slug, account.Admin).Tenant.ID); err != nil || len(chain.Problems) > 0 {
		t.Errorf("%s: %v, %v", slug, chain.Problems, err)
	}
}
