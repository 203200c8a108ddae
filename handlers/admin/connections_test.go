package admin_test

import (
	"bytes"
	"encoding/base64"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
)

const save = "Einwilligen und speichern"

// Vorgaben 16, 17 and 19.
func TestCredentialsNeedConsentAndCanBeDeleted(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Admin)
	b.Get("/t/waste/connections/edm").Press("Ja, endgültig", nil).Want("gelöscht", "Nicht eingerichtet")
	b.Get("/t/waste/notes/fetch").Want("Zum Abrufen braucht es die Verbindung zum EDM")

	fill := apptest.Fill{"environment": "sandbox", "user": "haupt|neben", "password": "sandbox-geheim"}
	b.Get("/t/waste/connections/edm").Press(save, fill).WantStatus(http.StatusUnprocessableEntity).Want("Ohne Ihre Einwilligung").Lack("sandbox-geheim")
	b.Get("/t/waste/connections/edm").Want("Nicht eingerichtet")

	fill["consent"] = "true"
	b.Get("/t/waste/connections/edm").Press(save, fill).Want("die Verbindung funktioniert", "Einwilligung von Demo Administration")
	form := b.Get("/t/waste/connections/edm").Lack("sandbox-geheim")
	if form.Value("user") != "haupt|neben" || form.Value("consent") != "" {
		t.Errorf("the form has user %q and consent %q", form.Value("user"), form.Value("consent"))
	}
	form.Press(save, apptest.Fill{"consent": "true"}).Want("die Verbindung funktioniert")
	form.Press(save, apptest.Fill{"consent": "true", "url": p.SandboxURL + "/elsewhere"}).Want("EDM-Passwort : Die Angabe fehlt")
	form.Press(save, apptest.Fill{"consent": "true", "url": "http://edm.invalid/", "password": "x"}).Want("mit https://")
}

func TestRefusedConnectionFormSaysEverythingAtOnce(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Admin)
	const keep, again = "Leer lassen, um es zu behalten", "EDM-Passwort : Ihre Eingabe wurde nicht gespeichert"
	form := b.Get("/t/waste/connections/edm").Want(keep)
	form.Press(save, apptest.Fill{"password": "sandbox-neu"}).Want("Ohne Ihre Einwilligung", again).Lack(keep, "sandbox-neu")
	form.Press(save, apptest.Fill{"environment": "", "user": ""}).
		Want("Umgebung : Die Angabe fehlt", "EDM-Benutzer : Die Angabe fehlt", "Ohne Ihre Einwilligung", keep).Lack(again, "EDM-Passwort : Die Angabe fehlt")
	b.Get("/t/waste/aval/partners/edit").Press(save, nil).
		Want("Name des Partners : Die Angabe fehlt", "Secret : Die Angabe fehlt", "Ohne Ihre Einwilligung").Lack(keep)
}

// Vorgabe 19.
func TestRefusedLoginPausesUntilTheCredentialsAreUpdated(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	p.Tell(demo.Waste, account.Admin).Connect(ebsm.Service, map[string]string{"user": "muster", "password": "veraltet"})
	s := p.Tell(demo.Waste, account.Clerk)
	s.Submit(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))))
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/1").Until("Anmeldung beim Dienst wurde abgelehnt").Lack("ACCESS_DENIED")
	b := p.Login(demo.Waste, account.Admin)
	b.Get("/t/waste/connections").Until("Angehalten")
	s.Submit(s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))))
	b.Get("/t/waste/transmissions/2").Until("Wartet auf Versand")
	if logins := apptest.Held[int](p, "edm-logins"); logins["Basic"] != 1 {
		t.Errorf("the refused password was tried %d times", logins["Basic"])
	}

	b.Get("/t/waste/notes/1").Follow("Zugangsdaten aktualisieren").
		Press(save, apptest.Fill{"password": "sandbox-neu", "consent": "true"}).Want("Begleitschein 1/").Until("Prüfprotokoll")
	b.Get("/t/waste/notes/2").Until("Prüfprotokoll")
}

// Vorgabe 18.
func TestNoCredentialIsStoredOrLoggedInClear(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.OnSQLite)
	s := p.Tell(demo.Waste, account.Clerk)
	s.Send(s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))))
	p.Login(demo.Waste, account.Admin).Get("/t/waste/search?q=Lackiererei").Want("Lackiererei")
	secrets := []string{demo.EDMPassword, "muster|portal", base64.StdEncoding.EncodeToString([]byte("muster|portal:" + demo.EDMPassword)), demo.Password}
	for token := range apptest.Held[any](p, "edm-tokens") {
		secrets = append(secrets, token)
	}
	files, _ := filepath.Glob(p.DatabaseFile() + "*")
	var stored []byte
	for _, file := range files {
		content, err := os.ReadFile(file)
		p.Must(err)
		stored = append(stored, content...)
	}
	if !bytes.Contains(stored, []byte("Lackiererei")) {
		t.Fatal("the database's content was not read")
	}
	for _, secret := range secrets {
		if bytes.Contains(stored, []byte(secret)) || strings.Contains(p.Log(), secret) {
			t.Errorf("%q is in the database or the log", secret)
		}
	}
	if strings.Contains(p.Log(), "Lackiererei") || strings.Contains(p.Log(), "@waste.example") {
		t.Error("the log has personal data")
	}
}
