package repo

import (
	"context"

	"meldeportal/domain/connection"
)

const selectConnections = `SELECT id, tenant_id, service, name, environment, url, version, paused, consent_by, consented_at, key_id, sealed
	FROM connections `

func connectionRow(c *connection.Connection) []any {
	return []any{
		&c.ID, &c.Tenant, &c.Service, &c.Name, &c.Environment, &c.URL, &c.Version, &c.Paused,
		&c.ConsentBy, millis{&c.ConsentedAt}, &c.Sealed.KeyID, &c.Sealed.Data,
	}
}

func (db *DB) SaveConnection(ctx context.Context, c *connection.Connection) error {
	err := db.exec(ctx, `
		INSERT INTO connections (tenant_id, service, name, environment, url, version, paused, consent_by, consented_at, key_id, sealed)
		VALUES (?, ?, ?, ?, ?, 1, FALSE, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, service, name) DO UPDATE SET environment = excluded.environment, url = excluded.url,
			version = connections.version + 1, paused = FALSE, consent_by = excluded.consent_by,
			consented_at = excluded.consented_at, key_id = excluded.key_id, sealed = excluded.sealed`,
		c.Tenant, c.Service, c.Name, c.Environment, c.URL, c.ConsentBy, millis{&c.ConsentedAt}, c.Sealed.KeyID, c.Sealed.Data)
	if err == nil {
		*c, err = db.Connection(ctx, c.Tenant, c.Route)
	}
	return err
}

func (db *DB) Connection(ctx context.Context, tenant int64, r connection.Route) (connection.Connection, error) {
	return one(ctx, db, connectionRow, selectConnections+`WHERE tenant_id = ? AND service = ? AND name = ?`, tenant, r.Service, r.Name)
}

func (db *DB) Connections(ctx context.Context, tenant int64) ([]connection.Connection, error) {
	return all(ctx, db, connectionRow, selectConnections+`WHERE tenant_id = ? ORDER BY service, name`, tenant)
}

func (db *DB) DeleteConnection(ctx context.Context, tenant int64, r connection.Route) error {
	return db.exec(ctx, `DELETE FROM connections WHERE tenant_id = ? AND service = ? AND name = ?`, tenant, r.Service, r.Name)
}

func (db *DB) SetPaused(ctx context.Context, c connection.Connection, paused bool) (bool, error) {
	n, err := db.affect(ctx, `UPDATE connections SET paused = ? WHERE tenant_id = ? AND id = ? AND version = ? AND paused <> ?`,
		paused, c.Tenant, c.ID, c.Version, paused)
	return n > 0, err
}
