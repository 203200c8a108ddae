package aval_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/google/uuid"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/field"
	sandbox "meldeportal/sandbox/aval"
	"meldeportal/sandbox/rig"
)

func (o *outsider) signer(realm string) rig.Signer {
	return rig.Signer{Store: o.Sandbox.Store, Name: "aval/" + realm}
}

func (o *outsider) claims(changes object) object {
	return with(object{
		"iss": o.SandboxURL + "/aval/realms/central", "azp": demo.Outsider, "aud": demo.WasteID, "exp": o.Clock().Add(time.Minute).Unix(),
	}, changes)
}

func (o *outsider) signed(realm string, changes object) string {
	token, err := o.signer(realm).Sign(o.t.Context(), o.claims(changes))
	o.Must(err)
	return token
}

func TestOnlyAPartnersGoodTokenIsTaken(t *testing.T) {
	o := newOutsider(t)
	parts, other := strings.Split(o.token, "."), strings.Split(o.tokenOf(demo.HaulerID, demo.WasteID), ".")
	for name, c := range map[string]struct {
		token  string
		status int
	}{
		"good":                 {o.signed("central", nil), http.StatusOK},
		"audience in an array": {o.signed("central", object{"aud": []string{"account", demo.WasteID}}), http.StatusOK},
		"none":                 {"", http.StatusUnauthorized},
		"no JWT":               {"abc", http.StatusUnauthorized},
		"unsigned":             {base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + parts[1] + ".", http.StatusUnauthorized},
		"changed":              {parts[0] + "." + other[1] + "." + parts[2], http.StatusUnauthorized},
		"expired":              {o.signed("central", object{"exp": o.Clock().Add(-time.Minute).Unix()}), http.StatusUnauthorized},
		"never expiring":       {o.signed("central", object{"exp": nil}), http.StatusUnauthorized},
		"not valid yet":        {o.signed("central", object{"nbf": o.Clock().Add(time.Hour).Unix()}), http.StatusUnauthorized},
		"wrongly addressed":    {o.tokenOf(demo.Outsider, demo.HaulerID), http.StatusUnauthorized},
		"foreign issuer":       {o.signed("own", object{"iss": o.SandboxURL + "/aval/realms/own"}), http.StatusUnauthorized},
		"foreign key":          {o.signed("own", nil), http.StatusUnauthorized},
		"stranger":             {o.tokenOf("example.fremd", demo.WasteID), http.StatusForbidden},
		"stranger, expired":    {o.signed("central", object{"azp": "example.fremd", "exp": 1}), http.StatusUnauthorized},
	} {
		a := o.as(c.token).post("/avalmatchings", object{"id": uuid.NewString(), "state": 1})
		if a.status != c.status || (c.status == http.StatusUnauthorized) != (a.header.Get("WWW-Authenticate") != "") {
			t.Errorf("%s: got %d, want %d: %s", name, a.status, c.status, a.body)
		}
	}
	o.Login(demo.Waste, account.Reader).Get("/t/waste/matchings").Want("Treffer: 2")
	if strings.Contains(o.Log(), parts[2]) {
		t.Error("a token is in the log")
	}
}

func TestAPartnerSeesOnlyItsOwn(t *testing.T) {
	o := newOutsider(t)
	matching := o.match(aval.Client)
	order, hauler := o.open(matching, 1), o.as(o.tokenOf(demo.HaulerID, demo.WasteID))
	hauler.get("/info").want(http.StatusOK)
	for _, a := range []answer{
		hauler.get(order), hauler.get(matching + "/avaltransactions"), hauler.upload(order, pdf),
		hauler.patch(order, object{"id": idOf(order), "state": 6}), hauler.patch(matching, object{"id": idOf(matching), "state": 3}),
		hauler.post(matching+"/avaltransactions", transaction(uuid.NewString(), 1)), hauler.post(matching+"/extendedInformation", object{}),
		hauler.post(order+"/extendedInformation", object{}), hauler.post(order+"/cancellationRequest", object{"reason": "x"}),
		o.get(o.match(aval.Client) + "/avaltransactions/" + idOf(order)),
	} {
		if a.want(http.StatusNotFound); strings.Contains(a.body, "state") {
			t.Errorf("the answer tells too much: %s", a.body)
		}
	}
	o.Login(demo.Waste, account.Admin).Get("/t/waste/aval/partners").Follow("Ändern Probe").Press("Ja, endgültig", nil).Want("keinen Zugriff mehr")
	o.get(order).want(http.StatusForbidden)
}

func TestKeysRotate(t *testing.T) {
	o := newOutsider(t)
	old := o.as(o.signed("central", object{"exp": o.Clock().Add(time.Hour).Unix()}))
	old.get("/info").want(http.StatusOK)
	o.Must(o.signer("central").Rotate(t.Context()))
	o.as(o.signed("central", nil)).get("/info").want(http.StatusOK)
	old.get("/info").want(http.StatusOK)

	o.Must(o.signer("central").Rotate(t.Context()))
	o.Sandbox.Switches.Set(rig.Switch{Service: sandbox.TokenService, Operation: "certs", Mode: rig.Down})
	o.Advance(11 * time.Minute)
	o.as(o.signed("central", nil)).get("/info").want(http.StatusServiceUnavailable)
	old.get("/info").want(http.StatusOK)
	o.Sandbox.Switches.Clear()
	old.get("/info").want(http.StatusUnauthorized)
}

func TestManyFirstCallsShareOneFetchOfTheKeys(t *testing.T) {
	o := newOutsider(t)
	o.Sandbox.Switches.Set(rig.Switch{Service: sandbox.TokenService, Operation: "certs", Mode: rig.Slow, DelayMS: 200})
	var calls sync.WaitGroup
	for range 20 {
		calls.Go(func() {
			if _, err := o.AvaL.Partners.Authenticate(t.Context(), o.waste.By.Tenant.ID, o.token); err != nil {
				t.Error(err)
			}
		})
	}
	calls.Wait()
}

// The partner and its token server are listeners of the test's own, over TLS, with RSA as a Keycloak has it.
func TestOwnTokenServerOverTLS(t *testing.T) {
	key, _ := rsa.GenerateKey(rand.Reader, 2048)
	var fetches atomic.Int32
	var server *httptest.Server
	server = httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		var body any = object{"issuer": server.URL, "jwks_uri": server.URL + "/keys"}
		switch {
		case r.URL.Path == "/keys":
			fetches.Add(1)
			body = object{"keys": []any{object{"kty": "new"}, jose.JSONWebKey{Key: key.Public(), KeyID: "k"}}}
		case r.URL.Path == "/token" && r.PostFormValue("grant_type") == "client_credentials" && r.PostFormValue("client_secret") == "geheim-4711" &&
			r.PostFormValue("client_id") == "at.wir" && r.PostFormValue("audience") == "de.sie":
			body = object{"access_token": "t", "token_type": "Bearer"}
		case r.URL.Path == "/api/info" && r.Header.Get("Authorization") == "Bearer t":
			body = object{"level": "basic"}
		}
		_ = json.NewEncoder(w).Encode(body)
	}))
	defer server.Close()
	o := newOutsider(t, func(options *demo.Options) {
		options.Roots, options.AllowNetwork = x509.NewCertPool(), []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
		options.Roots.AddCert(server.Certificate())
	})
	b := o.Login(demo.Waste, account.Admin)
	page := b.Get("/t/waste/aval/partners").Follow("Neuer AvaL-Partner").Press("Einwilligen und speichern", apptest.Fill{
		"environment": "sandbox", "url": server.URL + "/api/", "partnerName": "Eigen GmbH", "partnerId": "de.sie", "clientId": "at.wir", "secret": "geheim-4711",
		"tokenUrl": server.URL + "/token", "issuer": server.URL, "grant": "client_credentials", "consent": "true",
	}).Want("die Verbindung funktioniert")
	page.Follow("Ändern Eigen").Lack("geheim-4711").
		Press("Einwilligen und speichern", apptest.Fill{"tokenUrl": server.URL + "/anderswo", "consent": "true"}).Want("Secret neu ein")

	sign := func(id string) *outsider {
		signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: jose.JSONWebKey{Key: key, KeyID: id}}, nil)
		o.Must(err)
		token, err := jwt.Signed(signer).Claims(o.claims(object{"iss": server.URL, "azp": "de.sie", "aud": "at.wir"})).Serialize()
		o.Must(err)
		return o.as(token)
	}
	sign("k").get("/info").want(http.StatusOK)
	o.as(o.signed("central", object{"azp": "de.sie", "aud": "at.wir"})).get("/info").want(http.StatusUnauthorized)
	unknown := sign("unknown")
	for range 40 {
		unknown.get("/info").want(http.StatusUnauthorized)
	}
	if fetches.Load() > 30 {
		t.Errorf("the keys were fetched %d times", fetches.Load())
	}
}

func TestAddressesAreGuarded(t *testing.T) {
	o := newOutsider(t)
	var reached atomic.Bool
	inner := httptest.NewTLSServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Store(true) }))
	defer inner.Close()
	b := o.Login(demo.Waste, account.Admin)
	fill := func(path, address string) apptest.Fill {
		return apptest.Fill{
			"environment": "sandbox", "partnerName": path, "partnerId": "de." + path, "secret": sandbox.Secret(demo.WasteID), "consent": "true", path: address,
		}
	}
	for _, path := range []string{"url", "tokenUrl", "issuer"} {
		form := b.Get("/t/waste/aval/partners/edit")
		form.Press("Einwilligen und speichern", fill(path, inner.URL)).Want("internen Netz")
		form.Press("Einwilligen und speichern", fill(path, strings.Replace(inner.URL, "https", "http", 1))).Want("https://")
		form.Press("Einwilligen und speichern", fill(path, strings.Replace(inner.URL, "127.0.0.1", "localhost", 1))).Want("der Test schlug fehl")
	}
	if reached.Load() {
		t.Error("the listener was reached")
	}
	err := o.AvaL.Partners.Save(t.Context(), o.As(demo.Waste, account.Admin), "", field.Of(fill("partnerId", demo.Outsider)), true)
	if err == nil || !strings.Contains(err.Error(), "already set up") {
		t.Errorf("a second partner with the same id: %v", err)
	}
}
