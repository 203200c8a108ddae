package auth_test

import (
	"net/http"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/sandbox/rig"
	"meldeportal/sandbox/sso"
)

func signIn(issuer *apptest.Page, user string) *apptest.Page {
	return issuer.Press("Anmelden / Log in", apptest.Fill{"user": user, "password": "sandbox"})
}

func TestSingleSignOn(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	issuer := func(b *apptest.Browser) *apptest.Page { return b.Get("/t/waste/notes").Follow("Mit Single Sign-on") }
	if page := signIn(issuer(p.Browser()), "clerk").Want("Demo Sachbearbeitung"); page.Path != "/t/waste/notes" {
		t.Errorf("the login ends at %s", page.Path)
	}
	signIn(issuer(p.Browser()), demo.Email(demo.Waste, account.Admin)).Want("mit keinem aktiven Konto verknüpft")

	for _, mode := range []string{sso.WrongAudience, sso.WrongIssuer, sso.WrongNonce, sso.WrongKey, sso.Expired, rig.Down} {
		p.Sandbox.Switches.Set(rig.Switch{Service: "sso", Mode: mode})
		signIn(issuer(p.Browser()), "clerk").WantStatus(http.StatusUnauthorized).Want("nicht gelungen")
		p.Sandbox.Switches.Clear()
	}

	// One browser cannot finish the login that another has begun.
	foreign, b := issuer(p.Browser()).Path, p.Browser()
	signIn(b.Get(foreign), "clerk").Want("nicht gelungen")
	issuer(b)
	signIn(b.Get(foreign), "clerk").Want("nicht gelungen")

	enrol(p, p.Login(demo.Waste, account.Clerk).Get("/account/totp"))
	signIn(issuer(p.Browser()), "clerk").Want("Code aus Ihrer App")
}

func TestOwnerLinksAndUnlinksSingleSignOn(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Reader)
	link := func(user string) *apptest.Page {
		return signIn(b.Get("/account").Press("Verknüpfen", nil).Follow("Weiter zur Anmeldung"), user)
	}
	link("clerk").Want("schon mit einem anderen Konto")
	link("reader").Want("jetzt über Single Sign-on")
	signIn(p.Browser().Get("/login/sso"), "reader").Want("Demo Lesen")
	b.Get("/account").Press("Verknüpfung lösen", nil)
	signIn(p.Browser().Get("/login/sso"), "reader").Want("mit keinem aktiven Konto")
}

func TestAccountWithoutAPassword(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	admin, b := p.Login(demo.Waste, account.Admin), p.Browser()
	taken := invite(admin, demo.Waste, demo.Email(demo.Grants, account.Admin)).Value("link")
	signIn(b.Get(taken).Follow("Mit Single Sign-on"), "neu").Want("nicht annehmen")
	signIn(b.Get(invite(admin, demo.Waste, "neu@example.org").Value("link")).Follow("Mit Single Sign-on"), "neu").Want("Neue Person", "Begleitscheine")
	p.Browser().Login("neu@example.org", "").Want("stimmen nicht")
	b.Get("/account").Press("Verknüpfung lösen", nil).Want("zuerst ein Passwort")

	p.Advance(account.ConfirmationLasts + time.Minute)
	b.Post("/account/password", map[string][]string{"password": {newPassword}}).WantStatus(http.StatusForbidden)
	asked := b.Get("/account/password").Press("Passwort festlegen", apptest.Fill{"password": newPassword}).Want(askedAgain)
	signIn(asked.Follow("In neuem Tab"), "neu")
	asked.Press("Bestätigen", nil).Want("Das neue Passwort gilt")
	p.Browser().Login("neu@example.org", newPassword).Want("Abmelden")
}
