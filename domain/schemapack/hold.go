package schemapack

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/i18n"
)

// Hold is the connection.Service's: in production, nothing goes by the
// reconstruction until an administrator has acknowledged what that risks.
func (s *Service) Hold(ctx context.Context, c connection.Connection) (i18n.Text, error) {
	if c.Environment != connection.Production || !s.Contracts.Has(c.Service) {
		return i18n.Text{}, nil
	}
	standing, err := s.Standing(ctx, c.Tenant, c.Service)
	if err != nil || standing.Official() || standing.Acknowledged() {
		return i18n.Text{}, err
	}
	return i18n.T(
		"Für den Echtbetrieb fehlt das offizielle Schemapaket. Gesendet wird, sobald Ihre Administration es unter „Schemapakete“ hochlädt oder dort das Risiko bestätigt.",
		"The official schema package is missing for production. Sending starts once your administrator uploads it under “Schema packages”, or acknowledges the risk there."), nil
}

// Acknowledge accepts the risk of production under the reconstruction, and lets go what has waited.
func (s *Service) Acknowledge(ctx context.Context, by account.Actor, service string) error {
	if err := s.admit(by, service); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if now, err := s.Standing(ctx, by.Tenant.ID, service); err != nil || now.Official() || now.Acknowledged() {
			return err
		}
		if err := s.Store.SaveSchemaStanding(ctx, by.Tenant.ID, service, Standing{AcknowledgedBy: by.Name, AcknowledgedAt: s.Clock()}); err != nil {
			return err
		}
		if err := s.record(ctx, by, "schema.acknowledged", service, Reconstruction, ""); err != nil {
			return err
		}
		return s.Reports.ConnectionChanged(ctx, by.Tenant.ID, connection.Route{Service: service})
	})
}
