package repo

import (
	"context"

	"meldeportal/domain/schemapack"
	"meldeportal/domain/soap"
)

const packageColumns = `tenant_id, service, version, name, digest, uploaded_by, uploaded_at, revision, choices`

func packageRow(p *schemapack.Package) []any {
	return []any{&p.Tenant, &p.Service, &p.Version, &p.Name, &p.Digest, &p.UploadedBy, millis{&p.UploadedAt}, &p.Revision, asJSON{&p.Choices}}
}

func (db *DB) InsertPackage(ctx context.Context, p schemapack.Package, archive []byte) error {
	return db.exec(ctx, `INSERT INTO schema_packages (`+packageColumns+`, archive) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		append(packageRow(&p), archive)...)
}

func (db *DB) SavePackageChoices(ctx context.Context, p schemapack.Package) error {
	return db.exec(ctx, `UPDATE schema_packages SET revision = ?, choices = ? WHERE tenant_id = ? AND service = ? AND version = ?`,
		p.Revision, asJSON{p.Choices}, p.Tenant, p.Service, p.Version)
}

func (db *DB) Package(ctx context.Context, tenant int64, service string, version int) (schemapack.Package, error) {
	return one(ctx, db, packageRow, `SELECT `+packageColumns+` FROM schema_packages WHERE tenant_id = ? AND service = ? AND version = ?`,
		tenant, service, version)
}

func (db *DB) Packages(ctx context.Context, tenant int64, service string) ([]schemapack.Package, error) {
	return all(ctx, db, packageRow, `SELECT `+packageColumns+` FROM schema_packages WHERE tenant_id = ? AND service = ? ORDER BY version DESC`,
		tenant, service)
}

func (db *DB) PackageArchive(ctx context.Context, tenant int64, service string, version int) ([]byte, error) {
	return one(ctx, db, scalar[[]byte], `SELECT archive FROM schema_packages WHERE tenant_id = ? AND service = ? AND version = ?`,
		tenant, service, version)
}

func (db *DB) SelectedPackage(ctx context.Context, tenant int64, service string) (soap.Selection, error) {
	return one(ctx, db, func(s *soap.Selection) []any { return []any{&s.Version, &s.Digest, asJSON{&s.Choices}} }, `
		SELECT p.version, p.digest, p.choices FROM schema_standings s
		JOIN schema_packages p ON p.tenant_id = s.tenant_id AND p.service = s.service AND p.version = s.version
		WHERE s.tenant_id = ? AND s.service = ?`, tenant, service)
}

func (db *DB) SchemaStanding(ctx context.Context, tenant int64, service string) (schemapack.Standing, error) {
	return one(ctx, db, func(s *schemapack.Standing) []any {
		return []any{&s.Version, &s.AcknowledgedBy, millis{&s.AcknowledgedAt}}
	},
		`SELECT version, acknowledged_by, acknowledged_at FROM schema_standings WHERE tenant_id = ? AND service = ?`, tenant, service)
}

func (db *DB) SaveSchemaStanding(ctx context.Context, tenant int64, service string, s schemapack.Standing) error {
	return db.exec(ctx, `
		INSERT INTO schema_standings (tenant_id, service, version, acknowledged_by, acknowledged_at) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, service) DO UPDATE SET version = excluded.version,
			acknowledged_by = excluded.acknowledged_by, acknowledged_at = excluded.acknowledged_at`,
		tenant, service, s.Version, s.AcknowledgedBy, millis{&s.AcknowledgedAt})
}
