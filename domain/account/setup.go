package account

import (
	"context"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Link is a URL that works once.
type Link struct {
	ID        string // the digest of the token
	Purpose   string
	ExpiresAt time.Time
}

const (
	setupPurpose  = "setup"
	setupValidity = 24 * time.Hour
)

// SetupToken returns the token of a link for creating the first user, or ""
// if there is a user already.
func (s *Service) SetupToken(ctx context.Context) (string, error) {
	if done, err := s.store.HasUsers(ctx); done || err != nil {
		return "", err
	}
	token, id := NewToken()
	return token, s.store.InsertLink(ctx, Link{ID: id, Purpose: setupPurpose, ExpiresAt: s.clock().Add(setupValidity)})
}

// Setup creates the operator and the first tenant, and logs the operator in.
func (s *Service) Setup(ctx context.Context, token string, person Person, tenant Tenant) (session string, err error) {
	user, err := s.newUser(ctx, person)
	if err != nil {
		return "", err
	}
	user.Operator = true
	err = s.store.InTx(ctx, 0, func(ctx context.Context) error {
		link, err := s.store.TakeLink(ctx, Digest(token))
		if err != nil && !fault.Is(err, fault.NotFound) {
			return err
		}
		done, err := s.store.HasUsers(ctx)
		if err != nil {
			return err
		}
		if done || link.Purpose != setupPurpose || s.clock().After(link.ExpiresAt) {
			return fault.New(fault.NotFound, i18n.T(
				"Dieser Link ist abgelaufen oder wurde schon verwendet. Solange es kein Konto gibt, gibt das Portal bei jedem Start einen neuen aus.",
				"This link has expired or was used already. While there is no account, the portal prints a new one at each start."))
		}
		if err := s.store.InsertUser(ctx, &user); err != nil {
			return err
		}
		if _, err := s.createTenant(ctx, user, tenant, user); err != nil {
			return err
		}
		session, err = s.startSession(ctx, user)
		return err
	})
	return session, err
}
