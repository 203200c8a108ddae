package codelist

import (
	"context"
	"time"

	"meldeportal/domain/connection"
	"meldeportal/domain/i18n"
)

// Copy is all that is known about a tenant's copy of a list, but its content.
type Copy struct {
	Name string `json:"name"`
	// Stamp changes with the content or the binding.
	Stamp string `json:"-"`
	// Rows is 0 while nothing is loaded; the starter list, if there is one, is then in use.
	Rows     int     `json:"rows,omitempty"`
	Title    string  `json:"title,omitempty"`
	Number   string  `json:"number,omitempty"`
	Version  string  `json:"version,omitempty"`
	Relation bool    `json:"relation,omitempty"`
	Binding  Binding `json:"binding,omitempty"`

	// From is the environment that the copy was fetched from, and empty for an upload.
	From     connection.Environment `json:"from,omitempty"`
	LoadedAt time.Time              `json:"loaded_at,omitzero"`
	// ConfirmedAt is when the EDM last had nothing newer.
	ConfirmedAt time.Time `json:"confirmed_at,omitzero"`
	// Held is the edition that was fetched, and Wanted one that is yet to be.
	Held   Edition `json:"held,omitzero"`
	Wanted Edition `json:"wanted,omitzero"`
	// AskedAt is when the list was last asked for, and Refusals how often Wanted was put off.
	AskedAt  time.Time `json:"asked_at,omitzero"`
	Refusals int       `json:"refusals,omitempty"`
	// GermanOnly is set once the EDM has said that it has no translation.
	GermanOnly bool `json:"german_only,omitempty"`
	Trouble
}

// Edition is one state of a list at one service.
type Edition struct {
	Environment connection.Environment `json:"environment"`
	Number      string                 `json:"number"`
	Language    string                 `json:"language"`
	// Changed is the date of the last change, as the service wrote it.
	Changed string `json:"changed"`
}

// Trouble is why the last update failed: in plain words, and in the service's own for IT staff.
type Trouble struct {
	Problem   i18n.Text `json:"problem,omitzero"`
	Technical string    `json:"technical,omitempty"`
}

// Label returns the list's name for people.
func (c Copy) Label() i18n.Text {
	if d, ok := Define(c.Name); ok {
		return d.Title
	}
	return i18n.Same(c.Title)
}

// CurrentAt returns the last time at which the copy is known to have been up to date.
func (c Copy) CurrentAt() time.Time {
	if c.ConfirmedAt.After(c.LoadedAt) {
		return c.ConfirmedAt
	}
	return c.LoadedAt
}

// Pending reports whether a newer edition is about to be fetched.
func (c Copy) Pending() bool { return c.Wanted != Edition{} }

// Store keeps copies and the state of their checks. What was never saved is returned empty.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	// SaveCodelist replaces a copy, and unless t is nil, its content.
	SaveCodelist(ctx context.Context, tenant int64, c Copy, t *Table) error
	Codelists(ctx context.Context, tenant int64) ([]Copy, error)
	Codelist(ctx context.Context, tenant int64, name string) (Copy, error)
	CodelistWithTable(ctx context.Context, tenant int64, name string) (Copy, *Table, error)

	SaveCodelistChecks(ctx context.Context, tenant int64, c Checks) error
	CodelistChecks(ctx context.Context, tenant int64) (Checks, error)
	// TenantsConnectedTo returns the tenants whose connection to a service is not paused.
	TenantsConnectedTo(ctx context.Context, service string) ([]int64, error)
}
