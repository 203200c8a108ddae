package auth_test

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/handlers/site"
)

const askedAgain = "Bitte bestätigen Sie, dass Sie es sind"

// enrol sets up a second factor on its page, and returns the app's codes and the recovery codes.
func enrol(p *apptest.Portal, page *apptest.Page) (code func() string, recovery []string) {
	secret := strings.ReplaceAll(regexp.MustCompile(`([A-Z2-7]{4} ){8}`).FindString(page.Text()), " ", "")
	code = func() string {
		code, err := totp.GenerateCode(secret, p.Clock())
		p.Must(err)
		return code
	}
	page = page.Press("Einschalten", apptest.Fill{"code": "12345"}).Want("Der Code stimmt nicht")
	page = page.Press("Einschalten", apptest.Fill{"code": code()}).Want("Ihre Notfallcodes")
	return code, regexp.MustCompile(`([A-Z2-7]{4} ){5}[A-Z2-7]{4}`).FindAllString(page.Body, -1)
}

func TestSecondFactor(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	email, elsewhere := demo.Email(demo.Waste, account.Clerk), p.Login(demo.Waste, account.Clerk)
	code, recovery := enrol(p, p.Login(demo.Waste, account.Clerk).Get("/account/totp"))
	elsewhere.Get("/t/waste").Lack("Abmelden")

	b := p.Browser()
	step := b.Get("/t/waste/notes").Press("Anmelden", apptest.Fill{"email": email, "password": demo.Password}).Want("Code aus Ihrer App")
	b.Get("/t/waste").Lack("Abmelden")
	p.Advance(time.Minute)
	used := code()
	if page := step.Press("Anmelden", apptest.Fill{"code": used}).Want("Abmelden"); page.Path != "/t/waste/notes" {
		t.Errorf("the login ends at %s", page.Path)
	}
	try := func(code string) *apptest.Page {
		return p.Browser().Login(email, demo.Password).Press("Anmelden", apptest.Fill{"code": code})
	}
	try(used).Want("schon verwendet")
	try(strings.ToLower(recovery[9])).Want("Abmelden").Follow("Mein Konto").Want("Notfallcodes: 9")
	for range 10 {
		try(recovery[9]).Want("Der Code stimmt nicht")
	}
	try(recovery[0]).WantStatus(http.StatusTooManyRequests)
	p.Browser().Post("/login/code", url.Values{"code": {recovery[0]}}).Want("abgelaufen")

	member := p.Login(demo.Waste, account.Admin).Get("/t/waste/users").Follow("Demo Sachbearbeitung")
	p.Browser().Get(member.Press("Link für neues Passwort", nil).Value("link")).Press("Passwort festlegen", apptest.Fill{"password": demo.Password})
	p.Browser().Login(email, demo.Password).Want("Code aus Ihrer App")
	member.Press("Zweiten Faktor entfernen", nil).Want("ist entfernt")
	p.Login(demo.Waste, account.Clerk)
}

func TestTenantRequiresASecondFactor(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	admin, clerk := p.Login(demo.Waste, account.Admin), p.Login(demo.Waste, account.Clerk)
	form := clerk.Get("/t/waste/notes/new")
	enrol(p, admin.Get("/t/waste/settings").Press("Speichern", apptest.Fill{"requireTOTP": "true"}).Want("verlangt einen zweiten Faktor"))
	admin.Get("/account").Press("Ausschalten", nil).Want("verlangt einen zweiten Faktor", "Notfallcodes: 10")

	held := form.Press("Weiter zur Prüfung", apptest.Fill{"remark": "nicht verloren"}).WantStatus(http.StatusUnauthorized)
	admin.Get("/t/waste/notes").Want("noch nichts erfasst")
	enrol(p, clerk.Get("/t/waste/notes"))
	held.Press("2. Fortfahren", nil)
	admin.Get("/t/waste/notes/1").Want("nicht verloren")
}

func TestPasswordChangeAndOwnLogins(t *testing.T) {
	t.Parallel()
	refused := filepath.Join(t.TempDir(), "refused.txt")
	if err := os.WriteFile(refused, []byte("123456789012\r\nMeldeportal2026\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	p := apptest.New(t, func(o *demo.Options) { o.RefusedPasswords = refused })
	email, b, other := demo.Email(demo.Waste, account.Clerk), p.Login(demo.Waste, account.Clerk), p.Browser()
	other.Header.Set("User-Agent", "Mozilla/5.0 (Windows NT 10.0; rv:140.0) Gecko/20100101 Firefox/140.0")
	other.Login(email, demo.Password)
	b.Get("/account").Want("Firefox, Windows", "127.0.0.1").Press("Alle anderen beenden", nil).Want("Abmelden").Lack("Firefox")
	other.Get("/t/waste").Lack("Abmelden")

	other.Login(email, demo.Password)
	list := b.Get("/account")
	p.Login(demo.Waste, account.Reader).Post("/account/logins/end", url.Values{"login": {list.Value("login")}})
	other.Get("/t/waste").Want("Abmelden")
	list.Press("Beenden", nil).Want("Abmelden").Lack("Firefox")

	other.Login(email, demo.Password)
	form := b.Get("/account/password")
	form.Press("Passwort festlegen", apptest.Fill{"currentPassword": "falsch", "password": newPassword}).Want("Das Passwort stimmt nicht")
	form.Press("Passwort festlegen", apptest.Fill{"currentPassword": demo.Password, "password": "MELDEPORTAL2026"}).Want("leicht zu erraten")
	b.Post("/account/password/first", url.Values{"password": {newPassword}}).Want("Das Passwort stimmt nicht")
	form.Press("Passwort festlegen", apptest.Fill{"currentPassword": demo.Password, "password": newPassword}).Want("Das neue Passwort gilt")
	other.Get("/t/waste").Lack("Abmelden")
	other.Login(email, newPassword).Want("Abmelden")
}

func TestPasswordIsAskedAgainAndNothingTypedIsLost(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Admin)
	p.Advance(account.ConfirmationLasts + time.Minute)
	fill := apptest.Fill{"user": "neuer|name", "password": "sandbox-geheim", "consent": "true"}
	asked := b.Get("/t/waste/connections/edm").Press("Einwilligen und speichern", fill).Want(askedAgain).Lack("sandbox-geheim")
	asked = asked.Press("Bestätigen", nil).Want("zuerst, wer Sie sind")
	asked = asked.Press("Bestätigen", apptest.Fill{"currentPassword": "falsch"}).Want("Das Passwort stimmt nicht")
	b.Post("/t/waste/settings?_confirm=1", url.Values{"held": {asked.Value("held")}, "currentPassword": {demo.Password}}).Want("gilt nicht mehr")
	if b.Get("/t/waste/connections/edm").Value("user") == "neuer|name" {
		t.Fatal("the credentials changed without the password")
	}
	asked.Press("Bestätigen", apptest.Fill{"currentPassword": demo.Password}).Want("die Verbindung funktioniert")
	if user := b.Get("/t/waste/connections/edm").Value("user"); user != "neuer|name" {
		t.Errorf("the connection has the user %q", user)
	}
	b.Get("/t/waste/settings").Press("Speichern", nil).Want("gespeichert")

	p.Advance(account.ConfirmationLasts + time.Minute)
	b.Upload("/t/waste/settings", url.Values{"organisation": {"Per Upload GmbH"}, "area.ebsm": {"true"}}).
		Press("Bestätigen", apptest.Fill{"currentPassword": demo.Password}).Want("Per Upload GmbH")
}

func TestEveryRouteAboutCredentialsOrRightsAsksAgain(t *testing.T) {
	t.Parallel()
	guarded := regexp.MustCompile(`^POST /(operator|account/(totp|sso)|t/\{tenant\}/(settings|users/(new|\{id\})|connections/\{service\}(/delete)?$))`)
	found := 0
	for _, route := range apptest.New(t).Site.Routes() {
		if guarded.MatchString(route.Pattern) {
			if found++; !route.Sensitive || route.Access == site.Anyone {
				t.Errorf("%s does not ask for the password again", route.Pattern)
			}
		}
	}
	if found < 10 {
		t.Errorf("only %d routes were found", found)
	}
}
