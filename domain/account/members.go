package account

import (
	"context"
	"fmt"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// ChangeMember applies a change to a member's role, scopes or Disabled.
func (s *Service) ChangeMember(ctx context.Context, by Actor, user int64, change func(*Membership)) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		m, err := s.Store.Membership(ctx, by.Tenant.ID, user)
		if err != nil {
			return err
		}
		change(&m)
		if err := s.saveMembership(ctx, by, "member.changed", m); err != nil {
			return err
		}
		// Logins that lead nowhere any more must not come back to life with the membership.
		if left, err := s.Store.MembershipsOf(ctx, user); err != nil {
			return err
		} else if len(left) == 0 && !m.User.Operator {
			if err := s.Store.DeleteSessions(ctx, user, ""); err != nil {
				return err
			}
		}
		members, err := s.Store.Members(ctx, by.Tenant.ID)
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
		return noRole()
	}
	if err := s.Store.SaveMembership(ctx, m); err != nil {
		return err
	}
	detail := fmt.Sprintf("%s role=%s read=%v write=%v disabled=%t", m.User.Email, m.Role, m.Read, m.Write, m.Disabled)
	return s.Trail.Record(ctx, by.Entry(action, "user", m.User.ID, detail))
}

// Members returns all users of a tenant, by name.
func (s *Service) Members(ctx context.Context, tenant int64) ([]Membership, error) {
	return s.Store.Members(ctx, tenant)
}

// Member returns one user of a tenant.
func (s *Service) Member(ctx context.Context, tenant, user int64) (Membership, error) {
	return s.Store.Membership(ctx, tenant, user)
}

// WantDailyMail sets the language of the visitor's daily mail for each of their tenants; one that is left out sends none.
func (s *Service) WantDailyMail(ctx context.Context, v Visitor, wishes map[int64]i18n.Lang) error {
	for _, m := range v.Memberships {
		if err := s.Store.InTx(ctx, m.Tenant.ID, func(ctx context.Context) error {
			m, err := s.Store.Membership(ctx, m.Tenant.ID, v.User.ID)
			if err != nil {
				return err
			}
			m.DailyMail = wishes[m.Tenant.ID]
			return s.Store.SaveMembership(ctx, m)
		}); err != nil {
			return err
		}
	}
	return nil
}

func noRole() error {
	return fault.At("role", i18n.T("Bitte wählen Sie eine Rolle.", "Please choose a role."))
}
