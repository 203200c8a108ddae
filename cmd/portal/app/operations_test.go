package app_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"log/slog"
	"math/big"
	"net"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/sandbox/rig"
)

// issue writes a self-signed certificate for loopback, and returns a transport that trusts only it.
func issue(t *testing.T, c app.Config, serial int64) *http.Transport {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{SerialNumber: big.NewInt(serial), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		t.Fatal(err)
	}
	private, _ := x509.MarshalPKCS8PrivateKey(key)
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	_ = os.WriteFile(c.TLSKey, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600)
	_ = os.WriteFile(c.TLSCert, certificate, 0o600)
	_ = os.Chtimes(c.TLSCert, time.Time{}, time.Unix(serial, 0))
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(certificate)
	return &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}
}

func TestHTTPSWithSecureCookiesAndARenewedCertificate(t *testing.T) {
	t.Parallel()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(err)
	dir, log := t.TempDir(), slog.New(slog.DiscardHandler)
	c := app.Config{Data: dir, URL: "https://" + listener.Addr().String()}
	c.TLSCert, c.TLSKey = filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")
	if _, err := c.WithTLS(listener, log); err == nil {
		t.Error("a missing certificate is not reported at the start")
	}
	b := apptest.NewBrowser(t, c.URL)
	b.Client.Transport = issue(t, c, 1)
	listener, err = c.WithTLS(listener, log)
	must(err)
	portal, err := app.Open(t.Context(), c, log)
	must(err)
	server, err := portal.Start(t.Context(), listener, portal.Handler)
	must(err)
	defer func() { must(portal.Stop(t.Context(), server)) }()
	link, err := portal.Accounts.SetupLink(t.Context())
	must(err)

	b.Client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	page := b.Get(link).Press("Einrichten", apptest.Fill{
		"organisation": "Beispiel GmbH", "slug": "beispiel", "name": "Erste Person", "email": "erste@example.org", "password": "ein langes Passwort",
	})
	if cookie := page.Header.Get("Set-Cookie"); !regexp.MustCompile(`^__Host-portal_login=.*HttpOnly; Secure; SameSite=Lax$`).MatchString(cookie) {
		t.Errorf("the cookie is %s", cookie)
	}
	if page.Header.Get("Strict-Transport-Security") == "" {
		t.Error("there is no HSTS")
	}
	b.Client.Transport = issue(t, c, 2)
	b.Get("/t/beispiel").Want("Abmelden")
	must(os.WriteFile(c.TLSCert, []byte("half a renewal"), 0o600))
	b.Get("/t/beispiel").Want("Abmelden")
}

func TestForwardedAddressCountsOnlyFromATrustedProxy(t *testing.T) {
	t.Parallel()
	for proxies, want := range map[string]string{
		"10.0.0.0/8":                "127.0.0.1",
		"127.0.0.1/32":              "10.1.1.1",
		"127.0.0.1/32 10.0.0.0/8":   "198.51.100.7",
		"0.0.0.0/0 198.51.100.0/24": "192.0.2.66",
	} {
		p := apptest.New(t, func(o *demo.Options) {
			for cidr := range strings.FieldsSeq(proxies) {
				o.TrustedProxy = append(o.TrustedProxy, netip.MustParsePrefix(cidr))
			}
		})
		b := p.Browser()
		b.Header["X-Forwarded-For"] = []string{"<b>, 192.0.2.66, 198.51.100.7", "10.1.1.1:4711"}
		b.Login(demo.Email(demo.Waste, account.Clerk), demo.Password).Follow("Mein Konto").Want(want)
	}
}

func TestContradictorySettingsAreNamed(t *testing.T) {
	t.Parallel()
	for want, o := range map[string]app.Operations{
		"go together":         {TLSCert: "cert.pem"},
		"--url must begin":    {TLSCert: "cert.pem", TLSKey: "key.pem"},
		"--backup-keep":       {BackupDir: "backups", BackupEvery: time.Hour},
		"--oidc-client-id":    {OIDCIssuer: "https://issuer.invalid"},
		"--oidc-issuer must ": {OIDCIssuer: "http://issuer.invalid", OIDCClientID: "portal"},
	} {
		if err := (app.Config{URL: "http://127.0.0.1:8080", Operations: o}).Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v", o, err)
		}
	}
}

func TestMetricsAndOperatorPageShowStuckWork(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, func(o *demo.Options) { o.MetricsListen = "127.0.0.1:0" })
	metrics := apptest.NewBrowser(t, "http://"+p.MetricsListen).Get("/metrics").Want(`portal_reports_waiting{service="edm"} 0`)
	p.Browser().Get("/metrics").Lack("portal_reports_waiting")
	operator := func() *apptest.Page { return p.Browser().Login(demo.Operator, demo.Password).Follow("Betrieb") }
	operator().Want("Nichts wartet", "TDB Test GmbH")

	p.Sandbox.Switches.Set(rig.Switch{Service: "edm", Mode: "refuse-login"})
	s := p.Tell(demo.Waste, account.Clerk)
	s.Submit(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))), s.Enter(ebsm.KindName, demo.Note(1, s.Day(-1))))
	metrics.Until(`portal_connections_paused{service="edm"} 1`)
	p.Advance(2 * time.Hour)
	metrics.Reload().Want(`portal_reports_waiting{service="edm"} 2`, `portal_messages_failing{service="edm"} 1`, `portal_call_failures_total{service="edm"} 1`,
		`portal_oldest_waiting_report_seconds{service="edm"} 72`, `portal_http_requests_total{route="GET /operator",status="200"} 1`).Lack("/t/waste")
	operator().Want("EDM eBegleitschein 2", "Aufrufe scheitern", "Angehalten: Anmeldung abgelehnt").Lack("Autohaus")
}
