package auth_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/mail/mailtest"
)

const newPassword = "ein langes Passwort"

func withMail(t *testing.T) (*apptest.Portal, *mailtest.Server) {
	server := mailtest.Listen(t)
	return apptest.New(t, func(o *demo.Options) { o.SMTP, o.MailFrom = server.URL, "portal@example.org" }), server
}

// mailedLink waits for the nth mail, and returns the link in it.
func mailedLink(t *testing.T, p *apptest.Portal, server *mailtest.Server, n int, to string) string {
	p.Eventually("the mail arrives", func() bool { return len(server.Received()) >= n })
	mail := server.Received()[n-1]
	if mail.To[0] != to {
		t.Fatalf("the mail went to %v", mail.To)
	}
	return regexp.MustCompile(`http://\S+`).FindString(mail.Body)
}

func invite(admin *apptest.Browser, tenant, email string) *apptest.Page {
	return admin.Get("/t/"+tenant+"/users/new").Press("Einladen", apptest.Fill{"name": "Neue Person", "email": email})
}

func TestInvitationWorksOnceAndForAWeek(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	admin := p.Login(demo.Waste, account.Admin)
	replaced := invite(admin, demo.Waste, "neu@example.org").Value("link")
	link := invite(admin, demo.Waste, "Neu@example.org").Value("link")
	withdrawn := invite(admin, demo.Waste, "weg@example.org").Value("link")
	admin.Post("/t/waste/users/uninvite", map[string][]string{"email": {"weg@example.org"}}).Want("Eingeladen bis").Lack("weg@example.org")
	late := invite(admin, demo.Waste, "spaet@example.org").Value("link")
	invite(admin, demo.Waste, demo.Email(demo.Waste, account.Clerk)).Want("gehört schon")

	form := p.Browser().Get(link).Want("Muster Abfallbehandlung")
	form.Press("Annehmen", apptest.Fill{"password": "kurz"}).Want("12 bis 256 Zeichen")
	form.Press("Annehmen", apptest.Fill{"password": newPassword}).Want("Begleitscheine", "Neue Person").Lack("Verwaltung")
	form.Press("Annehmen", apptest.Fill{"password": newPassword}).WantStatus(http.StatusNotFound)
	for _, spent := range []string{replaced, withdrawn, strings.Replace(late, "/invitation/", "/reset/", 1)} {
		p.Browser().Get(spent).Want("abgelaufen oder wurde schon verwendet")
	}
	p.Browser().Get(late).Want("Einladung annehmen")
	p.Advance(7*24*time.Hour + time.Minute)
	p.Browser().Get(late).WantStatus(http.StatusNotFound)
}

func TestAnAdministratorCannotTakeOverASharedAccount(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	email := demo.Email(demo.Grants, account.Clerk)
	home, other := p.Login(demo.Grants, account.Admin), p.Login(demo.Waste, account.Admin)
	early := home.Get("/t/grants/users").Follow("Demo Sachbearbeitung").Press("Link für neues Passwort", nil).Value("link")

	known, unknown := p.Browser().Get(invite(other, demo.Waste, email).Value("link")), p.Browser().Get(invite(other, demo.Waste, "x@example.org").Value("link"))
	if strings.ReplaceAll(known.Text(), email, "x@example.org") != unknown.Text() {
		t.Errorf("the page tells that the account exists:\n%s", known.Text())
	}
	known.Press("Annehmen", apptest.Fill{"password": newPassword}).Want("nicht annehmen")
	p.Browser().Login(email, newPassword).Want("stimmen nicht")
	known.Press("Annehmen", apptest.Fill{"password": demo.Password}).Want("Wechseln zu TDB Test")

	p.Browser().Get(early).WantStatus(http.StatusNotFound)
	member := home.Get("/t/grants/users").Follow("Demo Sachbearbeitung")
	member.Press("Link für neues Passwort", nil).Want("reicht über Ihre Organisation hinaus").Lack("/reset/")
	home.Post(member.Path+"/totp/delete", nil).Want("reicht über Ihre Organisation hinaus")
	home.Get("/t/grants/users").Follow("Demo Betrieb").Press("Link für neues Passwort", nil).Want("reicht über Ihre Organisation hinaus")
}

func TestHandedOverResetEndsAllLogins(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	clerk, email := p.Login(demo.Waste, account.Clerk), demo.Email(demo.Waste, account.Clerk)
	p.Browser().Get("/login").Follow("Passwort vergessen?").Want("versendet keine E-Mails")
	link := p.Login(demo.Waste, account.Admin).Get("/t/waste/users").Follow("Demo Sachbearbeitung").Press("Link für neues Passwort", nil).Value("link")
	form := p.Browser().Get(link)
	form.Press("Passwort festlegen", apptest.Fill{"password": newPassword}).Want("Das neue Passwort gilt")
	form.Press("Passwort festlegen", apptest.Fill{"password": demo.Password}).WantStatus(http.StatusNotFound)
	clerk.Get("/t/waste").Lack("Abmelden")
	clerk.Login(email, demo.Password).Want("stimmen nicht")
	clerk.Login(email, newPassword).Want("Abmelden")
	signIn(p.Browser().Get("/login/sso"), "clerk").Want("mit keinem aktiven Konto")
}

func TestLinksGoByMailAndRevealNoAccount(t *testing.T) {
	t.Parallel()
	p, server := withMail(t)
	email, admin := demo.Email(demo.Waste, account.Clerk), p.Login(demo.Waste, account.Admin)
	ask := func(email string) *apptest.Page {
		return p.Browser().Get("/reset").Press("Link senden", apptest.Fill{"email": email})
	}
	if unknown, known := ask("niemand@example.org"), ask(email).Want("unterwegs"); unknown.Body != known.Body {
		t.Errorf("the answers differ:\n%s\n%s", unknown.Text(), known.Text())
	}
	link := mailedLink(t, p, server, 1, email)
	p.Browser().Get(link).Want(email)

	invite(admin, demo.Waste, "neu@example.org").Want("per E-Mail").Lack("/invitation/")
	p.Browser().Get(mailedLink(t, p, server, 2, "neu@example.org")).Press("Annehmen", apptest.Fill{"password": newPassword}).Want("Abmelden")
	server.Refuse.Store(true)
	p.Browser().Get(invite(admin, demo.Waste, "voll@example.org").Want("ließ sich nicht senden").Value("link")).Want("Einladung annehmen")

	ask("niemand@example.org")
	ask("niemand@example.org")
	ask("niemand@example.org").Want("Zu viele Versuche")
	p.Advance(61 * time.Minute)
	p.Browser().Get(link).WantStatus(http.StatusNotFound)
	if strings.Contains(p.Log(), "@example.org") || strings.Contains(p.Log(), link[strings.LastIndex(link, "/"):]) {
		t.Error("the log has an address or a token")
	}
}
