// Package connection keeps a tenant's access to outside services: where each
// is, and the encrypted credentials for it.
package connection

import (
	"context"
	"time"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/vault"
)

// Environment says which instance of a service a connection reaches.
type Environment string

// The environments. Only Production has legal effect.
const (
	Sandbox    Environment = "sandbox"
	Test       Environment = "test"
	Production Environment = "production"
)

// Environments returns the environments with their labels.
func Environments() field.Enum {
	return field.Enum{
		{Value: string(Sandbox), Label: i18n.T("Sandbox (Übung)", "Sandbox (practice)")},
		{Value: string(Test), Label: i18n.T("Testsystem", "Test system")},
		{Value: string(Production), Label: i18n.T("Echtbetrieb", "Production")},
	}
}

// Label returns the environment's name for people.
func (e Environment) Label() i18n.Text { return Environments().Label(string(e)) }

// Route names one connection of a tenant. Name is empty unless a service has
// several, as AvaL has one for each partner.
type Route struct{ Service, Name string }

// Connection is what may be shown of a connection.
type Connection struct {
	ID     int64
	Tenant int64
	Route
	Environment Environment
	// URL is the address that an administrator entered; empty means the environment's usual one.
	URL string
	// Version rises with each change, so that a verdict on old credentials does not pause new ones.
	Version int
	// Paused is set after a refused login. Nothing is sent until the
	// credentials are updated, so that the account is not locked.
	Paused      bool
	ConsentBy   string
	ConsentedAt time.Time
	Sealed      vault.Sealed
}

// Link is an opened connection, ready for a call. It must not be stored or logged.
type Link struct {
	Connection
	// Endpoint is where calls go.
	Endpoint string
	// Values are the fields of the service's Definition, secrets included.
	Values field.Values
}

// Definition describes a service that tenants can connect to.
type Definition struct {
	Service string
	// Area is the area of the portal that needs the service.
	Area  string
	Title i18n.Text
	// Many is set if the area's own pages manage several connections to the service.
	Many bool
	// Sections are the credentials and settings. All of them are stored encrypted.
	Sections []field.Section
	// SandboxPath is the service's path within the sandbox.
	SandboxPath string
	// SandboxHint says which credentials the sandbox takes.
	SandboxHint i18n.Text
	// Endpoint returns an environment's official address, or "" if none is known.
	Endpoint func(Environment, field.Values) string
	// Check, if set, refuses values that cannot work, with a fault at their field.
	Check func(Link) error
	// Try makes a call that changes nothing. A refused login is a fault.Unauthenticated.
	Try func(context.Context, Link) error
}

// Schema returns the fields of the form that sets up a connection.
func (d Definition) Schema() *field.Schema {
	target := field.Section{Title: i18n.T("Ziel", "Target"), Fields: []field.Field{
		{
			Path: "environment", Label: i18n.T("Umgebung", "Environment"), Type: Environments(), Required: true, Wide: true,
			Hint: i18n.T("Rechtliche Wirkung hat nur der Echtbetrieb. %s", "Only production has legal effect. %s").With(d.SandboxHint),
		},
		{
			Path: "url", Label: i18n.T("Adresse des Dienstes", "Address of the service"), Type: field.Text{Max: 500}, Wide: true,
			Hint: i18n.T("Leer lassen für die übliche Adresse.", "Leave empty for the usual address."),
		},
	}}
	return field.NewSchema(append([]field.Section{target}, d.Sections...)...)
}

// Store keeps connections. What is not there is a fault.NotFound.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	// SaveConnection inserts or replaces the connection of its route, and raises Version.
	SaveConnection(ctx context.Context, c *Connection) error
	Connection(ctx context.Context, tenant int64, r Route) (Connection, error)
	Connections(ctx context.Context, tenant int64) ([]Connection, error)
	DeleteConnection(ctx context.Context, tenant int64, r Route) error
	// SetPaused reports whether the connection still had that version and changed.
	SetPaused(ctx context.Context, c Connection, paused bool) (bool, error)
}
