package tdb_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/sandbox/rig"
	sandbox "meldeportal/sandbox/tdb"
)

type fill = apptest.Fill

func casePage(r report.Record) string { return fmt.Sprint("/t/grants/cases/", r.ID) }

func TestACaseForAPersonWithoutJavaScript(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Grants, account.Clerk)
	form := b.Get("/t/grants/cases/new").Press("Im Register suchen", fill{
		"programme": "Musterförderung", "subjects": "F0024Q0001, F0024Q0002", "status.amount": "1.200",
		"recipient.givenName": "Erika", "recipient.familyName": "Niemand", "recipient.birthDate": "1.4.1985",
	}).Want("Ergänzungsregister (ERnP)").
		Press("Im Register suchen", fill{"recipient.familyName": "Mehrfach"}).Want("Mehrere Personen passen").
		Press("Beispielweg 2, 8010 Graz", nil).Want("Person im Register gefunden")
	grant := form.Press("Weiter zur Prüfung", fill{"recipient.givenName": "Erich"}).Want("wurden für „Erika Mehrfach 01.04.1985“ abgefragt").
		Press("Entwurf speichern", fill{"recipient.givenName": "Erika"}).Want("Investitionen; F0024Q0002 Laufender Betrieb", "foerderung@example.org")

	// A payment takes one input.
	check := grant.Follow("Auszahlung erfassen").Press("Weiter zur Prüfung", fill{"amount": "1.300"}).Want("Die Auszahlung wartet", "gewährt sind 1.200,00")
	together := check.Follow("Alles zum Fall prüfen und senden (2)").Lack("Die Auszahlung wartet")
	together.Press("Probe senden", nil).Want("Ohne Beanstandung", "bei einer Probe zu erwarten")
	if held := apptest.Held[sandbox.Record](p, sandbox.Cases); len(held) > 0 {
		t.Errorf("a trial stored %v", held)
	}
	grant.Reload().Want("Entwurf").Lack("Angenommen")
	together.Press("Jetzt senden", nil).Until("Ohne Beanstandung angenommen").Want("Zusammen 1.300,00 € von 1.200,00 €").
		Press("Mit der TDB abgleichen", nil).Want("Kein Unterschied. Verglichene Einträge: 2.")
	b.Get("/t/grants/transmissions/1").Press("Mit der TDB abgleichen", nil).Want("Kein Unterschied. Verglichene Einträge: 2.")
}

func TestSearchAndTotals(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Clerk)
	first, second := demo.Case(1, "2024-03-01"), demo.Case(2, "2025-03-01")
	first["process"], first["description"], first["contact.email"] = "V-7", "Dachsanierung", "sonderstelle@example.org"
	second["status.value"], second["process"] = "abgerechnet", "V-8"
	paid, other := demo.Payment(1, 1, "2024-04-01"), demo.Payment(2, 2, "2025-04-01")
	paid["reference"], paid["account"], paid["label"] = "GZ4711", "7670900", "Vorschuss"
	s.Send(s.Enter(tdb.CaseKind, first), s.Enter(tdb.PaymentKind, paid))
	s.Enter(tdb.CaseKind, second)
	s.Enter(tdb.PaymentKind, other)
	messages, err := p.Reports.Messages(t.Context(), s.By, report.MessageQuery{})
	p.Must(err)

	b := p.Login(demo.Grants, account.Reader)
	both := []fill{
		{"transmission": messages[0].Reference}, {"case": "FALL-0000001"}, {"q": "dachsan"}, {"q": "sonderstelle"}, {"status": "gewaehrt"},
		{"recipient": "Sportverein Beispielau"}, {"recipient": "100000001"}, {"reportedFrom": s.Day(0), "reportedTo": s.Day(0)},
		{"to": "31.12.2024", "programme": "1006071", "q": "TDB Test"},
	}
	for _, f := range append(both, fill{"process": "V-7"}) {
		b.Get("/t/grants/cases").Press("Filtern", f).Want("Treffer: 1", "FALL-0000001")
	}
	for _, f := range append(both, fill{"payment": "RATE-0000001"}, fill{"q": "vorschuss"}, fill{"q": "GZ4711"}, fill{"q": "7670900"}) {
		b.Get("/t/grants/payments").Press("Filtern", f).Want("Treffer: 1", "RATE-0000001")
	}
	b.Get("/t/grants/cases?reportedTo=" + s.Day(-1)).Want("passt nichts")
	b.Get("/t/grants/cases?programme=1999994").Want("passt nichts")
	b.Get("/t/grants/cases?unpaid=true").Want("passt nichts")
	third := demo.Case(3, "2025-06-01")
	third["process"] = "V-7"
	b.Get(casePage(s.Enter(tdb.CaseKind, third))).Want("Weitere Fälle im Vorgang V-7", "FALL-0000001").Lack("FALL-0000002")
	b.Get("/t/grants/cases?unpaid=true").Want("Treffer: 1", "FALL-0000003")

	b.Get("/t/grants/grant-totals?until=2025").Follow("Frühere Jahre").Want("2020 bis 2022").Lack("<tfoot>").Follow("Spätere Jahre").Want("Summe 3")
	b.Get("/t/grants/grant-totals?until=2025").Want("2025 2 43.750,00 € 1 474,00 €", "2024 1 20.750,00 € 1 437,00 €", "Summe 3 64.500,00 € 2 911,00 €").
		Want("enthalten auch Entwürfe").Follow("Nur Angenommenes zählen").Want("Summe 1 20.750,00 € 1 437,00 €").Lack("enthalten auch Entwürfe").
		Follow("20.750,00").Want("Treffer: 1")
}

func TestUnreadableInputIsBlamedForItsOwnFault(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Grants, account.Admin)
	form := b.Get("/t/grants/payments/new").Press("Weiter zur Prüfung", fill{"case": strings.Repeat("x", 50), "period.from": "bald", "period.to": "31.02.2026"}).
		Want("„bald“ ist kein Jahr, Monat oder Tag", "Den Tag „31.02.2026“ gibt es nicht")
	if n := strings.Count(form.Body, `href="#f-case"`); n != 1 {
		t.Errorf("the case has %d findings", n)
	}
	b.Get("/t/grants/bodies").Follow("Demo Sachbearbeitung").Press("Speichern", fill{"write": "x?"}).Want("Erlaubt sind Buchstaben, Ziffern")
}

func TestCheckOfAPaymentNamesTheRecipient(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Clerk)
	grant, payment := s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1))), s.Enter(tdb.PaymentKind, demo.Payment(1, 1, s.Day(0)))
	p.Login(demo.Grants, account.Clerk).Get(fmt.Sprint("/t/grants/payments/", payment.ID, "/check")).Want("Förderungsempfänger: " + grant.PartyName)
}

func TestBlockedDeletionLeadsBackToTheRecord(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Clerk)
	sent := s.Send(s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1))), s.Enter(tdb.PaymentKind, demo.Payment(1, 1, s.Day(0))))
	p.Login(demo.Grants, account.Clerk).Get(casePage(sent[0])).Follow("Löschen").Press("Weiter zur Prüfung", fill{"reason": "doppelt"}).
		Want("noch Auszahlungen gemeldet").Lack("Bearbeiten").Follow("Zum Eintrag").Want("Änderung verwerfen")
}

func TestRightsByOKZ(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Grants, account.Admin)
	admin, clerk := p.Login(demo.Grants, account.Admin), p.Login(demo.Grants, account.Clerk)
	admin.Get("/t/grants/programmes/new").Press("Speichern", fill{"name": "Für alle", "number": "1007203", "subjects.1.code": "F0024Q0001"}).Want("Prüfziffer").
		Press("Speichern", fill{"number": "1006071"}).Want("schon angelegt").
		Press("Speichern", fill{"number": "1007202"}).Want("„Für alle“ ist gespeichert").
		Press("Liste bei der TDB abrufen", nil).Want("Abgerufene Wirkungsindikatoren: 4", "W11210")
	western := demo.Case(2, s.Day(-1))
	western["body.okz"], western["programme"] = demo.BranchOKZ, "1007202"
	sent := s.Send(s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1))), s.Enter(tdb.CaseKind, western))
	rights := func(f fill) *apptest.Page {
		return admin.Get("/t/grants/bodies").Follow("Demo Sachbearbeitung").Press("Speichern", f)
	}
	byName := url.Values{"kind": {tdb.CaseKind}, "id": {sent[0].Title}, "body.okz": {demo.GrantsOKZ}, "right": {"theirs"}}

	rights(fill{"write": "X*FN"}).Want("nur am Ende")
	rights(fill{"write": "XFN-000000a-*", "read": ""}).Want("Die Rechte sind gespeichert")
	for _, path := range []string{"cases", "search?q=FALL"} {
		clerk.Get("/t/grants/" + path).Want("FALL-0000002").Lack("FALL-0000001")
	}
	clerk.Get("/t/grants/grant-totals").Want("Summe 1 21.500,00")
	clerk.Get(casePage(sent[0])).WantStatus(http.StatusNotFound)
	clerk.Get("/t/grants/transmissions/1").WantStatus(http.StatusNotFound)
	clerk.Get("/t/grants/transmissions/2").Want("FALL-0000002")
	clerk.Get(fmt.Sprint("/t/grants/payments/new?for=", sent[0].ID)).WantStatus(http.StatusNotFound)
	clerk.Post("/t/grants/choices", url.Values{"_form": {tdb.PaymentKind}, "_field": {"case"}}).Want("FALL-0000002").Lack("FALL-0000001")
	for _, path := range []string{"reconciliation", "reconciliation/resolve"} {
		clerk.Post("/t/grants/"+path, byName).Want("fehlt Ihnen die Berechtigung").Lack("Sportverein")
	}

	rights(fill{"read": "XFN-000000a"})
	clerk.Get(casePage(sent[0])).Want("FALL-0000001").Lack("Korrigieren", "Auszahlung erfassen")
	clerk.Get("/t/grants/payments/new").Press("Entwurf speichern", fill{"case": "FALL-0000001"}).Want("dürfen Sie nicht melden")

	admin.Get("/t/grants/bodies").Follow("Außenstelle West").Press("Ja, endgültig", nil).Want("Der Eintrag ist entfernt").Lack("Außenstelle West")
}

func TestUploadByHandWithItsProtocol(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Clerk), p.Login(demo.Grants, account.Clerk)
	grant := s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1)))
	s.Enter(tdb.PaymentKind, demo.Payment(1, 1, s.Day(0)))
	page := b.Get(casePage(grant)).Follow("Alles zum Fall").Press("XML für den Upload erstellen", nil)
	file := page.Follow("Datei herunterladen").Body
	if problem := apptest.Validate(t, apptest.Path("domain", "tdb", "schema", "tdb.xsd"), []byte(file)); problem != "" || !strings.HasPrefix(file, "<?xml") {
		t.Fatalf("%s\n%s", problem, file)
	}
	read := func(protocol string) *apptest.Page {
		return page.Press("Protokoll einlesen", nil, apptest.File{Field: "protocol", Name: "protokoll.xml", Content: []byte(protocol)})
	}
	protocol := `<Verarbeitungsprotokoll><Code>2020</Code><Codetext>TWOK</Codetext>` + regexp.MustCompile(`<UebermittlungsId>[^<]*`).FindString(file) +
		`</UebermittlungsId><SatzFehler><AufruferReferenz>2</AufruferReferenz>` +
		`<FehlercodeText><Fehlercode>24</Fehlercode><Fehlertext>Datum &lt;ungültig&gt;</Fehlertext></FehlercodeText>` +
		`<FehlercodeText><Fehlercode>4519</Fehlercode><FehlerText>Unbekannt</FehlerText></FehlercodeText></SatzFehler></Verarbeitungsprotokoll>`
	page.Press("Protokoll einlesen", nil).Want("Bitte wählen Sie eine Datei")
	page.Press("Protokoll einlesen", nil, apptest.File{Field: "protocol", Name: "lang.xml", Content: make([]byte, 8<<20)}).Want("größer als die erlaubten 8 MB")
	read("kein XML").Want("nicht lesbar")
	read(file).Want("kein Verarbeitungsprotokoll")
	read(strings.Replace(protocol, "</UebermittlungsId>", "x</UebermittlungsId>", 1)).Want("nicht zu dieser")
	read(strings.Replace(protocol, ">2<", ">3<", 1)).Want("den die Übermittlung nicht hat")
	read(protocol).Want("Das Protokoll ist übernommen")
	b.Get(casePage(grant)).Want("Angenommen").Follow("RATE-0000001").
		Want("Abgelehnt", "Ausgezahlt am: Das Datum der Auszahlung ist ungültig", "Datum <ungültig>", "(Code 4519): Unbekannt")
}

func TestReconciliationShowsAndMendsDifferences(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s, b := p.Tell(demo.Grants, account.Clerk), p.Login(demo.Grants, account.Clerk)
	grant := s.Send(s.Enter(tdb.CaseKind, demo.Case(1, s.Day(-1))))[0]
	// edit does at the TDB what its own web application could.
	edit := func(from, to string, pairs ...string) {
		held := apptest.Held[sandbox.Record](p, sandbox.Cases)[demo.GrantsOKZ+"/"+from]
		held.XML = strings.NewReplacer(append(pairs, from, to)...).Replace(held.XML)
		p.Must(p.Sandbox.Store.Do(t.Context(), func(tx *rig.Tx) { tx.Put(sandbox.Cases, demo.GrantsOKZ+"/"+to, held) }))
	}
	compare := func() *apptest.Page { return b.Get(casePage(grant)).Press("Mit der TDB abgleichen", nil) }
	send := func(check *apptest.Page) {
		check.Press("Jetzt senden", nil).Until("Ohne Beanstandung angenommen")
		compare().Want("Kein Unterschied. Verglichene Einträge: 1.")
	}
	edit(grant.Title, grant.Title, ">20750<", ">20750.00<", "</Kontaktinfo>", "</Kontaktinfo><Bedarfsgemeinschaft>false</Bedarfsgemeinschaft>")
	compare().Want("Kein Unterschied. Verglichene")

	edit(grant.Title, grant.Title, ">20750.00<", ">99<", "Jugendarbeit", "Anderes")
	b.Get("/t/grants/transmissions/1").Press("Mit der TDB abgleichen", nil).Want("Unterschieden: 1 von 1")
	send(compare().Want("Betrag 20.750,00 € 99,00 €", "Beschreibung Jugendarbeit Anderes").Press("Korrektur an die TDB vorbereiten", nil).Want("99,00 € 20.750,00 €"))

	edit(grant.Title, grant.Title, "Jugendarbeit", "Seniorenarbeit")
	compare().Press("Stand der TDB übernehmen", nil).Want("Das Portal führt jetzt den Stand der TDB", "Seniorenarbeit")
	compare().Want("Kein Unterschied. Verglichene")

	// A case from the TDB's own dialogue is taken over, and can then be corrected.
	edit(grant.Title, "TDB4711")
	b.Get("/t/grants/reconciliation").Press("Abfragen", fill{"id": "TDB4711", "body.okz": demo.GrantsOKZ}).Want("hat nur die TDB").
		Press("Stand der TDB übernehmen", nil).Follow("Korrigieren").
		Press("Weiter zur Prüfung", fill{"reason": "Abrechnung", "status.value": "abgerechnet"}).Want("Status-Update").
		Press("Jetzt senden", nil).Until("Ohne Beanstandung angenommen")

	p.Must(p.Sandbox.Store.Do(t.Context(), func(tx *rig.Tx) { tx.Delete(sandbox.Cases, demo.GrantsOKZ+"/"+grant.Title) }))
	send(compare().Want("die TDB hat ihn nicht").Press("Erneut melden", nil))
	p.Must(p.Sandbox.Store.Do(t.Context(), func(tx *rig.Tx) { tx.Delete(sandbox.Cases, demo.GrantsOKZ+"/"+grant.Title) }))
	compare().Press("Als gelöscht vermerken", nil).Want("Gelöscht").Lack("Storniert")

	p.Sandbox.Switches.Set(rig.Switch{Service: "tdb", Mode: "down", Count: 1})
	compare().Want("nicht erreichbar")
}
