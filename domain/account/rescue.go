package account

import (
	"context"
	"fmt"

	"meldeportal/domain/fault"
)

// What is in this file is for the command line, whose user has the database and the key anyway.

// CommandLine returns the operator at the server's console as an actor.
func CommandLine(t Tenant) Actor {
	by := System(t)
	by.Name = "portal (command line)"
	return by
}

// Users returns all accounts, each with its active memberships.
func (s *Service) Users(ctx context.Context) ([]Visitor, error) {
	users, err := s.Store.Users(ctx)
	if err != nil {
		return nil, err
	}
	accounts := make([]Visitor, len(users))
	for i, u := range users {
		accounts[i].User = u
		if accounts[i].Memberships, err = s.Store.MembershipsOf(ctx, u.ID); err != nil {
			return nil, err
		}
	}
	return accounts, nil
}

// UserByEmail returns an account, or an error that names the address.
func (s *Service) UserByEmail(ctx context.Context, email string) (User, error) {
	user, err := s.Store.UserByEmail(ctx, normalEmail(email))
	if fault.Is(err, fault.NotFound) {
		err = fmt.Errorf("there is no account for %q", email)
	}
	return user, err
}

// Rescue ends a user's logins and waiting times, and returns a link for a new
// password. With factors, it also removes the second factor and the single sign-on.
func (s *Service) Rescue(ctx context.Context, user User, factors bool) (h Handover, err error) {
	err = s.changeUser(ctx, CommandLine(Tenant{}), user.ID, "user.rescued", func(ctx context.Context, u *User) error {
		if err := s.setPassword(ctx, u, u.PasswordHash, ""); err != nil {
			return err
		}
		if err := s.forgive(ctx, codeKey(u.ID)); err != nil {
			return err
		}
		if h, err = s.issue(ctx, Link{Purpose: resetPurpose, Email: u.Email}, handedValidity); err != nil || !factors {
			return err
		}
		u.Identity = ""
		return s.dropTOTP(ctx, u)
	})
	return h, err
}

// SetOperator gives or takes the right to run the installation.
func (s *Service) SetOperator(ctx context.Context, user User, operator bool) error {
	action := map[bool]string{true: "operator.granted", false: "operator.revoked"}[operator]
	return s.changeUser(ctx, CommandLine(Tenant{}), user.ID, action, func(_ context.Context, u *User) error {
		u.Operator = operator
		return nil
	})
}

// Grant gives a user a role in a tenant, also where they were disabled.
func (s *Service) Grant(ctx context.Context, t Tenant, user User, role Role) error {
	err := s.ChangeMember(ctx, CommandLine(t), user.ID, func(m *Membership) { m.Role, m.Disabled = role, false })
	if !fault.Is(err, fault.NotFound) {
		return err
	}
	return s.Store.InTx(ctx, t.ID, func(ctx context.Context) error {
		return s.saveMembership(ctx, CommandLine(t), "member.added", Membership{Tenant: t, User: user, Role: role, Read: AllScopes(), Write: AllScopes()})
	})
}
