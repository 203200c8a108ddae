package connection

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/rule"
	"meldeportal/domain/vault"
)

// Service manages connections.
type Service struct {
	Store  Store
	Vault  *vault.Vault
	Trail  *audit.Trail
	Clock  civil.Clock
	Log    *slog.Logger
	Policy outbound.Policy
	// SandboxURL is where the operator runs a sandbox, if anywhere.
	SandboxURL string
	// OnChange runs in the transaction that saves, resumes or deletes a connection.
	OnChange func(ctx context.Context, tenant int64, r Route) error
	// OnSwitch runs in the transaction in which a connection is about to get another
	// environment, or its first. For one that is deleted, next is empty.
	OnSwitch func(ctx context.Context, by account.Actor, r Route, next Environment) error
	// Hold, if set, returns why nothing may be sent over a connection for now.
	// Whoever ends a hold calls OnChange.
	Hold func(context.Context, Connection) (i18n.Text, error)

	definitions []Definition
}

// Register adds a service that tenants can connect to.
func (s *Service) Register(d Definition) { s.definitions = append(s.definitions, d) }

// Definitions returns the services of the areas that a tenant uses.
func (s *Service) Definitions(t account.Tenant) []Definition {
	return slices.DeleteFunc(slices.Clone(s.definitions), func(d Definition) bool { return !t.Uses(d.Area) })
}

// Definition returns one service.
func (s *Service) Definition(service string) (Definition, error) {
	for _, d := range s.definitions {
		if d.Service == service {
			return d, nil
		}
	}
	return Definition{}, fault.Missing()
}

// Get returns a connection without its credentials, and the zero Connection if there is none.
func (s *Service) Get(ctx context.Context, tenant int64, r Route) (Connection, error) {
	c, err := s.Store.Connection(ctx, tenant, r)
	if fault.Is(err, fault.NotFound) {
		return Connection{}, nil
	}
	return c, err
}

// All returns a tenant's connections without their credentials.
func (s *Service) All(ctx context.Context, tenant int64) ([]Connection, error) {
	return s.Store.Connections(ctx, tenant)
}

// Open decrypts a connection for a call.
func (s *Service) Open(ctx context.Context, tenant int64, r Route) (Link, error) {
	d, err := s.Definition(r.Service)
	if err != nil {
		return Link{}, err
	}
	c, err := s.Store.Connection(ctx, tenant, r)
	if fault.Is(err, fault.NotFound) {
		err = fault.New(fault.NotFound, i18n.T(
			"Für „%s“ ist keine Verbindung eingerichtet. Ihre Administration kann das unter „Verbindungen“ tun.",
			"No connection is set up for “%s”. Your administrator can do that under “Connections”.").With(d.Title))
	}
	if err != nil {
		return Link{}, err
	}
	secret, err := s.Vault.Unseal(tenant, r.Purpose(), c.Sealed)
	if err != nil {
		return Link{}, err
	}
	link := Link{Connection: c}
	if err := json.Unmarshal(secret, &link.Values); err != nil {
		return Link{}, fmt.Errorf("the credentials for %s are unreadable", r.Service)
	}
	link.Endpoint = s.endpoint(d, link)
	return link, nil
}

// Purpose is what the vault binds the route's credentials to.
func (r Route) Purpose() string { return "connection/" + r.Service + "/" + r.Name }

func (s *Service) endpoint(d Definition, link Link) string {
	switch {
	case link.URL != "":
		return link.URL
	case link.Environment == Sandbox && s.SandboxURL != "":
		return s.SandboxURL + d.SandboxPath
	case link.Environment == Sandbox || d.Endpoint == nil:
		return ""
	}
	return d.Endpoint(link.Environment, link.Values)
}

// Visible returns a connection's values for its form, without the secrets.
func (s *Service) Visible(ctx context.Context, tenant int64, r Route) (field.Values, error) {
	link, err := s.Open(ctx, tenant, r)
	if err != nil {
		return nil, err
	}
	d, _ := s.Definition(r.Service)
	for _, f := range d.Schema().Fields(link.Values) {
		if f.Secret() {
			delete(link.Values, f.Path)
		}
	}
	return link.Values, nil
}

// Save stores credentials, which needs the administrator's explicit consent
// (EBSM Vorgaben 16 and 17). A secret that is left empty stays as it is.
func (s *Service) Save(ctx context.Context, by account.Actor, r Route, v field.Values, consent bool) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	link, err := s.prepare(ctx, by.Tenant.ID, r, v.Clone())
	if err != nil {
		return err
	}
	if !consent {
		return NoConsent()
	}
	secret, err := json.Marshal(link.Values)
	if err != nil {
		return err
	}
	c := link.Connection
	c.Sealed, c.ConsentBy, c.ConsentedAt = s.Vault.Seal(c.Tenant, r.Purpose(), secret), by.Name, s.Clock()
	return s.Store.InTx(ctx, c.Tenant, func(ctx context.Context) error {
		if err := s.switchTo(ctx, by, r, c.Environment); err != nil {
			return err
		}
		if err := s.Store.SaveConnection(ctx, &c); err != nil {
			return err
		}
		return s.changed(ctx, by, "connection.consented", c)
	})
}

// NoConsent is the error for credentials that come without the administrator's consent.
func NoConsent() error {
	return fault.At("consent", i18n.T(
		"Ohne Ihre Einwilligung werden keine Zugangsdaten gespeichert. Bitte setzen Sie das Häkchen.",
		"No credentials are stored without your consent. Please tick the box."))
}

func (s *Service) prepare(ctx context.Context, tenant int64, r Route, v field.Values) (Link, error) {
	d, err := s.Definition(r.Service)
	if err != nil {
		return Link{}, err
	}
	link := Link{Values: v, Connection: Connection{Tenant: tenant, Route: r, Environment: Environment(v.Get("environment")), URL: v.Get("url")}}
	link.Endpoint = s.endpoint(d, link)
	old, err := s.Open(ctx, tenant, r)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return Link{}, err
	}
	// The form comes back with the typed address, which would make a test system pass for the authority, or the reverse.
	if link.URL != "" && link.URL == old.URL && link.Environment != old.Environment && link.Environment != "" {
		return Link{}, fault.At("url", i18n.T(
			"Diese Adresse wurde für „%s“ eingetragen. Leeren Sie sie, oder tragen Sie die für „%s“ ein. Gilt sie für beide, richten Sie die Verbindung neu ein.",
			"This address was entered for “%s”. Empty it, or enter the one for “%s”. If it serves both, set the connection up anew.").
			With(old.Environment.Label(), link.Environment.Label()))
	}
	schema := d.Schema()
	for section, f := range schema.Fields(v) {
		// A stored secret does not follow to another address, where it could be read off.
		if f.Secret() && !v.Has(f.Path) && old.Endpoint == link.Endpoint && f.When.Holds(v) && section.When.Holds(v) {
			v.Set(f.Path, old.Values.Get(f.Path))
		}
	}
	if err := schema.Check(v, rule.Rule{}, rule.Rule{}).Err(); err != nil {
		return Link{}, err
	}
	switch {
	case link.Endpoint == "" && link.Environment == Sandbox:
		return Link{}, fault.At("environment", i18n.T(
			"Für dieses Portal ist keine Sandbox eingerichtet. Der Betreiber startet sie mit „portal sandbox“ und nennt sie mit --sandbox-url.",
			"No sandbox is set up for this portal. The operator starts one with “portal sandbox” and names it with --sandbox-url."))
	case link.Endpoint == "":
		return Link{}, fault.At("url", i18n.T(
			"Für diese Umgebung ist keine Adresse bekannt. Bitte tragen Sie sie ein.",
			"No address is known for this environment. Please enter it."))
	}
	if err := s.Policy.CheckURL("url", link.Endpoint); err != nil || d.Check == nil {
		return link, err
	}
	return link, d.Check(link)
}

// Delete removes a connection and its credentials (EBSM Vorgabe 19).
func (s *Service) Delete(ctx context.Context, by account.Actor, r Route) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		c, err := s.Store.Connection(ctx, by.Tenant.ID, r)
		if err != nil {
			return err
		}
		if err := s.switchTo(ctx, by, r, ""); err != nil {
			return err
		}
		if err := s.Store.DeleteConnection(ctx, by.Tenant.ID, r); err != nil {
			return err
		}
		return s.changed(ctx, by, "connection.deleted", c)
	})
}

// switchTo calls OnSwitch unless the connection is in that environment already.
func (s *Service) switchTo(ctx context.Context, by account.Actor, r Route, next Environment) error {
	old, err := s.Get(ctx, by.Tenant.ID, r)
	if err != nil || old.Environment == next {
		return err
	}
	return s.OnSwitch(ctx, by, r, next)
}

func (s *Service) changed(ctx context.Context, by account.Actor, action string, c Connection) error {
	if err := s.Trail.Record(ctx, by.Entry(action, "connection", c.ID, c.Service+" "+string(c.Environment))); err != nil {
		return err
	}
	return s.OnChange(ctx, c.Tenant, c.Route)
}
