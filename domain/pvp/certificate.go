package pvp

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
)

const (
	pathCertificate = "pvp.certificate"
	pathKey         = "pvp.key"
	pathPassword    = "pvp.password"
	// pathExpiry is no input: Check notes it, so that a warning need not open the certificate.
	pathExpiry = "pvp.expiry"
)

// warningDays is how long before its end a certificate is warned about.
const warningDays = 30

// Check refuses a connection whose certificate cannot work, and notes when it expires.
func Check(link connection.Link, now time.Time) error {
	if !link.Values.Has(pathCertificate) {
		if link.Environment == connection.Sandbox {
			return nil
		}
		return fault.At(pathCertificate, i18n.T("Der Portalverbund verlangt ein Client-Zertifikat. Bitte laden Sie es hoch.",
			"The Portalverbund requires a client certificate. Please upload it."))
	}
	certificate, err := load(link.Values)
	if err != nil {
		return err
	}
	if now.After(certificate.Leaf.NotAfter) {
		return fault.At(pathCertificate, expired(certificate))
	}
	link.Values.Set(pathExpiry, string(civil.DateOf(certificate.Leaf.NotAfter)))
	return nil
}

// Client returns an HTTP client that presents the connection's certificate.
// One that has expired is a refused login.
func Client(p outbound.Policy, v field.Values, now time.Time) (*http.Client, error) {
	if !v.Has(pathCertificate) {
		return p.Client(), nil
	}
	certificate, err := load(v)
	if err != nil {
		return nil, err
	}
	if now.After(certificate.Leaf.NotAfter) {
		return nil, fault.New(fault.Unauthenticated, expired(certificate))
	}
	return p.Client(certificate), nil
}

// Refused reports whether a call failed because the server's TLS did not take the certificate.
func Refused(err error) bool {
	alert, ok := errors.AsType[*net.OpError](err)
	return ok && alert.Op == "remote error" && strings.Contains(alert.Err.Error(), "certificate")
}

func expired(c tls.Certificate) i18n.Text {
	return i18n.T("Das Client-Zertifikat ist am %s abgelaufen. Bitte laden Sie ein gültiges hoch.",
		"The client certificate expired on %s. Please upload a valid one.").With(civil.DateOf(c.Leaf.NotAfter))
}

func load(v field.Values) (tls.Certificate, error) {
	// What is not Base64 fails below, as an unreadable file.
	file, _ := base64.StdEncoding.DecodeString(v.Get(pathCertificate))
	keyFile, _ := base64.StdEncoding.DecodeString(v.Get(pathKey))
	if bytes.Contains(file, []byte("-----BEGIN")) {
		certificate, err := tls.X509KeyPair(file, slices.Concat(file, []byte("\n"), keyFile))
		if err != nil {
			return certificate, fault.At(pathCertificate, i18n.T(
				"Zu diesem PEM-Zertifikat fehlt der passende, unverschlüsselte private Schlüssel. Laden Sie ihn mit hoch, oder verwenden Sie PKCS#12.",
				"This PEM certificate lacks its matching, unencrypted private key. Upload that too, or use PKCS#12."))
		}
		return certificate, nil
	}
	key, leaf, chain, err := pkcs12.DecodeChain(file, v.Get(pathPassword))
	if errors.Is(err, pkcs12.ErrIncorrectPassword) { // the stored password may be that of the file before
		key, leaf, chain, err = pkcs12.DecodeChain(file, "")
	}
	switch {
	case errors.Is(err, pkcs12.ErrIncorrectPassword):
		return tls.Certificate{}, fault.At(pathPassword, i18n.T("Das Passwort passt nicht zur PKCS#12-Datei.", "The password does not fit the PKCS#12 file."))
	case err != nil:
		return tls.Certificate{}, fault.At(pathCertificate, i18n.T(
			"Die Datei ist weder PEM noch PKCS#12 mit Zertifikat und Schlüssel.", "The file is neither PEM nor PKCS#12 with a certificate and its key."))
	}
	certificate := tls.Certificate{Certificate: [][]byte{leaf.Raw}, PrivateKey: key, Leaf: leaf}
	for _, issuer := range chain {
		certificate.Certificate = append(certificate.Certificate, issuer.Raw)
	}
	return certificate, nil
}

// Expiry is the last day of a connection's certificate.
type Expiry struct {
	Service string
	Title   i18n.Text
	On      civil.Date
}

// Warning says which certificate ends when.
func (e Expiry) Warning() i18n.Text {
	return i18n.T("Das Client-Zertifikat für „%s“ gilt nur bis %s.", "The client certificate for “%s” is valid only until %s.").With(e.Title, e.On)
}

// Expiring returns a tenant's certificates that have ended or end within warningDays.
func Expiring(ctx context.Context, connections *connection.Service, t account.Tenant) ([]Expiry, error) {
	var found []Expiry
	for _, d := range connections.Definitions(t) {
		if _, uses := d.Schema().Field(pathCertificate); !uses {
			continue
		}
		link, err := connections.Open(ctx, t.ID, connection.Route{Service: d.Service})
		if err != nil && !fault.Is(err, fault.NotFound) {
			return nil, err
		}
		if on := link.Values.Date(pathExpiry); on != "" && on <= connections.Clock.Today().AddDays(warningDays) {
			found = append(found, Expiry{d.Service, d.Title, on})
		}
	}
	return found, nil
}
