package watch_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"math/big"
	"strings"
	"testing"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/i18n"
	"meldeportal/domain/mail/mailtest"
	"meldeportal/domain/szr"
)

func installCertificate(t *testing.T, p *apptest.Portal, expires time.Time) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	p.Must(err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: expires}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	p.Must(err)
	certificate, err := x509.ParseCertificate(der)
	p.Must(err)
	file, err := pkcs12.Modern.Encode(key, certificate, nil, "geheim")
	p.Must(err)
	admin, route := p.As(demo.Grants, account.Admin), connection.Route{Service: szr.Service}
	values, err := p.Connections.Visible(t.Context(), admin.Tenant.ID, route)
	p.Must(err)
	values.Set("pvp.certificate", base64.StdEncoding.EncodeToString(file))
	values.Set("pvp.password", "geheim")
	p.Must(p.Connections.Save(t.Context(), admin, route, values, true))
}

func TestDailyMail(t *testing.T) {
	t.Parallel()
	server := mailtest.Listen(t)
	p := apptest.New(t, func(o *demo.Options) { o.SMTP, o.MailFrom = server.URL, "portal@example.org" })
	nextNight := func() { p.Advance(p.Clock.Today().AddDays(1).Time().Add(time.Hour).Sub(p.Clock())) }
	sendAndCount := func(want int) {
		t.Helper()
		if err := p.Watch.SendDaily(t.Context()); (err != nil) != server.Refuse.Load() || len(server.Received()) != want {
			t.Fatalf("%d mails, want %d: %v", len(server.Received()), want, err)
		}
	}
	nextNight()
	s := p.Tell(demo.Waste, account.Clerk)
	s.Enter(ebsm.KindName, demo.Note(0, s.Day(-60)))
	s.Enter(ebsm.KindName, demo.Note(1, s.Day(-40)))
	s.Send(s.Change(s.Enter(ebsm.KindName, demo.Note(2, s.Day(-1))), "", map[string]string{"waste.mass": "6.200.000"}))
	edm, err := p.Connections.Get(t.Context(), s.By.Tenant.ID, connection.Route{Service: ebsm.Service})
	p.Must(err)
	p.Must(p.Connections.Pause(t.Context(), edm))
	expires := p.Clock.Today().AddDays(10)
	installCertificate(t, p, expires.Time().Add(time.Hour))
	p.Must(p.Jobs.Stop(context.Background())) // from here on, only the test sends

	p.Login(demo.Waste, account.Clerk).Get("/account").Press("Speichern", apptest.Fill{"mail.waste": "true"})
	p.Login(demo.Hauler, account.Clerk).Get("/account").Press("Speichern", apptest.Fill{"mail.hauler": "true"})
	english := p.Login(demo.Grants, account.Admin).Get("/account").Press("English", nil).Press("Save", apptest.Fill{"mail.grants": "true"})
	sendAndCount(0) // it is night
	p.Advance(6 * time.Hour)
	server.Refuse.Store(true)
	sendAndCount(0)
	server.Refuse.Store(false)
	sendAndCount(2) // the hauler has nothing to do
	sendAndCount(2)

	for i, want := range [][]string{
		{"clerk@waste.example", "Begleitscheine, überfällig: 1", "fällig binnen 7 Tagen: 1", "abgelehnt: 1", "angehalten", p.URL + "/t/waste"},
		{"admin@grants.example", "the certificate is valid until " + expires.In(i18n.EN)},
	} {
		mail := server.Received()[i]
		for _, text := range want {
			if !strings.Contains(mail.To[0]+mail.Body, text) || strings.Contains(mail.Body, "Autohaus") {
				t.Errorf("the mail to %v lacks %q, or has a name:\n%s", mail.To, text, mail.Body)
			}
		}
	}
	p.Browser().Login(demo.Operator, demo.Password).Follow("Betrieb").Want("Zertifikat gilt bis " + expires.In(i18n.DE))

	english.Reload().Press("Log in", apptest.Fill{"email": demo.Email(demo.Grants, account.Admin), "password": demo.Password}).
		Press("Save", apptest.Fill{"mail.grants": ""})
	nextNight()
	p.Advance(6 * time.Hour)
	sendAndCount(3)
}
