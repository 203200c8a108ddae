package handlers

import (
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// BehindProxy takes the client's address from X-Forwarded-For, as far as
// trusted proxies wrote it. The header is read from the right, because a
// client can put anything at its left. No other forwarded header counts.
func BehindProxy(proxies []netip.Prefix, next http.Handler) http.Handler {
	trusted := func(addr netip.Addr) bool {
		return slices.ContainsFunc(proxies, func(p netip.Prefix) bool { return p.Contains(addr) })
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		client := parseAddress(r.RemoteAddr)
		for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
			if !trusted(client) {
				break
			}
			if client = parseAddress(hop); client.IsValid() {
				r.RemoteAddr = net.JoinHostPort(client.String(), "0")
			}
		}
		next.ServeHTTP(w, r)
	})
}

// parseAddress reads an address with or without a port, and returns the zero Addr for anything else.
func parseAddress(text string) netip.Addr {
	addr, err := netip.ParseAddr(strings.TrimSpace(text))
	if err != nil {
		withPort, _ := netip.ParseAddrPort(strings.TrimSpace(text))
		addr = withPort.Addr()
	}
	return addr.Unmap().WithZone("")
}

// OnlyHTTPS tells browsers never to use plain HTTP for this host.
func OnlyHTTPS(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Strict-Transport-Security", "max-age=31536000; includeSubDomains")
		next.ServeHTTP(w, r)
	})
}
