package outbound

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
)

func TestPermits(t *testing.T) {
	open := Policy{Networks: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}}
	for address, want := range map[string]bool{
		"203.0.113.7": true, "2001:db8::1": true, "10.1.2.3": true,
		"10.2.0.1": false, "127.0.0.1": false, "::1": false, "::ffff:127.0.0.1": false, "169.254.1.1": false,
		"192.168.0.1": false, "fd00::1": false, "fe80::1%eth0": false, "0.0.0.0": false, "100.64.0.1": false,
		"64:ff9b::7f00:1": false,
	} {
		if open.Permits(netip.MustParseAddr(address)) != want {
			t.Errorf("Permits(%s) = %t", address, !want)
		}
	}
	if (Policy{Closed: true}).Permits(netip.MustParseAddr("203.0.113.7")) {
		t.Error("a closed policy permits a public address")
	}
}

func get(t *testing.T, p Policy, url string) (Response, error) {
	r, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	return Do(p.Client(), r, 100)
}

func TestOwnListenersAreOutOfReach(t *testing.T) {
	var reached atomic.Bool
	inner := httptest.NewTLSServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Store(true) }))
	defer inner.Close()
	trusted := httptest.NewServer(http.RedirectHandler(inner.URL, http.StatusFound))
	defer trusted.Close()
	p := Policy{Trusted: []string{trusted.URL}}

	byName := strings.Replace(inner.URL, "127.0.0.1", "localhost", 1)
	for _, url := range []string{inner.URL, byName, strings.Replace(inner.URL, "https", "http", 1)} {
		if _, err := get(t, p, url); !errors.Is(err, ErrBlocked) || !errors.Is(err, ErrNotSent) {
			t.Errorf("%s: %v", url, err)
		}
	}
	if response, err := get(t, p, trusted.URL); err != nil || response.Status != http.StatusFound || reached.Load() {
		t.Errorf("the redirect gives %d, %v; reached: %t", response.Status, err, reached.Load())
	}
}

func TestBrokenConnectionMayHaveArrived(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer server.Close()
	if _, err := get(t, Policy{Trusted: []string{server.URL}}, server.URL); err == nil || errors.Is(err, ErrNotSent) {
		t.Errorf("got %v", err)
	}
}

func TestCheckURL(t *testing.T) {
	p := Policy{Trusted: []string{"http://sandbox.example:8081/sandbox", ""}, Networks: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}}
	for address, want := range map[string]bool{
		"https://partner.example/aval": true, "https://10.1.0.9": true, "http://sandbox.example:8081/sandbox/aval": true,
		"http://partner.example": false, "http://10.1.0.9": false, "http://sandbox.example": false, "https://user:word@partner.example": false,
		"https://10.2.0.9": false, "https://[::1]:8443": false, "https://169.254.1.1": false, "https://": false, "partner.example": false, "": false,
	} {
		if err := p.CheckURL("url", address); (err == nil) != want {
			t.Errorf("CheckURL(%q) = %v", address, err)
		}
	}
}
