package account

import (
	"context"
	"fmt"
	"net/mail"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Person is what it takes to create a user.
type Person struct{ Email, Name, Password string }

func (s *Service) newUser(ctx context.Context, p Person) (User, error) {
	email := normalEmail(p.Email)
	if address, err := mail.ParseAddress(email); err != nil || address.Address != email {
		return User{}, fault.At("email", i18n.T(
			"Das ist keine E-Mail-Adresse. Schreiben Sie zum Beispiel name@example.org.",
			"This is not an e-mail address. Write name@example.org, for example."))
	}
	hash, err := s.hasher.Hash(ctx, p.Password)
	return User{Email: email, Name: p.Name, PasswordHash: hash}, err
}

// findOrInsert leaves an existing account as it is: whoever adds it to a
// tenant must not get to set its password.
func (s *Service) findOrInsert(ctx context.Context, u *User) error {
	existing, err := s.store.UserByEmail(ctx, u.Email)
	if fault.Is(err, fault.NotFound) {
		return s.store.InsertUser(ctx, u)
	}
	*u = existing
	return err
}

// AddMember gives a person a role in the actor's tenant, creating the account if need be.
func (s *Service) AddMember(ctx context.Context, by Actor, p Person, role Role) (Membership, error) {
	if err := by.Require(Admin); err != nil {
		return Membership{}, err
	}
	user, err := s.newUser(ctx, p)
	if err != nil {
		return Membership{}, err
	}
	m := Membership{Tenant: by.Tenant, User: user, Role: role, Read: AllScopes(), Write: AllScopes()}
	err = s.store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if err := s.findOrInsert(ctx, &m.User); err != nil {
			return err
		}
		if _, err := s.store.Membership(ctx, by.Tenant.ID, m.User.ID); err == nil {
			return fault.At("email", i18n.T("Diese Person gehört schon zu Ihrer Organisation.",
				"This person already belongs to your organisation."))
		}
		return s.saveMembership(ctx, by, "member.added", m)
	})
	return m, err
}

// ChangeMember applies a change to a member's role, scopes or Disabled.
func (s *Service) ChangeMember(ctx context.Context, by Actor, user int64, change func(*Membership)) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	return s.store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		m, err := s.store.Membership(ctx, by.Tenant.ID, user)
		if err != nil {
			return err
		}
		change(&m)
		if err := s.saveMembership(ctx, by, "member.changed", m); err != nil {
			return err
		}
		members, err := s.store.Members(ctx, by.Tenant.ID)
		if err == nil && !slices.ContainsFunc(members, func(m Membership) bool { return m.Role == Admin && !m.Disabled }) {
			return fault.At("role", i18n.T(
				"Mindestens eine Person muss die Administration behalten. Ernennen Sie zuerst eine weitere.",
				"At least one person must remain an administrator. Appoint another first."))
		}
		return err
	})
}

func (s *Service) saveMembership(ctx context.Context, by Actor, action string, m Membership) error {
	if !m.Role.Includes(Reader) {
		return fault.At("role", i18n.T("Bitte wählen Sie eine Rolle.", "Please choose a role."))
	}
	if err := s.store.SaveMembership(ctx, m); err != nil {
		return err
	}
	detail := fmt.Sprintf("role=%s read=%v write=%v disabled=%t", m.Role, m.Read, m.Write, m.Disabled)
	return s.trail.Record(ctx, by.Entry(action, "user", m.User.ID, detail))
}

// Members returns all users of a tenant, by name.
func (s *Service) Members(ctx context.Context, tenant int64) ([]Membership, error) {
	return s.store.Members(ctx, tenant)
}

// Member returns one user of a tenant.
func (s *Service) Member(ctx context.Context, tenant, user int64) (Membership, error) {
	return s.store.Membership(ctx, tenant, user)
}
