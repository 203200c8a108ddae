package evidence_test

import (
	"bytes"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

func TestErasureAfterRetentionKeepsTheChain(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, year := p.Tell(demo.Grants, account.Clerk), p.Clock.Today().Year()
	person := func(n int, given, family string) report.Record {
		texts := demo.Case(n, s.Day(0))
		delete(texts, "recipient.name")
		delete(texts, "recipient.id")
		delete(texts, "recipient.idType")
		texts["recipient.givenName"], texts["recipient.familyName"], texts["recipient.birthDate"] = given, family, fmt.Sprintf("0%d.04.1985", n)
		r := s.Enter(tdb.CaseKind, texts)
		v := r.Values().Clone()
		_, err := p.Persons.Find(t.Context(), s.By, r.ID, tdb.Recipient, v)
		p.Must(err)
		r, err = p.Reports.Save(t.Context(), s.By, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: v})
		p.Must(err)
		return r
	}
	old := s.Send(person(1, "Xaver", "Quastl"))[0]
	s.Send(s.Enter(tdb.PaymentKind, demo.Payment(1, 1, s.Day(0))))
	// These two share a message, and the second is kept by a later payment.
	shared := s.Send(person(2, "Yvonne", "Wurzinger"), person(3, "Zenzi", "Obermoser"))
	p.Advance(2 * 366 * 24 * time.Hour)
	s.Enter(tdb.PaymentKind, demo.Payment(2, 3, s.Day(0)))

	erase := func(year int, final string) *apptest.Page {
		return p.Login(demo.Grants, account.Admin).Get("/t/grants/data").Press("Personendaten löschen", apptest.Fill{"year": fmt.Sprint(year), "final": final})
	}
	p.Advance(time.Date(year+7, 12, 30, 12, 0, 0, 0, time.UTC).Sub(p.Clock()))
	erase(year, "true").Want("7 volle Jahre aufzubewahren")
	p.Advance(3 * 24 * time.Hour)
	erase(year, "").Want("Bitte setzen Sie das Häkchen")
	erase(year, "true").Until("Bereinigte Einträge: 2")
	intact(t, p, demo.Grants)

	b := p.Login(demo.Grants, account.Admin)
	b.Get(fmt.Sprint("/t/grants/records/", old.ID)).Want(demo.CaseID(1), "Angenommen", "Personendaten aus Fassung 1").Lack("Quastl", "01.04.1985")
	b.Get("/t/grants/search?q=Quastl").Want("Nichts gefunden")
	b.Get("/t/grants/search?q=Obermoser").Want(demo.CaseID(3))
	vbPK := old.Values().Get("recipient.vbpkAS")
	for name, content := range unzip(t, b.Get("/t/grants/data").Press("Export herunterladen", nil)) {
		has(t, name, content, "!Quastl", "!Xaver", "!1985-04-01", "!Wurzinger", "!"+vbPK, "!"+old.Party)
	}
	has(t, "the shared message", b.Get("/t/grants/transmissions/3/body").Body, shared[1].Values().Get("recipient.vbpkAS"))
	if p.DB.Postgres() {
		return
	}

	p.Stop()
	files, _ := filepath.Glob(p.DatabaseFile() + "*")
	for _, file := range files {
		if content, _ := os.ReadFile(file); bytes.Contains(bytes.ToLower(content), []byte("uastl")) {
			t.Errorf("%s still has the name", file)
		}
	}
	db, err := sql.Open("sqlite3", p.DatabaseFile())
	p.Must(err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), `UPDATE revisions SET reason = 'x' WHERE record_id = 1 AND number = 1`)
	p.Must(err)
	p.Restart()
	if chain, _ := p.Evidence.Verify(t.Context(), old.Tenant); len(chain.Problems) != 1 {
		t.Errorf("a change after the erasure gives %v", chain.Problems)
	}
}
