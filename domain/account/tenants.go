package account

import (
	"context"
	"fmt"
	"regexp"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

var slugPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{1,39}$`)

// CreateTenant lets an operator add a tenant and invite its first administrator.
func (s *Service) CreateTenant(ctx context.Context, operator User, t Tenant, admin Person) (h Handover, err error) {
	if !operator.Operator {
		return h, fault.Denied()
	}
	var by Actor
	if err := s.Store.InTx(ctx, 0, func(ctx context.Context) error {
		if by, err = s.createTenant(ctx, operator, t); err != nil {
			return err
		}
		h, err = s.invite(ctx, by, admin, Admin)
		return err
	}); err != nil {
		return h, err
	}
	return s.mailInvitation(ctx, by, admin, h), nil
}

// createTenant returns the operator as the one who sets the new tenant up.
func (s *Service) createTenant(ctx context.Context, operator User, t Tenant) (Actor, error) {
	if !slugPattern.MatchString(t.Slug) {
		return Actor{}, fault.At("slug", i18n.T(
			"Das Kürzel besteht aus 2 bis 40 Kleinbuchstaben, Ziffern und Bindestrichen.",
			"The short name has 2 to 40 lower-case letters, digits and hyphens."))
	}
	if _, err := s.Store.TenantBySlug(ctx, t.Slug); err == nil {
		return Actor{}, fault.At("slug", i18n.T("Dieses Kürzel ist vergeben. Bitte wählen Sie ein anderes.",
			"This short name is taken. Please choose another."))
	}
	if err := s.Store.InsertTenant(ctx, &t); err != nil {
		return Actor{}, err
	}
	by := Actor{Tenant: t, UserID: operator.ID, Name: operator.Name, Role: Admin}
	return by, s.Trail.Record(ctx, by.Entry("tenant.created", "tenant", t.ID, t.Slug))
}

// UpdateTenant changes the name, areas and settings of the actor's tenant.
func (s *Service) UpdateTenant(ctx context.Context, by Actor, t Tenant) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	t.ID = by.Tenant.ID
	return s.Store.InTx(ctx, t.ID, func(ctx context.Context) error {
		if err := s.Store.UpdateTenant(ctx, t); err != nil {
			return err
		}
		detail := fmt.Sprintf("areas=%v four-eyes=%t require-totp=%t", t.Areas, t.FourEyes, t.RequireTOTP)
		return s.Trail.Record(ctx, by.Entry("tenant.changed", "tenant", t.ID, detail))
	})
}

// Tenant returns a tenant by its id.
func (s *Service) Tenant(ctx context.Context, id int64) (Tenant, error) {
	return s.Store.Tenant(ctx, id)
}

// TenantBySlug returns a tenant by its name in URLs.
func (s *Service) TenantBySlug(ctx context.Context, slug string) (Tenant, error) {
	return s.Store.TenantBySlug(ctx, slug)
}

// Tenants returns all tenants, for the operator and for scheduled work.
func (s *Service) Tenants(ctx context.Context) ([]Tenant, error) { return s.Store.Tenants(ctx) }
