package repo

import (
	"context"

	"meldeportal/domain/field"
	"meldeportal/domain/tdb"
)

func programmeRow(p *tdb.Programme) []any {
	return []any{&p.ID, &p.Version, &p.Number, asJSON{&p.Values}}
}

const selectProgrammes = `SELECT id, version, number, content FROM tdb_programmes WHERE tenant_id = ? `

func programmesOf(tenant int64) subject { return subject{tenant, "tdb_programmes"} }

func (g Grants) Programmes(ctx context.Context, tenant int64) ([]tdb.Programme, error) {
	return all(ctx, g.DB, programmeRow, selectProgrammes+`ORDER BY number`, tenant)
}

func (g Grants) Programme(ctx context.Context, tenant int64, number string) (tdb.Programme, error) {
	return first(remembered(ctx, programmesOf(tenant), number, func(p *tdb.Programme) *field.Values { return &p.Values }, func() ([]tdb.Programme, error) {
		return all(ctx, g.DB, programmeRow, selectProgrammes+`AND number = ?`, tenant, number)
	}))
}

func (g Grants) SaveProgramme(ctx context.Context, tenant int64, p *tdb.Programme) (err error) {
	forget(ctx, programmesOf(tenant))
	if p.ID == 0 {
		p.ID, err = g.insert(ctx, `INSERT INTO tdb_programmes (tenant_id, version, number, content) VALUES (?, ?, ?, ?)`,
			tenant, p.Version, p.Number, asJSON{p.Values})
		return err
	}
	return g.exec(ctx, `UPDATE tdb_programmes SET version = ?, number = ?, content = ? WHERE tenant_id = ? AND id = ?`,
		p.Version, p.Number, asJSON{p.Values}, tenant, p.ID)
}

func (g Grants) DeleteProgramme(ctx context.Context, tenant, id int64) error {
	forget(ctx, programmesOf(tenant))
	return g.exec(ctx, `DELETE FROM tdb_programmes WHERE tenant_id = ? AND id = ?`, tenant, id)
}

func grantingBodyRow(b *tdb.Body) []any { return []any{&b.ID, &b.Version, &b.OKZ, asJSON{&b.Values}} }

const selectGrantingBodies = `SELECT id, version, okz, content FROM tdb_bodies WHERE tenant_id = ? `

func bodiesOf(tenant int64) subject { return subject{tenant, "tdb_bodies"} }

func bodyValues(b *tdb.Body) *field.Values { return &b.Values }

func (g Grants) Bodies(ctx context.Context, tenant int64) ([]tdb.Body, error) {
	return remembered(ctx, bodiesOf(tenant), "all", bodyValues, func() ([]tdb.Body, error) {
		return all(ctx, g.DB, grantingBodyRow, selectGrantingBodies+`ORDER BY okz`, tenant)
	})
}

func (g Grants) Body(ctx context.Context, tenant int64, okz string) (tdb.Body, error) {
	return first(remembered(ctx, bodiesOf(tenant), "okz "+okz, bodyValues, func() ([]tdb.Body, error) {
		return all(ctx, g.DB, grantingBodyRow, selectGrantingBodies+`AND okz = ?`, tenant, okz)
	}))
}

func (g Grants) SaveBody(ctx context.Context, tenant int64, b *tdb.Body) (err error) {
	forget(ctx, bodiesOf(tenant))
	if b.ID == 0 {
		b.ID, err = g.insert(ctx, `INSERT INTO tdb_bodies (tenant_id, version, okz, content) VALUES (?, ?, ?, ?)`,
			tenant, b.Version, b.OKZ, asJSON{b.Values})
		return err
	}
	return g.exec(ctx, `UPDATE tdb_bodies SET version = ?, okz = ?, content = ? WHERE tenant_id = ? AND id = ?`,
		b.Version, b.OKZ, asJSON{b.Values}, tenant, b.ID)
}

func (g Grants) DeleteBody(ctx context.Context, tenant, id int64) error {
	forget(ctx, bodiesOf(tenant))
	return g.exec(ctx, `DELETE FROM tdb_bodies WHERE tenant_id = ? AND id = ?`, tenant, id)
}

func (g Grants) Indicators(ctx context.Context, tenant int64) ([]tdb.Indicator, error) {
	return all(ctx, g.DB, func(i *tdb.Indicator) []any { return []any{&i.Code, &i.Name, &i.Unit, &i.Type} },
		`SELECT code, name, unit, type FROM tdb_indicators WHERE tenant_id = ? ORDER BY code`, tenant)
}

func (g Grants) ReplaceIndicators(ctx context.Context, tenant int64, list []tdb.Indicator) error {
	if err := g.exec(ctx, `DELETE FROM tdb_indicators WHERE tenant_id = ?`, tenant); err != nil {
		return err
	}
	for _, i := range list {
		if err := g.exec(ctx, `INSERT INTO tdb_indicators (tenant_id, code, name, unit, type) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
			tenant, i.Code, i.Name, i.Unit, i.Type); err != nil {
			return err
		}
	}
	return nil
}
