// Package mail sends the portal's plain-text mail through the operator's SMTP server.
package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/netip"
	"net/textproto"
	"net/url"
	"strconv"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"
)

// Message is one mail to one person.
type Message struct{ To, Subject, Body string }

// Sender hands mail to an SMTP server.
type Sender struct {
	host, from string
	options    []gomail.Option
}

// NewSender takes the server as smtp://user:password@host:587, which must offer
// STARTTLS unless it is on this machine, or as smtps://… for TLS from the start.
func NewSender(server, from string, roots *x509.CertPool) (*Sender, error) {
	u, err := url.Parse(server)
	if err != nil || u.Hostname() == "" || u.Scheme != "smtp" && u.Scheme != "smtps" {
		return nil, errors.New("the SMTP server must be written as smtp://user:password@host:587 or smtps://user:password@host:465")
	}
	if err := gomail.NewMsg().From(from); err != nil {
		return nil, fmt.Errorf("mail needs a sender's address, and %q is none", from)
	}
	port, _ := strconv.Atoi(u.Port())
	s := &Sender{host: u.Hostname(), from: from, options: []gomail.Option{
		gomail.WithTimeout(20 * time.Second),
		gomail.WithPort(cmp.Or(port, map[string]int{"smtp": 587, "smtps": 465}[u.Scheme])),
		gomail.WithTLSConfig(&tls.Config{ServerName: u.Hostname(), MinVersion: tls.VersionTLS12, RootCAs: roots}),
	}}
	switch addr, _ := netip.ParseAddr(s.host); {
	case u.Scheme == "smtps":
		s.options = append(s.options, gomail.WithSSL())
	case addr.IsLoopback() || s.host == "localhost":
		s.options = append(s.options, gomail.WithTLSPolicy(gomail.NoTLS))
	}
	if password, ok := u.User.Password(); ok {
		s.options = append(s.options, gomail.WithSMTPAuth(gomail.SMTPAuthAutoDiscover),
			gomail.WithUsername(u.User.Username()), gomail.WithPassword(password))
	}
	return s, nil
}

// Send delivers a message to the server. Its error names no recipient, and so may be logged.
func (s *Sender) Send(ctx context.Context, m Message) error {
	msg := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if msg.From(s.from) != nil || msg.To(m.To) != nil {
		return errors.New("sending mail: the recipient's address is not valid")
	}
	msg.Subject(strings.Join(strings.Fields(m.Subject), " "))
	msg.SetGenHeader("Auto-Submitted", "auto-generated")
	msg.SetBodyString(gomail.TypeTextPlain, m.Body)
	client, err := gomail.NewClient(s.host, s.options...)
	if err == nil {
		err = client.DialAndSendWithContext(ctx, msg)
	}
	if refusal, ok := errors.AsType[*gomail.SendError](err); ok {
		return fmt.Errorf("sending mail: the server refused it with code %d", refusal.ErrorCode())
	} else if refusal, ok := errors.AsType[*textproto.Error](err); ok {
		return fmt.Errorf("sending mail: the server refused the connection with code %d", refusal.Code)
	} else if err != nil {
		return fmt.Errorf("sending mail: %w", err)
	}
	return nil
}
