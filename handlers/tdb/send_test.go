package tdb_test

import (
	"fmt"
	"net/url"
	"regexp"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/sandbox/rig"
)

func TestAPersonAsksForTheProtocolThatThePortalCouldNot(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Admin), p.Login(demo.Grants, account.Clerk)
	connect := func(okz string) {
		s.Connect(tdb.Service, fill{"login": "usp", "user": "konto", "password": demo.USPPassword, "okz": okz})
	}
	p.Sandbox.Switches.Set(rig.Switch{Service: "tdb", Mode: "drop"})
	grant := s.Enter(tdb.CaseKind, demo.Case(1, s.Day(0)))
	s.Submit(grant)
	s.Await(grant, func(r report.Record) bool { return r.State == report.Unknown })
	connect("BMF")
	page := b.Get("/t/grants/transmissions/1").Until("Entscheidung nötig")
	p.Sandbox.Switches.Clear()
	page.Press("Bei der TDB abfragen", nil).Want("Entscheidung nötig", "darf die Protokolle")
	connect("")
	page.Press("Bei der TDB abfragen", nil).Want("Das Protokoll ist übernommen")
	b.Get(casePage(grant)).Want("Ohne Beanstandung angenommen")
}

func TestNothingOfAFileCountsAsAcceptedAfterCode2030(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Clerk), p.Login(demo.Grants, account.Clerk)
	first, second := s.Enter(tdb.CaseKind, demo.Case(1, s.Day(0))), s.Enter(tdb.CaseKind, demo.Case(2, s.Day(0)))
	page := b.Post("/t/grants/cases/download", url.Values{"id": {fmt.Sprint(first.ID), fmt.Sprint(second.ID)}})
	protocol := `<Verarbeitungsprotokoll><Code>2030</Code>` + regexp.MustCompile(`<UebermittlungsId>[^<]*`).FindString(page.Follow("Datei herunterladen").Body) +
		`</UebermittlungsId><SatzFehler><AufruferReferenz>1</AufruferReferenz><FehlercodeText><Fehlercode>48</Fehlercode></FehlercodeText></SatzFehler></Verarbeitungsprotokoll>`
	page.Press("Protokoll einlesen", nil, apptest.File{Field: "protocol", Name: "protokoll.xml", Content: []byte(protocol)})
	b.Get(casePage(first)).Want("Abgelehnt", "Status: Die übrige Sportzahlungskette")
	b.Get(casePage(second)).Want("Abgelehnt", "wegen anderer Datensätze")
}

func TestTheBackgroundLookUpFromARecordsPage(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Clerk), p.Login(demo.Grants, account.Clerk)
	s.Send(s.Enter(tdb.CaseKind, demo.Case(1, s.Day(0))))
	texts := demo.Payment(1, 1, s.Day(0))
	texts["payee.givenName"], texts["payee.familyName"], texts["payee.birthDate"] = "Max", "Niemand", "01.04.1985"
	page := b.Get(fmt.Sprint("/t/grants/payments/", s.Enter(tdb.PaymentKind, texts).ID)).Want("Zum Senden fehlen die Personenkennzeichen (vbPK)")
	page.Press("Im Register suchen", nil).Want("im Hintergrund gesucht werden: 1").Until("Ergänzungsregister (ERnP)").
		Follow("Bearbeiten").Press("Entwurf speichern", fill{"payee.familyName": "Muster"}).
		Press("Im Register suchen", nil).Until("Im Register gefunden als Max Muster 01.04.1985").
		Follow("Prüfen und senden").Press("Jetzt senden", nil).Until("Ohne Beanstandung angenommen").
		Press("Mit der TDB abgleichen", nil).Want("Kein Unterschied. Verglichene Einträge: 1.")
}

func TestACaseWithMorePaymentsThanGoAtOnceSaysSo(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Clerk), p.Login(demo.Grants, account.Clerk)
	together := casePage(s.Enter(tdb.CaseKind, demo.Case(1, s.Day(0)))) + "/together"
	for n := range tdb.MaxAtOnce - 1 {
		s.Enter(tdb.PaymentKind, demo.Payment(n+1, 1, s.Day(0)))
	}
	b.Get(together).Lack("die übrigen Auszahlungen")
	s.Enter(tdb.PaymentKind, demo.Payment(tdb.MaxAtOnce, 1, s.Day(0)))
	b.Get(together).Want("die übrigen Auszahlungen")
}

func TestATrialOfNothingLeadsBackToTheFilteredPayments(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Clerk)
	s.Enter(tdb.PaymentKind, demo.Payment(1, 1, s.Day(0)))
	list := p.Login(demo.Grants, account.Clerk).Get("/t/grants/payments?state=draft")
	if page := list.Press("Probe senden", nil).Want("Bitte haken Sie"); page.Path != list.Path {
		t.Errorf("the list is now %s", page.Path)
	}
}
