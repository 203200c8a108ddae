package repo

import (
	"cmp"
	"context"

	"meldeportal/domain/connection"
	"meldeportal/domain/vault"
)

// Sealed values are in two tables: secrets for the installation and its users, connections for tenants.

func (db *DB) Secrets(ctx context.Context) ([]vault.Secret, error) {
	secrets, err := all(ctx, db, func(s *vault.Secret) []any { return []any{&s.Purpose, &s.KeyID, &s.Data} },
		`SELECT purpose, key_id, sealed FROM secrets ORDER BY purpose`)
	if err != nil {
		return nil, err
	}
	connections, err := db.AllConnections(ctx)
	for _, c := range connections {
		secrets = append(secrets, vault.Secret{Tenant: c.Tenant, Purpose: c.Purpose(), Sealed: c.Sealed})
	}
	return secrets, err
}

// AllConnections returns the connections of all tenants.
func (db *DB) AllConnections(ctx context.Context) ([]connection.Connection, error) {
	return all(ctx, db, connectionRow, selectConnections+`ORDER BY tenant_id, service, name`)
}

func (db *DB) Secret(ctx context.Context, purpose string) (vault.Sealed, error) {
	return one(ctx, db, func(s *vault.Sealed) []any { return []any{&s.KeyID, &s.Data} },
		`SELECT key_id, sealed FROM secrets WHERE purpose = ?`, purpose)
}

func (db *DB) SaveSecret(ctx context.Context, purpose string, s vault.Sealed) error {
	return db.exec(ctx, `INSERT INTO secrets (purpose, key_id, sealed) VALUES (?, ?, ?)
		ON CONFLICT (purpose) DO UPDATE SET key_id = excluded.key_id, sealed = excluded.sealed`, purpose, s.KeyID, s.Data)
}

func (db *DB) DeleteSecret(ctx context.Context, purpose string) error {
	return db.exec(ctx, `DELETE FROM secrets WHERE purpose = ?`, purpose)
}

func (db *DB) Reseal(ctx context.Context, old vault.Secret, s vault.Sealed) error {
	if old.Tenant == 0 {
		return db.exec(ctx, `UPDATE secrets SET key_id = ?, sealed = ? WHERE purpose = ? AND sealed = ?`, s.KeyID, s.Data, old.Purpose, old.Data)
	}
	return db.exec(ctx, `UPDATE connections SET key_id = ?, sealed = ? WHERE tenant_id = ? AND sealed = ?`, s.KeyID, s.Data, old.Tenant, old.Data)
}

// DropSecrets deletes all that a lost key had sealed. Recovery codes stay, and so the second factors still hold.
func (db *DB) DropSecrets(ctx context.Context) error {
	return cmp.Or(db.exec(ctx, `DELETE FROM secrets`), db.exec(ctx, `DELETE FROM connections`))
}
