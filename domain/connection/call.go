package connection

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
)

// Ready opens a connection that may be called now, or says why it may not. A
// connection that is paused or held is returned together with that fault.
func (s *Service) Ready(ctx context.Context, tenant int64, r Route) (Link, error) {
	link, err := s.Open(ctx, tenant, r)
	switch {
	case fault.Is(err, fault.NotFound):
		return link, fault.New(fault.Conflict, fault.From(err).Message)
	case err != nil:
		return link, err
	case link.Paused:
		return link, Refused()
	}
	held, err := s.Held(ctx, link.Connection)
	if !held.IsZero() {
		return link, fault.New(fault.Conflict, held)
	}
	return link, err
}

// Heard passes a call's error on, and pauses the connection if it is a refused login.
func (s *Service) Heard(ctx context.Context, link Link, err error) error {
	if fault.Is(err, fault.Unauthenticated) {
		return cmp.Or(s.Pause(ctx, link.Connection), err)
	}
	return err
}

// Try tests a connection. Success resumes a paused one, and a refused login pauses it.
func (s *Service) Try(ctx context.Context, by account.Actor, r Route) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	link, err := s.Open(ctx, by.Tenant.ID, r)
	if err != nil {
		return err
	}
	d, _ := s.Definition(r.Service)
	switch err = d.Try(ctx, link); {
	case err == nil:
		return s.setPaused(ctx, by, link.Connection, false)
	case fault.Is(err, fault.Unauthenticated):
		return cmp.Or(s.setPaused(ctx, by, link.Connection, true), err)
	case fault.Is(err, fault.Internal):
		err = Unreachable(err)
	}
	if fault.Is(err, fault.Unavailable) {
		s.Log.WarnContext(ctx, "connection test failed", "tenant", link.Tenant, "service", r.Service, "error", err)
	}
	return err
}

// Pause stops all sending over a connection whose login was refused.
func (s *Service) Pause(ctx context.Context, c Connection) error {
	return s.setPaused(ctx, account.System(account.Tenant{ID: c.Tenant}), c, true)
}

func (s *Service) setPaused(ctx context.Context, by account.Actor, c Connection, paused bool) error {
	return s.Store.InTx(ctx, c.Tenant, func(ctx context.Context) error {
		if changed, err := s.Store.SetPaused(ctx, c, paused); err != nil || !changed {
			return err
		}
		if paused {
			return s.Trail.Record(ctx, by.Entry("connection.paused", "connection", c.ID, c.Service))
		}
		return s.changed(ctx, by, "connection.resumed", c)
	})
}

// Held returns why nothing may be sent over a connection for now, if anything.
func (s *Service) Held(ctx context.Context, c Connection) (i18n.Text, error) {
	if s.Hold == nil || c.ID == 0 {
		return i18n.Text{}, nil
	}
	return s.Hold(ctx, c)
}

// Refused is the error for a login that a service did not accept.
func Refused() error {
	return fault.New(fault.Unauthenticated, i18n.T(
		"Die Anmeldung beim Dienst wurde abgelehnt. Bitte aktualisieren Sie die Zugangsdaten.",
		"The service refused the login. Please update the credentials."))
}

// Unreachable explains a call that got no usable answer. The cause stays in the error, for the log.
func Unreachable(cause error) error {
	why := i18n.T("Der Dienst ist nicht erreichbar oder antwortet nicht wie erwartet.", "The service cannot be reached, or does not answer as expected.")
	if errors.Is(cause, outbound.ErrBlocked) {
		why = i18n.T("Der Betreiber dieses Portals erlaubt keine Aufrufe dieser Adresse.", "This portal's operator does not allow calls to this address.")
	}
	return fmt.Errorf("%w (%w)", fault.New(fault.Unavailable, why), cause)
}
