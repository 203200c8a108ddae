package admin_test

import (
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

func TestAdministratorAddsAndDisablesAUser(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	admin := p.Login(demo.Waste, account.Admin)
	users := admin.Get("/t/waste/users/new").
		Press("Hinzufügen", apptest.Fill{"name": "Neue Person", "email": "neu@example.org", "password": "ein langes Passwort"}).Want("neu@example.org")
	newcomer := p.Browser()
	newcomer.Login("neu@example.org", "ein langes Passwort").Want("Begleitscheine").Lack("Verwaltung")

	users.Follow("Neue Person").Press("Speichern", apptest.Fill{"disabled": "true"}).Want("Gesperrt")
	newcomer.Get("/t/waste").Lack("Abmelden")
	newcomer.Login("neu@example.org", "ein langes Passwort").Want("stimmen nicht")
	users.Follow("Demo Administration").Press("Speichern", apptest.Fill{"role": "clerk"}).Want("Mindestens eine Person")
}

func TestAddingAnExistingAccountKeepsItsPassword(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	email := demo.Email(demo.Grants, account.Admin)
	p.Login(demo.Waste, account.Admin).Get("/t/waste/users/new").Press("Hinzufügen", apptest.Fill{"name": "X", "email": email, "password": "ein anderes Passwort"})
	p.Browser().Login(email, "ein anderes Passwort").Want("stimmen nicht")
	p.Login(demo.Grants, account.Admin).Get("/t/grants").Want("Wechseln zu Muster Abfallbehandlung")
}

func TestOperatorCreatesATenant(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	fill := apptest.Fill{"organisation": "Neu GmbH", "slug": "waste", "area.ebsm": "true", "name": "Neu", "email": "neu@example.org", "password": "ein langes Passwort"}
	form := p.Browser().Login(demo.Operator, demo.Password).Follow("Betrieb").Follow("Neue Organisation").Press("Anlegen", fill).Want("Kürzel ist vergeben")
	fill["slug"] = "neu"
	form.Press("Anlegen", fill).Want("Neu GmbH ist angelegt")

	b := p.Browser()
	b.Login("neu@example.org", "ein langes Passwort").Follow("Organisation").Press("Speichern", apptest.Fill{"ebsm.gln": "9008390167465"}).Want("gespeichert")
	if gln := b.Get("/t/neu/notes/new").Value("notifier"); gln != "9008390167465" {
		t.Errorf("a new note has the notifier %q", gln)
	}
}
