package mail

import (
	"slices"
	"strings"
	"testing"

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
