package ebsm_test

import (
	"net/http"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/soap"
	"meldeportal/sandbox/edm"
)

func sampleNote() apptest.Fill {
	return apptest.Fill{
		"waste.type": "11102-77", "waste.mass": "50", "treatment": "9008390008058",
		"sender.gln": "9008390167465", "loading.postcode": "4840", "carriers.1.gln": "9008390233214",
		"start": "20.10.2013", "received": "21.10.2013",
	}
}

func sameXML(t *testing.T, got, want []byte, element string) {
	t.Helper()
	canonical := func(data []byte) string {
		root, err := soap.Parse(data)
		if err != nil {
			t.Fatal(err)
		}
		return string(soap.Marshal(root.First(element)))
	}
	if canonical(got) != canonical(want) {
		t.Errorf("got\n%s\nwant\n%s", canonical(got), canonical(want))
	}
}

func TestNoteGoesToTheAuthorityAndIsCorrected(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", sampleNote()).
		Want("Begleitschein 1/13 prüfen", "Sandbox: Das ist eine Übung", "Meldefrist von sechs Wochen", "überlagerte Lebensmittel").
		Press("Jetzt senden", nil).Until("Prüfprotokoll").Want("Angenommen", "mehr als sechs Wochen nach der Übernahme")

	held := apptest.Held[edm.Note](p, "edm-notes")["9008390271261/113"]
	sameXML(t, []byte(held.Versions[0]), apptest.Sample(t, "ebsm-meldung.xml"), "SpecifiedConsignmentNote")

	form := b.Get("/t/waste/search?q=ueberlagerte").Follow("1/13").Follow("Korrigieren").
		Press("Weiter zur Prüfung", apptest.Fill{"waste.mass": "1.240,5"}).WantStatus(http.StatusUnprocessableEntity).Want("Grund der Änderung")
	page := form.Press("Weiter zur Prüfung", apptest.Fill{"reason": "nachgewogen"}).Want("Korrektur: nachgewogen").
		Press("Jetzt senden", nil).Until("Fassung 2 gemeldeter Stand").Want("Fassung 1", "Masse (kg) 50 kg 1.240,5 kg", "Grund: nachgewogen")
	page.Follow("Fassung 1").Want("50 kg").Lack("1.240,5")

	if held = apptest.Held[edm.Note](p, "edm-notes")["9008390271261/113"]; len(held.Versions) != 2 || !strings.Contains(held.Versions[1], ">1240.5<") {
		t.Errorf("the sandbox holds %v", held)
	}
	b.Get("/t/waste/transmissions/2").Want("Abgeschlossen", "StoreEBSConsignment", "GetEBSConsignment").Follow("Antwort").Lack(demo.EDMPassword)
}

func TestRejectedNoteIsFixedAndAccepted(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	fill := sampleNote()
	fill["waste.mass"] = "6.200.000"
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new").Press("Weiter zur Prüfung", fill).Press("Jetzt senden", nil).
		Until("Diese Fassung wurde nicht übernommen").Want("Masse (kg): Mehr als 5.000 Tonnen").Lack("WRONG_DATA").
		Follow("Fehler beheben").Want("Mehr als 5.000 Tonnen").
		Press("Weiter zur Prüfung", apptest.Fill{"waste.mass": "6200"}).Press("Jetzt senden", nil).Until("Fassung 2 gemeldeter Stand")
	if held := apptest.Held[edm.Note](p, "edm-notes"); len(held) != 1 || len(held["9008390271261/113"].Versions) != 1 {
		t.Errorf("the sandbox holds %v", held)
	}
}

func TestUploadByHandWithoutAConnection(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	p.Must(p.Connections.Delete(t.Context(), p.As(demo.Waste, account.Admin), connection.Route{Service: ebsm.Service}))
	b := p.Login(demo.Waste, account.Clerk)
	page := b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", sampleNote()).Lack("Jetzt senden").Press("XML für den Upload erstellen", nil)

	file := page.Follow("Datei herunterladen")
	sameXML(t, []byte(file.Body), apptest.Sample(t, "ebsm-meldung.xml"), ebsm.RootElement)
	if complaint := apptest.Validate(t, apptest.Path("domain/ebsm/schema/ebsm.xsd"), []byte(file.Body)); complaint != "" {
		t.Error(complaint)
	}
	b.Get("/t/waste/notes/1").Want("Wartet auf Upload", "überfällig").Lack("Bearbeiten")

	page.Press("Nicht hochgeladen", nil).Want("Nicht übermittelt")
	b.Get("/t/waste/notes/1/check").Press("XML für den Upload erstellen", nil).Press("Hochgeladen und angenommen", nil).Want("Abgeschlossen")
	b.Get("/t/waste/notes/1").Want("Angenommen", "Korrigieren").Lack("überfällig", "Prüfprotokoll")
}
