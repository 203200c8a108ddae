package ebsm_test

import (
	"net/http"
	"net/url"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
)

func addPartner(b *apptest.Browser, name, gln string, more apptest.Fill) *apptest.Page {
	fill := apptest.Fill{"name": name, "gln": gln, "street": "Musterweg 1", "postcode": "4840", "city": "Vöcklabruck"}
	for path, text := range more {
		fill[path] = text
	}
	return b.Get("/t/waste/partners/new").Press("Speichern", fill)
}

func wantValues(t *testing.T, page *apptest.Page, want apptest.Fill) {
	t.Helper()
	for path, text := range want {
		if got := page.Value(path); got != text {
			t.Errorf("%s is %q, want %q", path, got, text)
		}
	}
}

func TestRepeatNoteTakesAtMostFiveInputs(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	addPartner(b, "Autohaus Müller", garage, nil)
	addPartner(b, "Spedition Muster", dealer, apptest.Fill{"carrier": "true", "usual": "true"})
	day := string(p.Clock.Today())
	b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", apptest.Fill{"waste.type": "54102", "waste.mass": "50", "sender.gln": "mueller", "start": day, "received": day}).
		Want("Die Prüfung hat keine Fehler gefunden", "Musterweg 1", "Absendeort: PLZ 4840", "Spedition Muster")
	b.Get("/t/waste/partners?q=autohaus").Lack("Spedition").Follow("Letzten kopieren").
		Press("Weiter zur Prüfung", apptest.Fill{"waste.mass": "60", "start": day, "received": day}).Want("Die Prüfung hat keine Fehler gefunden", "54102 Altöle")
}

func TestCopyTakesTodaysMasterDataAndTheNoteKeepsItsOwn(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	list := addPartner(b, "Autohaus Alt", garage, nil)
	note := b.Get("/t/waste/notes/new").Press("Entwurf speichern", apptest.Fill{"sender.gln": garage})
	list.Follow("Autohaus Alt").Press("Speichern", apptest.Fill{"name": "Werkstatt Neu", "street": "Neugasse 2", "postcode": "4600"})

	note.Reload().Follow("Bearbeiten").Press("Entwurf speichern", nil).Want("Autohaus Alt", "Musterweg 1").Lack("Werkstatt", "Fassung 2")
	copied := note.Follow("Als neu kopieren")
	wantValues(t, copied, apptest.Fill{"sender.gln": "Werkstatt Neu (" + garage + ")", "sender.street": "Neugasse 2", "loading.postcode": "4600"})
	addPartner(b, "Lackiererei", painter, nil)
	copied.Press("Entwurf speichern", apptest.Fill{"sender.gln": "Lackiererei"}).Want("Die GLN gehört laut Stammdaten zu „Lackiererei")

	list.Reload().Follow("Werkstatt Neu").Press("Ja, endgültig", nil).Lack("Werkstatt")
	wantValues(t, note.Follow("Als neu kopieren"), apptest.Fill{"sender.gln": garage, "sender.name": "Autohaus Alt"})
}

func TestMasterDataIsCreatedInPassing(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	form := b.Get("/t/waste/notes/new").Press("Übergeber als Partner speichern", apptest.Fill{"sender.gln": garage, "remark": "bleibt"}).
		WantStatus(http.StatusUnprocessableEntity).Want("Übergeber: Name : Die Angabe fehlt").
		Press("Übergeber als Partner speichern", apptest.Fill{"sender.name": "Autohaus"}).Want("In den Stammdaten gespeichert").
		Press("Transporteur als Partner speichern", apptest.Fill{
			"carriers.1.name": "Speditör", "carriers.1.street": "Weg 1", "carriers.1.postcode": "94032", "carriers.1.city": "Passau", "carriers.1.country": "DE",
		}).
		Press("Empfangsort: Standort speichern", apptest.Fill{"unloading.site": dealer})
	wantValues(t, form, apptest.Fill{"remark": "bleibt", "sender.gln": "Autohaus (" + garage + ")"})
	form.Press("Übergeber als Partner speichern", apptest.Fill{"sender.name": "Anderer"}).Want("steht schon als „Autohaus“")
	b.Get("/t/waste/partners").Want("Treffer: 2", "Speditör Weg 1, 94032 Passau, DE Transporteur")
	b.Get("/t/waste/sites").Want(dealer, "Eigener Betrieb")

	fill := sampleNote()
	fill["carriers.1.gln"] = "speditoer"
	b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", fill).Want("prüfen", "Passau", "Jetzt senden")
}

func TestUnregisteredPartnersShareACollectiveGLN(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	addPartner(b, "Hof A", garage, apptest.Fill{"unregistered": "true", "street": ""}).Want("die ganze Anschrift")
	addPartner(b, "Hof A", garage, apptest.Fill{"unregistered": "true"})
	addPartner(b, "Hof B", garage, apptest.Fill{"unregistered": "true"}).Want("Treffer: 2")
	b.Get("/t/waste/notes/new").Press("Entwurf speichern", apptest.Fill{"sender.gln": garage}).Lack("Hof A", "Hof B")
	fill := sampleNote()
	fill["sender.gln"] = "Hof B"
	b.Get("/t/waste/notes/new").Press("Weiter zur Prüfung", fill).Press("Jetzt senden", nil)
	wantHeld(t, p, "113", 1, "<HandOverParty><ID>"+garage+"</ID><SpecifiedOrganization><Name>Hof B<", "Musterweg 1")
}

func TestUsualSiteBecomesPartOfTheNumber(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/sites/new").Press("Speichern", apptest.Fill{"name": "Werk", "gln": dealer, "postcode": "4020", "own": "true", "usual": "true"})
	wantValues(t, b.Get("/t/waste/notes/new"), apptest.Fill{"unloading.site": "Werk (" + dealer + ")", "unloading.postcode": "4020"})
	reported(b).Press("Mit dem EDM abgleichen", nil).Want("denselben Inhalt")
	b.Get("/t/waste/notes/fetch").Press("Abrufen", apptest.Fill{"number": "1/13", "gln": dealer, "issuer": "unloading.site"}).Want("denselben Inhalt")
}

func TestPartnerFormGuardsItsData(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	addPartner(b, "Tippfehler", "9008399000108", nil).WantStatus(http.StatusUnprocessableEntity).Want("Prüfziffer")
	addPartner(b, "Autohaus", garage, nil)
	form := addPartner(b, "Autohaus", garage, nil).Want("Treffer: 1").Follow("Autohaus")
	addPartner(b, "Zweites", garage, nil).Want("steht schon in den Stammdaten")

	form.Press("Speichern", apptest.Fill{"city": "Wels"})
	form.Press("Speichern", apptest.Fill{"retired": "true"}).Want("inzwischen geändert", "Ort Wels Vöcklabruck").Press("Speichern", nil).Want("Stillgelegt")
	b.Post("/t/waste/choices", url.Values{"_form": {ebsm.KindName}, "_field": {"sender.gln"}, "sender.gln": {"auto"}}).Want("Kein Eintrag")
}

func TestUsualPlaceOfReceiptHasAnAustrianPostcode(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Admin)
	b.Get("/t/waste/settings").Press("Speichern", apptest.Fill{"ebsm.postcode": "x?"}).WantStatus(http.StatusUnprocessableEntity).
		Press("Speichern", apptest.Fill{"ebsm.postcode": "4600"})
	wantValues(t, b.Get("/t/waste/notes/new"), apptest.Fill{"unloading.postcode": "4600", "unloading.country": "AT"})
}
