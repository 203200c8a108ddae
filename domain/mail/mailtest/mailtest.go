// Package mailtest runs an SMTP server on loopback for a test.
package mailtest

import (
	"bytes"
	"crypto/tls"
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"net/textproto"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// Mail is a message as the server received it.
type Mail struct {
	// To are the envelope's recipients.
	To            []string
	Header        mail.Header
	Subject, Body string
}

// Server keeps what it is sent.
type Server struct {
	URL string
	// Refuse makes it turn every recipient down.
	Refuse atomic.Bool

	// tls and login are set for a server that takes mail only after STARTTLS and a password.
	tls   *tls.Config
	login string

	mu       sync.Mutex
	received []Mail
}

// Listen starts a server that ends with the test.
func Listen(t testing.TB) *Server {
	t.Helper()
	return new(Server).listen(t)
}

func (s *Server) listen(t testing.TB) *Server {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	s.URL = "smtp://" + listener.Addr().String()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go s.talk(conn)
		}
	}()
	return s
}

// Received returns all mail so far.
func (s *Server) Received() []Mail {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.received)
}

func (s *Server) talk(raw net.Conn) {
	defer raw.Close()
	conn, encrypted, admitted := textproto.NewConn(raw), false, s.tls == nil
	var to []string
	for reply := "220 mailtest"; (reply == "" || conn.PrintfLine("%s", reply) == nil) && reply != "221 bye"; {
		line, err := conn.ReadLine()
		if err != nil {
			return
		}
		recipient, named := strings.CutPrefix(line, "RCPT TO:")
		switch reply = "250 ok"; {
		case strings.HasPrefix(line, "EHLO") && encrypted:
			reply = "250-mailtest\r\n250 AUTH PLAIN"
		case strings.HasPrefix(line, "EHLO") && s.tls != nil:
			reply = "250-mailtest\r\n250 STARTTLS"
		case line == "STARTTLS" && s.tls != nil:
			if conn.PrintfLine("220 go on") != nil {
				return
			}
			// The client speaks first after the handshake.
			conn, encrypted, reply = textproto.NewConn(tls.Server(raw, s.tls)), true, ""
		case strings.HasPrefix(line, "AUTH"):
			if reply, admitted = "235 welcome", encrypted && line == s.login; !admitted {
				reply = "535 wrong login"
			}
		case named && !admitted:
			reply = "530 log in first"
		case named && s.Refuse.Load():
			reply = "550 no mailbox " + recipient
		case named:
			to = append(to, strings.Trim(recipient, "<>"))
		case line == "DATA":
			if conn.PrintfLine("354 go on") != nil || s.take(conn, to) != nil {
				return
			}
		case line == "QUIT":
			reply = "221 bye"
		}
	}
}

func (s *Server) take(conn *textproto.Conn, to []string) error {
	raw, err := conn.ReadDotBytes()
	if err != nil {
		return err
	}
	message, err := mail.ReadMessage(bytes.NewReader(raw))
	if err != nil {
		return err
	}
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	if err != nil {
		return err
	}
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.received = append(s.received, Mail{to, message.Header, subject, string(body)})
	return err
}
