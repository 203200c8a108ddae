package demo

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/sso"
	"meldeportal/web/templates/auth"
)

// Password is that of every demo account.
const Password = "demo-passwort-2026"

// Operator is the demo's operator, who is also a reader in every tenant.
const Operator = "betrieb@demo.example"

// The demo's tenants.
const (
	Waste  = "waste"
	Hauler = "hauler"
	Grants = "grants"
)

// WasteGLN is the GLN of the tenant Waste.
const WasteGLN = "9008390271261"

func tenants() []account.Tenant {
	return []account.Tenant{
		{
			Slug: Waste, Name: "Muster Abfallbehandlung GmbH", Areas: []string{"ebsm", "aval"},
			Settings: field.Of(map[string]string{"ebsm.gln": WasteGLN, "ebsm.postcode": "4860"}),
		},
		{Slug: Hauler, Name: "Beispiel Transporte GmbH", Areas: []string{"aval"}},
		{Slug: Grants, Name: "TDB Test GmbH", Areas: []string{"tdb"}},
	}
}

// Email returns the address of the account that has a role in a tenant.
func Email(tenant string, role account.Role) string { return string(role) + "@" + tenant + ".example" }

func person(tenant string, role account.Role) account.Person {
	return account.Person{Email: Email(tenant, role), Name: "Demo " + account.Roles().Label(string(role)).DE, Password: Password}
}

func (d *Demo) accounts() part {
	return part{resume: d.linkSSO, setUp: func(ctx context.Context) error {
		hash, err := account.NewHasher().Hash(ctx, Password)
		if err != nil {
			return err
		}
		// The accounts share one hash, which spares every start, and every test, a second of hashing.
		add := func(p account.Person, operator bool) (account.User, error) {
			user := account.User{Email: p.Email, Name: p.Name, PasswordHash: hash, Operator: operator}
			return user, d.DB.InsertUser(ctx, &user)
		}
		operator, err := add(account.Person{Email: Operator, Name: "Demo Betrieb"}, true)
		if err != nil {
			return err
		}
		for _, t := range tenants() {
			if err := d.DB.InsertTenant(ctx, &t); err != nil {
				return err
			}
			if err := d.Trail.Record(ctx, account.System(t).Entry("tenant.created", "tenant", t.ID, t.Slug)); err != nil {
				return err
			}
			if err := d.admit(ctx, t, operator, account.Reader); err != nil {
				return err
			}
			for _, role := range []account.Role{account.Admin, account.Clerk, account.Reader} {
				user, err := add(person(t.Slug, role), false)
				if err != nil {
					return err
				}
				if err := d.admit(ctx, t, user, role); err != nil {
					return err
				}
			}
			d.Info.Tenants[t.Slug] = &Login{User: Email(t.Slug, account.Admin), Password: Password}
		}
		return nil
	}}
}

// linkSSO makes the user "clerk" of the sandbox's issuer the clerk of Waste.
func (d *Demo) linkSSO(ctx context.Context) error {
	user, err := d.DB.UserByEmail(ctx, Email(Waste, account.Clerk))
	if err != nil {
		return err
	}
	user.Identity = sso.IdentityID(d.OIDCIssuer, "clerk")
	return d.DB.UpdateUser(ctx, user)
}

func (d *Demo) admit(ctx context.Context, t account.Tenant, u account.User, role account.Role) error {
	return d.DB.SaveMembership(ctx, account.Membership{Tenant: t, User: u, Role: role, Read: account.AllScopes(), Write: account.AllScopes()})
}

func (d *Demo) offerLogins() {
	for _, t := range tenants() {
		for _, role := range []account.Role{account.Clerk, account.Admin} {
			d.Auth.Demo = append(d.Auth.Demo, auth.DemoAccount{
				Email: Email(t.Slug, role), Password: Password, Tenant: t.Name, Role: account.Roles().Label(string(role)),
			})
		}
	}
	d.Auth.Demo = append(d.Auth.Demo, auth.DemoAccount{Email: Operator, Password: Password, Tenant: "Meldeportal", Role: i18n.T("Betrieb", "Operator")})
}

// Actor returns the demo account that has a role in a tenant.
func (d *Demo) Actor(ctx context.Context, tenant string, role account.Role) (account.Actor, error) {
	t, err := d.DB.TenantBySlug(ctx, tenant)
	if err != nil {
		return account.Actor{}, err
	}
	user, err := d.DB.UserByEmail(ctx, Email(tenant, role))
	if err != nil {
		return account.Actor{}, err
	}
	m, err := d.DB.Membership(ctx, t.ID, user.ID)
	return m.Actor(), err
}
