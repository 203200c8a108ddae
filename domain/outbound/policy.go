// Package outbound makes the portal's calls to other hosts, and keeps the
// addresses that tenants enter away from the operator's own network.
package outbound

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"syscall"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Timeout bounds one call, from dialling to the last byte of the answer.
const Timeout = 30 * time.Second

// ErrBlocked is the cause of a call that the Policy did not let out.
var ErrBlocked = errors.New("the operator does not allow calls to this address")

// Policy is the operator's word on where calls may go.
type Policy struct {
	// Trusted are base URLs of the operator's choosing, such as the sandbox.
	// Their hosts may be anywhere and need no TLS.
	Trusted []string
	// Networks are private ranges that may be called all the same.
	Networks []netip.Prefix
	// Closed lets out no other calls at all, as in the demo and in tests.
	Closed bool
	// Roots replaces the system's certificate authorities.
	Roots *x509.CertPool
}

// Permits reports whether an address that a host name resolved to may be called.
func (p Policy) Permits(addr netip.Addr) bool {
	addr = addr.Unmap().WithZone("")
	contains := func(network netip.Prefix) bool { return network.Contains(addr) }
	if slices.ContainsFunc(p.Networks, contains) {
		return true
	}
	return !p.Closed && addr.IsGlobalUnicast() && !addr.IsPrivate() && !slices.ContainsFunc(reserved(), contains)
}

// reserved are ranges that net/netip calls global but that lead to no public
// host, or that wrap an IPv4 address.
func reserved() []netip.Prefix {
	var ranges []netip.Prefix
	for _, cidr := range []string{
		"0.0.0.0/8", "100.64.0.0/10", "192.0.0.0/24", "198.18.0.0/15", "240.0.0.0/4",
		"::/96", "64:ff9b::/96", "64:ff9b:1::/48", "2001::/32", "2002::/16", "fec0::/10",
	} {
		ranges = append(ranges, netip.MustParsePrefix(cidr))
	}
	return ranges
}

// CheckURL says what is wrong with an address that a tenant entered in a field.
func (p Policy) CheckURL(field, address string) error {
	u, err := url.Parse(address)
	if err == nil && u.User == nil && p.trusts(hostPort(u)) {
		return nil
	}
	if err != nil || u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		return fault.At(field, i18n.T(
			"Die Adresse muss mit https:// beginnen und darf keine Zugangsdaten enthalten.",
			"The address must begin with https:// and must not contain credentials."))
	}
	if addr, err := netip.ParseAddr(u.Hostname()); err == nil && !p.Permits(addr) {
		return fault.At(field, i18n.T(
			"Diese Adresse liegt in einem internen Netz. Nur der Betrieb des Portals kann sie freigeben.",
			"This address is in an internal network. Only the portal's operator can allow it."))
	}
	return nil
}

func (p Policy) trusts(address string) bool {
	return slices.ContainsFunc(p.Trusted, func(base string) bool {
		u, err := url.Parse(base)
		return err == nil && u.Host != "" && hostPort(u) == address
	})
}

func hostPort(u *url.URL) string {
	switch {
	case u.Port() != "":
		return u.Host
	case u.Scheme == "http":
		return net.JoinHostPort(u.Hostname(), "80")
	}
	return net.JoinHostPort(u.Hostname(), "443")
}

// Client returns a client under the policy, with client certificates if given.
// It follows no redirects, and it checks each address after DNS resolved it.
//
// Every call gets a connection of its own: on one that the other side has
// closed in the meantime, a failure would leave open whether the request arrived.
func (p Policy) Client(certificates ...tls.Certificate) *http.Client {
	guarded := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !p.Permits(target.Addr()) {
			return ErrBlocked
		}
		return nil
	}}
	dial := func(ctx context.Context, network, address string) (net.Conn, error) {
		if p.trusts(address) {
			return new(net.Dialer).DialContext(ctx, network, address)
		}
		// A closed portal does not even look a name up.
		if _, err := netip.ParseAddrPort(address); p.Closed && err != nil {
			return nil, ErrBlocked
		}
		return guarded.DialContext(ctx, network, address)
	}
	return &http.Client{
		Timeout:       Timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: secured{p, &http.Transport{
			DialContext:       dial,
			DisableKeepAlives: true,
			TLSClientConfig:   &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: p.Roots, Certificates: certificates},
		}},
	}
}

// secured refuses plain HTTP to hosts that are not trusted.
type secured struct {
	policy Policy
	next   http.RoundTripper
}

func (s secured) RoundTrip(r *http.Request) (*http.Response, error) {
	if r.URL.Scheme != "https" && !s.policy.trusts(hostPort(r.URL)) {
		return nil, ErrBlocked
	}
	return s.next.RoundTrip(r)
}
