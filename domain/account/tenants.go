package account

import (
	"context"
	"regexp"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

var slugPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{1,39}$`)

// CreateTenant lets an operator add a tenant with its first administrator.
func (s *Service) CreateTenant(ctx context.Context, operator User, t Tenant, admin Person) (Tenant, error) {
	if !operator.Operator {
		return Tenant{}, fault.Denied()
	}
	user, err := s.newUser(ctx, admin)
	if err != nil {
		return Tenant{}, err
	}
	err = s.store.InTx(ctx, 0, func(ctx context.Context) error {
		if err := s.findOrInsert(ctx, &user); err != nil {
			return err
		}
		t, err = s.createTenant(ctx, operator, t, user)
		return err
	})
	return t, err
}

func (s *Service) createTenant(ctx context.Context, operator User, t Tenant, admin User) (Tenant, error) {
	if !slugPattern.MatchString(t.Slug) {
		return t, fault.At("slug", i18n.T(
			"Das Kürzel besteht aus 2 bis 40 Kleinbuchstaben, Ziffern und Bindestrichen.",
			"The short name has 2 to 40 lower-case letters, digits and hyphens."))
	}
	if _, err := s.store.TenantBySlug(ctx, t.Slug); err == nil {
		return t, fault.At("slug", i18n.T("Dieses Kürzel ist vergeben. Bitte wählen Sie ein anderes.",
			"This short name is taken. Please choose another."))
	}
	if err := s.store.InsertTenant(ctx, &t); err != nil {
		return t, err
	}
	if err := s.store.SaveMembership(ctx, Membership{Tenant: t, User: admin, Role: Admin, Read: AllScopes(), Write: AllScopes()}); err != nil {
		return t, err
	}
	by := Actor{Tenant: t, UserID: operator.ID, Name: operator.Name}
	return t, s.trail.Record(ctx, by.Entry("tenant.created", "tenant", t.ID, t.Slug))
}

// UpdateTenant changes the name, areas and settings of the actor's tenant.
func (s *Service) UpdateTenant(ctx context.Context, by Actor, t Tenant) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	t.ID = by.Tenant.ID
	return s.store.InTx(ctx, t.ID, func(ctx context.Context) error {
		if err := s.store.UpdateTenant(ctx, t); err != nil {
			return err
		}
		return s.trail.Record(ctx, by.Entry("tenant.changed", "tenant", t.ID, ""))
	})
}

// Tenant returns a tenant by its id.
func (s *Service) Tenant(ctx context.Context, id int64) (Tenant, error) {
	return s.store.Tenant(ctx, id)
}

// TenantBySlug returns a tenant by its name in URLs.
func (s *Service) TenantBySlug(ctx context.Context, slug string) (Tenant, error) {
	return s.store.TenantBySlug(ctx, slug)
}

// Tenants returns all tenants, for the operator and for scheduled work.
func (s *Service) Tenants(ctx context.Context) ([]Tenant, error) { return s.store.Tenants(ctx) }
