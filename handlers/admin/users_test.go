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
	link := admin.Get("/t/waste/users/new").Press("Einladen", apptest.Fill{"name": "Neue Person", "email": "neu@example.org"}).Value("link")
	newcomer := p.Browser()
	newcomer.Get(link).Press("Annehmen", apptest.Fill{"password": "ein langes Passwort"}).Want("Abmelden")

	users := admin.Get("/t/waste/users")
	member := users.Follow("Neue Person")
	member.Press("Überall abmelden", nil)
	newcomer.Get("/t/waste").Lack("Abmelden")
	newcomer.Login("neu@example.org", "ein langes Passwort").Want("Abmelden")
	member.Press("Speichern", apptest.Fill{"disabled": "true"})
	member.Press("Speichern", nil)
	newcomer.Get("/t/waste").Lack("Abmelden")
	member.Press("Speichern", apptest.Fill{"disabled": "true"}).Want("Gesperrt")
	newcomer.Get("/t/waste").Lack("Abmelden")
	newcomer.Login("neu@example.org", "ein langes Passwort").Want("stimmen nicht")
	users.Follow("Demo Administration").Press("Speichern", apptest.Fill{"role": "clerk"}).Want("Mindestens eine Person")
	users.Follow("Demo Administration").Press("Speichern", apptest.Fill{"disabled": "true"}).Want("Mindestens eine Person")
}

func TestOperatorCreatesATenant(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	fill := apptest.Fill{"organisation": "Neu GmbH", "slug": "waste", "area.ebsm": "true", "name": "Neu", "email": "neu@example.org"}
	form := p.Browser().Login(demo.Operator, demo.Password).Follow("Betrieb").Follow("Neue Organisation").Press("Anlegen", fill).Want("Kürzel ist vergeben")
	fill["slug"] = "neu"
	link := form.Press("Anlegen", fill).Want("Neu GmbH ist angelegt").Value("link")

	b := p.Browser()
	b.Get(link).Press("Annehmen", apptest.Fill{"password": "ein langes Passwort"}).Follow("Organisation").
		Press("Speichern", apptest.Fill{"ebsm.gln": "9008390167465"}).Want("gespeichert")
	if gln := b.Get("/t/neu/notes/new").Value("notifier"); gln != "9008390167465" {
		t.Errorf("a new note has the notifier %q", gln)
	}
}
