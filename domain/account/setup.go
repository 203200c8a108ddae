package account

import (
	"context"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

const setupValidity = 24 * time.Hour

// SetupLink returns the link for creating the first user, or "" if there is a user already.
func (s *Service) SetupLink(ctx context.Context) (string, error) {
	if done, err := s.Store.HasUsers(ctx); done || err != nil {
		return "", err
	}
	h, err := s.issue(ctx, Link{Purpose: setupPurpose}, setupValidity)
	return h.URL, err
}

// checkSetup fails unless a token is that of a link from SetupLink that still works.
func (s *Service) checkSetup(ctx context.Context, token string) error {
	done, err := s.Store.HasUsers(ctx)
	if err != nil {
		return err
	}
	if _, err = s.link(ctx, setupPurpose, token); done || fault.Is(err, fault.NotFound) {
		return fault.New(fault.NotFound, i18n.T(
			"Dieser Link ist abgelaufen oder wurde schon verwendet. Solange es kein Konto gibt, gibt das Portal bei jedem Start einen neuen aus.",
			"This link has expired or was used already. While there is no account, the portal prints a new one at each start."))
	}
	return err
}

// Setup creates the operator and the first tenant, and logs the operator in.
func (s *Service) Setup(ctx context.Context, token string, p Person, t Tenant, c Client) (session string, err error) {
	if err := s.checkSetup(ctx, token); err != nil {
		return "", err
	}
	user := User{Email: normalEmail(p.Email), Name: p.Name, Operator: true}
	if err := checkEmail(user.Email); err != nil {
		return "", err
	}
	if user.PasswordHash, err = s.Hasher.Hash(ctx, p.Password); err != nil {
		return "", err
	}
	err = s.Store.InTx(ctx, 0, func(ctx context.Context) error {
		if err := s.checkSetup(ctx, token); err != nil {
			return err
		}
		if err := s.Store.InsertUser(ctx, &user); err != nil {
			return err
		}
		by, err := s.createTenant(ctx, user, t)
		if err != nil {
			return err
		}
		if err := s.saveMembership(ctx, by, "member.added", Membership{Tenant: by.Tenant, User: user, Role: Admin, Read: AllScopes(), Write: AllScopes()}); err != nil {
			return err
		}
		session, err = s.startSession(ctx, Session{UserID: user.ID, Client: c, ConfirmedAt: s.Clock()})
		return err
	})
	return session, err
}
