package ebsm_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/pdf/pdftest"
	"meldeportal/sandbox/edm"
	"meldeportal/sandbox/rig"
)

func reported(b *apptest.Browser) *apptest.Page {
	return b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", sampleNote()).Press("Jetzt senden", nil).Until("Prüfprotokoll")
}

func TestFetchShowsWhereTheEDMDiffers(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	note := reported(b)
	note.Press("Mit dem EDM abgleichen", nil).Want("denselben Inhalt wie Fassung 1", "Sandbox")

	p.Must(p.Sandbox.Store.Do(t.Context(), func(tx *rig.Tx) {
		var held edm.Note
		tx.Get("edm-notes", demo.WasteGLN+"/113", &held)
		held.Versions = append(held.Versions, strings.NewReplacer(">50<", ">48.50<", "9008390010037", "9008390019559").Replace(held.Versions[0]))
		tx.Put("edm-notes", demo.WasteGLN+"/113", held)
		held.Owner = "someone"
		tx.Put("edm-notes", garage+"/513", held)
		held.Parties = nil
		tx.Put("edm-notes", garage+"/613", held)
	}))
	form := b.Get("/t/waste/notes").Follow("Aus dem EDM abrufen")
	form.Press("Abrufen", apptest.Fill{"number": "1/13"}).Want("Masse (kg) 50 kg 48,5 kg", "kontaminiert 54102 Altöle").Lack("denselben Inhalt")
	form.Press("Abrufen", apptest.Fill{"number": "5/13", "gln": garage, "issuer": "loading.site"}).Want("im EDM, aber nicht im Portal", "48,5 kg")
	form.Press("Abrufen", apptest.Fill{"number": "6/13", "gln": garage, "issuer": "sender.gln"}).Want("keinen Begleitschein").Lack("48,5")
	form.Press("Abrufen", apptest.Fill{"number": "x"}).WantStatus(http.StatusUnprocessableEntity).Want("keine Begleitscheinnummer")
}

func TestFailedFetchIsExplainedAndOffersNewCredentials(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	form := p.Login(demo.Waste, account.Admin).Get("/t/waste/notes/fetch")
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "fault", Count: 1})
	form.Press("Abrufen", apptest.Fill{"number": "1/26"}).Want("technischen Fehler gescheitert. Technische Angaben für Ihre IT 300")
	if !strings.Contains(p.Log(), "code=300") {
		t.Error("the fault is not in the log")
	}
	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "refuse-login"})
	form.Press("Abrufen", apptest.Fill{"number": "1/26"}).Lack("ACCESS_DENIED").Follow("Zugangsdaten aktualisieren").Want("EDM-Passwort")
	form.Press("Abrufen", apptest.Fill{"number": "1/26"}).Want("Anmeldung abgelehnt")
	if logins := apptest.Held[int](p, "edm-logins"); logins["Basic"]+logins["Token"] > 3 {
		t.Errorf("the paused connection was used: %v", logins)
	}
}

func TestCancellationIsOnlyRecorded(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	form := reported(b).Follow("Stornierung vermerken").Want("kann nicht stornieren")
	form.Press("hier vermerken", nil).WantStatus(http.StatusUnprocessableEntity)
	page := form.Press("hier vermerken", apptest.Fill{"reason": "doppelt"}).Want("Storniert", "doppelt").Lack("Korrigieren", "Aufteilen")
	page.Press("Mit dem EDM abgleichen", nil).Want("liefert den Begleitschein aber noch")
	b.Get("/t/waste/notes/new").Press("Entwurf speichern", sampleNote()).Want("Begleitschein 2/13").Lack("Stornierung vermerken")
	b.Post("/t/waste/notes/2/cancel", url.Values{"reason": {"nie gemeldet"}}).Want("nicht möglich")
}

func TestPrintedNoteHasTheLegalFields(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	texts := demo.Note(0, "02.03.2026")
	for path, text := range map[string]string{
		"sender.name": "Dvořák & Yılmaz", "corrected.type": "54408", "corrected.mass": "1.240,5", "corrected.method": "Schätzung", "remark": "#POP# Trafoöl",
		"carriers.2.name": "Musterbahn", "carriers.2.mode": "Schiene", "intermediates.1.gln": dealer, "chain.next.number": "2/26",
	} {
		texts[path] = text
	}
	s.Enter(ebsm.KindName, texts)
	s.Enter(ebsm.KindName, map[string]string{"waste.type": "35322", "waste.mass": "unlesbar"})
	b := p.Login(demo.Waste, account.Clerk)
	want := func(page *apptest.Page, parts ...string) string {
		t.Helper()
		text := pdftest.Text(t, []byte(page.Body))
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("the PDF lacks %q:\n%s", part, text)
			}
		}
		return text
	}
	want(b.Get("/t/waste/notes/1").Follow("Begleitschein drucken"),
		"1/26 GLN "+demo.WasteGLN, "54102 Altöle", "120,5", "Korrektur 1 54408", "1.240,5", "Korrektur 2", "Dvořák & Yılmaz Musterstraße 12, 4840 Vöcklabruck", garage,
		"Transportbeginn 02.03.2026", "Transporteur 2", "Schiene", dealer, "Muster Abfallbehandlung GmbH", "4860 AT", "Datum des Empfangs 02.03.2026",
		"R9", "#POP# Trafoöl", "Nachfolgender Begleitschein: 2/26", "Bestätigung des Übergebers", "Bestätigung des Transporteurs", "Bestätigung des Übernehmers")
	if text := want(b.Get("/t/waste/notes/2/pdf"), "35322 Bleiakkumulatoren", "Bestätigung des Transporteurs"); strings.Contains(text, "unlesbar") {
		t.Error("what could not be read is printed")
	}
	want(b.Post("/t/waste/notes/pdf", url.Values{"id": {"1", "2"}}), "54102", "35322")
}

func TestRegisterSumsByTypePartnerAndMonth(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	enter := func(n int, day string, changes ...string) int64 {
		texts := demo.Note(n, day)
		for i := 0; i < len(changes); i += 2 {
			texts[changes[i]] = changes[i+1]
		}
		note := s.Enter(ebsm.KindName, texts)
		if texts["remark"] == "send" {
			s.Send(note)
		}
		return note.ID
	}
	enter(0, "31.01.2025", "waste.mass", "0,1", "remark", "send")
	enter(0, "01.02.2025", "waste.mass", "0,2")
	enter(1, "28.02.2025", "corrected.type", "54102", "corrected.mass", "1000", "corrected.method", "Messung")
	enter(0, "01.03.2025", "waste.mass", "7")
	enter(0, "10.02.2025", "waste.mass", "33", "sender.gln", demo.WasteGLN, "receiver.gln", refinery)
	for _, name := range []string{"Hof A", "Hof B"} {
		enter(2, "10.02.2025", "waste.mass", "5", "sender.name", name, "sender.unregistered", "ja")
	}
	_, err := p.Reports.RecordCancellation(t.Context(), s.By, enter(0, "15.01.2025", "remark", "send"), "doppelt")
	p.Must(err)

	page := p.Login(demo.Waste, account.Reader).Get("/t/waste/register").Press("Anzeigen", apptest.Fill{"from": "1.1.2025", "to": "28.2.2025"}).
		Want("35322 Bleiakkumulatoren 2 10 kg 54102 Altöle 3 1.000,3 kg Summe 5 1.010,3 kg", "gemeldet: 4 von 5")
	page.Press("Anzeigen", apptest.Fill{"by": "month"}).Want("2025-01 1 0,1 kg 2025-02 4 1.010,2 kg")
	page.Press("Anzeigen", apptest.Fill{"by": "party"}).Want("Autohaus Beispiel GmbH 2 0,3 kg Hof A 1 5 kg Hof B 1 5 kg")
	page.Press("Anzeigen", apptest.Fill{"by": "party", "direction": "out"}).Want(refinery + " 1 33 kg Summe 1")
	page.Press("Anzeigen", apptest.Fill{"notes": "accepted"}).Want("Summe 1 0,1 kg")
	page.Press("Anzeigen", apptest.Fill{"party": painter}).Want("Summe 1 1.000 kg")
	page.Press("Anzeigen", apptest.Fill{"to": "bald"}).Want("kein Datum").Lack("Summe")
	if file := page.Press("Export als CSV", apptest.Fill{"by": "category,party,month"}).Body; !strings.Contains(file, "54102 Altöle;Autohaus Beispiel GmbH;2025-02;1;0,2\r\n") {
		t.Errorf("the file is\n%s", file)
	}
}

func TestDeadlineStandsOnEveryNote(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	reported(b).Want("bis 02.12.2013 verspätet gemeldet", "Abschrift an den Übergeber bis 28.11.2013")
	s := p.Tell(demo.Waste, account.Clerk)
	s.Send(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-42))))
	s.Enter(ebsm.KindName, demo.Note(1, s.Day(-43)))
	b.Get("/t/waste/notes/2").Want("eingehalten am")
	b.Get("/t/waste/notes?due=overdue").Want("Treffer: 1", "Lackiererei", "überfällig")
}
