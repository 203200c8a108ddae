package mail

import (
	"context"
	"crypto/x509"
	"net"
	"slices"
	"strings"
	"testing"

	gomail "github.com/wneessen/go-mail"

	"meldeportal/domain/mail/mailtest"
)

func TestTextCannotBecomeAHeaderOrACommand(t *testing.T) {
	server := mailtest.Listen(t)
	sender, err := NewSender(server.URL, "portal@example.org", nil)
	if err != nil {
		t.Fatal(err)
	}
	body := "Grüße\n.\nRCPT TO:<other@example.org>\n"
	if err := sender.Send(t.Context(), Message{"a@example.org", "Müller\r\nBcc: other@example.org", body}); err != nil {
		t.Fatal(err)
	}
	got := server.Received()[0]
	if !slices.Equal(got.To, []string{"a@example.org"}) || got.Header.Get("Bcc") != "" || got.Subject != "Müller Bcc: other@example.org" || got.Body != body {
		t.Errorf("received %+v", got)
	}

	server.Refuse.Store(true)
	if err := sender.Send(t.Context(), Message{"a@example.org", "x", "x"}); err == nil || strings.Contains(err.Error(), "@") {
		t.Errorf("a refusal gives %v", err)
	}
}

func TestBadSettingsAreRefusedWithoutShowingThePassword(t *testing.T) {
	for _, c := range [][2]string{{"mail.invalid:25", "a@example.org"}, {"http://u:geheim@mail.invalid", "a@example.org"}, {"smtp://u:geheim@mail.invalid", ""}} {
		if _, err := NewSender(c[0], c[1], nil); err == nil || strings.Contains(err.Error(), "geheim") {
			t.Errorf("%v gives %v", c, err)
		}
	}
}

func TestMailToAnotherMachineNeedsSTARTTLSAndLogsIn(t *testing.T) {
	const host = "mail.invalid"
	secure, roots := mailtest.ListenTLS(t, host, "portal", "geheim/1")
	send := func(server *mailtest.Server, password string, roots *x509.CertPool) error {
		sender, err := NewSender("smtp://portal:"+password+"@"+host, "portal@example.org", roots)
		if err != nil {
			t.Fatal(err)
		}
		// A server on loopback is spared TLS, so the test's own goes by another name.
		sender.options = append(sender.options, gomail.WithDialContextFunc(func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, strings.TrimPrefix(server.URL, "smtp://"))
		}))
		return sender.Send(t.Context(), Message{"a@example.org", "Betreff", "Text"})
	}
	plain := mailtest.Listen(t)
	for cause, err := range map[string]error{
		"code 535":                  send(secure, "geheim2", roots),
		"unknown authority":         send(secure, "geheim%2F1", x509.NewCertPool()),
		"does not support STARTTLS": send(plain, "geheim%2F1", roots),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "geheim") {
			t.Errorf("want a refusal that says %q, got %v", cause, err)
		}
	}
	if err := send(secure, "geheim%2F1", roots); err != nil {
		t.Fatal(err)
	}
	if got := secure.Received(); len(got) != 1 || got[0].Subject != "Betreff" || len(plain.Received()) > 0 {
		t.Errorf("received %+v, and without TLS %+v", got, plain.Received())
	}
}
