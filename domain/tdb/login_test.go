package tdb_test

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"math/big"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"regexp"
	"sync"
	"testing"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
)

// issue makes a certificate for loopback that is valid for some days. Without an issuer it is an authority.
func issue(t *testing.T, name string, days int, issuer *tls.Certificate) tls.Certificate {
	t.Helper()
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(time.Now().UnixNano()), Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{{127, 0, 0, 1}},
		NotBefore: time.Now().AddDate(-1, 0, 0), NotAfter: time.Now().AddDate(0, 0, days), BasicConstraintsValid: true, IsCA: issuer == nil,
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, key.Public(), issuer.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	leaf, _ := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}
}

func asPEM(c tls.Certificate) (certificate, key []byte) {
	der, _ := x509.MarshalPKCS8PrivateKey(c.PrivateKey)
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Leaf.Raw}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})
}

// gateway puts the sandbox behind TLS that demands a client certificate, and keeps the last call.
type gateway struct {
	*httptest.Server
	mu      sync.Mutex
	caller  string
	request []byte
}

func (g *gateway) last() (string, []byte) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.caller, g.request
}

func TestThePortalverbundOverMutualTLS(t *testing.T) {
	t.Parallel()
	authority, roots := issue(t, "Portalverbund CA", 900, nil), x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	w := newWorld(t, func(o *demo.Options) {
		o.Roots, o.AllowNetwork = roots, []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
	})
	g := &gateway{}
	g.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		g.mu.Lock()
		g.caller, g.request, r.Body = r.TLS.PeerCertificates[0].Subject.CommonName, body, io.NopCloser(bytes.NewReader(body))
		g.mu.Unlock()
		w.Sandbox.ServeHTTP(out, r)
	}))
	// With TLS 1.2, as the USP has it, a refusal comes within the handshake.
	g.TLS = &tls.Config{
		Certificates: []tls.Certificate{issue(t, "gateway", 90, &authority)}, ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: roots, MaxVersion: tls.VersionTLS12,
	}
	g.Config.ErrorLog = log.New(io.Discard, "", 0)
	g.StartTLS()
	t.Cleanup(g.Close)

	admin := w.Login(demo.Grants, account.Admin)
	save := func(password string, files ...[]byte) *apptest.Page {
		t.Helper()
		var uploads []apptest.File
		for i, content := range files {
			uploads = append(uploads, apptest.File{Field: []string{"pvp.certificate", "pvp.key"}[i], Name: "zertifikat", Content: content})
		}
		return admin.Get("/t/grants/connections/tdb").Press("Einwilligen und speichern", apptest.Fill{
			"environment": "sandbox", "url": g.URL + "/tdb", "login": "pvp", "okz": "XFN-000000a, L6-*", "consent": "true",
			"pvp.participant": "AT:VKZ:XFN-000000a", "pvp.user": "portal@grants.example", "pvp.password": password,
		}, uploads...)
	}
	own := issue(t, "aus PKCS12", 400, &authority)
	bundle, err := pkcs12.Modern.Encode(own.PrivateKey, own.Leaf, []*x509.Certificate{authority.Leaf}, "geheim")
	w.Must(err)
	certificate, key := asPEM(issue(t, "aus PEM", 20, &authority))
	expired, expiredKey := asPEM(issue(t, "alt", -1, &authority))
	impostor := issue(t, "Portalverbund CA", 900, nil)
	forged, forgedKey := asPEM(issue(t, "fremd", 400, &impostor))

	save("falsch", bundle).Want("Das Passwort passt nicht")
	save("", []byte("kein Zertifikat")).Want("weder PEM noch PKCS#12")
	save("", certificate).Want("private Schlüssel")
	save("", append(expired, expiredKey...)).Want("abgelaufen")
	save("", forged, forgedKey).Want("Anmeldung beim Dienst wurde abgelehnt")
	if caller, _ := g.last(); caller != "" {
		t.Fatalf("%s got through", caller)
	}

	save("geheim", bundle).Want("die Verbindung funktioniert")
	admin.Get("/t/grants/cases").Lack("gilt nur bis")
	w.accept(w.grant(1))
	caller, request := g.last()
	if caller != "aus PKCS12" || !bytes.Contains(request, []byte("<value>L6-*</value>")) || bytes.Contains(request, []byte("UsernameToken")) {
		t.Errorf("%s sent %s", caller, request)
	}

	save("", certificate, key).Want("die Verbindung funktioniert")
	admin.Get("/t/grants/cases").Want("Das Client-Zertifikat für „Transparenzdatenbank“ gilt nur bis")
	if caller, _ := g.last(); caller != "aus PEM" {
		t.Errorf("the caller is %s", caller)
	}

	t.Run("the token is valid", func(t *testing.T) {
		token := regexp.MustCompile(`(?s)<pvpToken.*</pvpToken>`).Find(request)
		if problem := apptest.Validate(t, apptest.Reference(t, "szr/pvp1.xsd"), token); problem != "" {
			t.Error(problem)
		}
	})
}
