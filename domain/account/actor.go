// Package account has tenants, their users and roles, and logins.
package account

import (
	"context"
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Tenant is an organisation that reports through the portal.
type Tenant struct {
	ID int64
	// Slug names the tenant in URLs and never changes.
	Slug string
	Name string
	// Areas are the interfaces that the tenant uses.
	Areas []string
	// FourEyes makes every report wait for a second person's release.
	FourEyes bool
	// RequireTOTP keeps members out until they have set up a second factor.
	RequireTOTP bool
	// Settings are fields that the areas define, such as the tenant's own GLN.
	Settings field.Values
}

// Uses reports whether the tenant has switched an area on.
func (t Tenant) Uses(area string) bool { return slices.Contains(t.Areas, area) }

// Role is what a user may do in one tenant. Each role includes those before it.
type Role string

// The roles.
const (
	Reader Role = "reader"
	Clerk  Role = "clerk"
	Admin  Role = "admin"
)

// Roles returns the roles from lowest to highest.
func Roles() field.Enum {
	return field.Enum{
		{Value: string(Reader), Label: i18n.T("Lesen", "Reader")},
		{Value: string(Clerk), Label: i18n.T("Sachbearbeitung", "Clerk")},
		{Value: string(Admin), Label: i18n.T("Administration", "Administrator")},
	}
}

// Includes reports whether r is other or a higher role.
func (r Role) Includes(other Role) bool {
	order := []Role{Reader, Clerk, Admin}
	return slices.Contains(order, other) && slices.Index(order, r) >= slices.Index(order, other)
}

// Scopes limit a user to some of a tenant's records. Each is a record's
// scope, such as a granting body's OKZ, or the start of one followed by *.
type Scopes []string

// AllScopes sets no limit.
func AllScopes() Scopes { return Scopes{"*"} }

// Cover reports whether a record's scope is among them. A record without a scope is open to all.
func (s Scopes) Cover(scope string) bool {
	return scope == "" || slices.ContainsFunc(s, func(pattern string) bool {
		prefix, wild := strings.CutSuffix(pattern, "*")
		return scope == pattern || wild && strings.HasPrefix(scope, prefix)
	})
}

// Membership is a user's place in one tenant.
type Membership struct {
	Tenant      Tenant
	User        User
	Role        Role
	Read, Write Scopes
	Disabled    bool
	// DailyMail is the language in which the member wants the daily mail, or "" for none.
	DailyMail i18n.Lang
}

// Actor returns the member as the one who acts.
func (m Membership) Actor() Actor {
	return Actor{
		Tenant: m.Tenant, UserID: m.User.ID, Name: m.User.Name, Role: m.Role,
		Read: slices.Concat(m.Read, m.Write), Write: m.Write,
	}
}

// ActorAs returns the member under another name and with at most a role, for what acts on their behalf.
func (m Membership) ActorAs(name string, most Role) Actor {
	a := m.Actor()
	if a.Name = name; m.Role.Includes(most) {
		a.Role = most
	}
	return a
}

// Actor is who does something, in which tenant and with which rights.
type Actor struct {
	Tenant Tenant
	// UserID is 0 for the portal itself and for a partner's system.
	UserID      int64
	Name        string
	Role        Role
	Read, Write Scopes
}

// System returns the portal itself as an actor, for what jobs do.
func System(t Tenant) Actor {
	return Actor{Tenant: t, Name: "Meldeportal", Role: Admin, Read: AllScopes(), Write: AllScopes()}
}

// Require fails unless the actor has the role.
func (a Actor) Require(role Role) error {
	if !a.Role.Includes(role) {
		return fault.Denied()
	}
	return nil
}

// MayWrite reports whether the actor may change records of a scope.
func (a Actor) MayWrite(scope string) bool { return a.Role.Includes(Clerk) && a.Write.Cover(scope) }

type actorKey struct{}

// NewContext returns a context that carries the actor of a request.
func NewContext(ctx context.Context, a Actor) context.Context {
	return context.WithValue(ctx, actorKey{}, a)
}

// From returns the actor of a request, for pickers that offer only what that user may use.
func From(ctx context.Context) (Actor, bool) {
	a, ok := ctx.Value(actorKey{}).(Actor)
	return a, ok
}
