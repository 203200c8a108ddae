package account

import (
	"context"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/mail"
)

// A link's purpose is also the first segment of its address.
const (
	setupPurpose      = "setup"
	invitationPurpose = "invitation"
	resetPurpose      = "reset"
)

// Link is a URL that works once.
type Link struct {
	ID        string // the digest of the token
	Purpose   string
	ExpiresAt time.Time
	// Tenant is the one that invites, or whose administrator was given a link for a new password.
	Tenant      int64
	Email, Name string
	Role        Role
}

// Handover says how a link gets to its person.
type Handover struct {
	// URL is empty if the link went by mail. Otherwise the administrator passes it on.
	URL       string
	ExpiresAt time.Time
	// MailFailed is set if it should have gone by mail.
	MailFailed bool
}

// issue stores a link in the place of earlier ones of its kind.
func (s *Service) issue(ctx context.Context, l Link, validity time.Duration) (Handover, error) {
	var token string
	token, l.ID = newToken()
	l.ExpiresAt = s.Clock().Add(validity)
	if l.Email != "" {
		if err := s.Store.DeleteLinks(ctx, l.Purpose, l.Email, l.Tenant); err != nil {
			return Handover{}, err
		}
	}
	return Handover{URL: s.URL + "/" + l.Purpose + "/" + token, ExpiresAt: l.ExpiresAt}, s.Store.InsertLink(ctx, l)
}

func (s *Service) link(ctx context.Context, purpose, token string) (Link, error) {
	l, err := s.Store.Link(ctx, digest(token))
	if err != nil && !fault.Is(err, fault.NotFound) {
		return Link{}, err
	}
	if l.Purpose != purpose || s.Clock().After(l.ExpiresAt) {
		return Link{}, spentLink()
	}
	return l, nil
}

func spentLink() error {
	return fault.New(fault.NotFound, i18n.T(
		"Dieser Link ist abgelaufen oder wurde schon verwendet. Bitte lassen Sie sich einen neuen geben.",
		"This link has expired or was used already. Please ask for a new one."))
}

// bilingual is a mail in both languages, because the reader's is not known.
func bilingual(to string, subject, body i18n.Text) mail.Message {
	return mail.Message{To: to, Subject: subject.DE + " / " + subject.EN, Body: body.DE + "\n\n----\n\n" + body.EN + "\n"}
}
