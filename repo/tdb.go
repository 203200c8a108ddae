package repo

import (
	"context"

	"github.com/shopspring/decimal"

	"meldeportal/domain/fault"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

// Grants is the tdb.Store.
type Grants struct{ *DB }

func programmeRow(p *tdb.Programme) []any {
	return []any{&p.ID, &p.Version, &p.Number, asJSON{&p.Values}}
}

const selectProgrammes = `SELECT id, version, number, content FROM tdb_programmes WHERE tenant_id = ? `

func (g Grants) Programmes(ctx context.Context, tenant int64) ([]tdb.Programme, error) {
	return all(ctx, g.DB, programmeRow, selectProgrammes+`ORDER BY number`, tenant)
}

func (g Grants) Programme(ctx context.Context, tenant int64, number string) (tdb.Programme, error) {
	return one(ctx, g.DB, programmeRow, selectProgrammes+`AND number = ?`, tenant, number)
}

func (g Grants) SaveProgramme(ctx context.Context, tenant int64, p *tdb.Programme) (err error) {
	if p.ID == 0 {
		p.ID, err = g.insert(ctx, `INSERT INTO tdb_programmes (tenant_id, version, number, content) VALUES (?, ?, ?, ?)`,
			tenant, p.Version, p.Number, asJSON{p.Values})
		return err
	}
	return g.exec(ctx, `UPDATE tdb_programmes SET version = ?, number = ?, content = ? WHERE tenant_id = ? AND id = ?`,
		p.Version, p.Number, asJSON{p.Values}, tenant, p.ID)
}

func (g Grants) DeleteProgramme(ctx context.Context, tenant, id int64) error {
	return g.exec(ctx, `DELETE FROM tdb_programmes WHERE tenant_id = ? AND id = ?`, tenant, id)
}

func grantingBodyRow(b *tdb.Body) []any { return []any{&b.ID, &b.Version, &b.OKZ, asJSON{&b.Values}} }

const selectGrantingBodies = `SELECT id, version, okz, content FROM tdb_bodies WHERE tenant_id = ? `

func (g Grants) Bodies(ctx context.Context, tenant int64) ([]tdb.Body, error) {
	return all(ctx, g.DB, grantingBodyRow, selectGrantingBodies+`ORDER BY okz`, tenant)
}

func (g Grants) Body(ctx context.Context, tenant int64, okz string) (tdb.Body, error) {
	return one(ctx, g.DB, grantingBodyRow, selectGrantingBodies+`AND okz = ?`, tenant, okz)
}

func (g Grants) SaveBody(ctx context.Context, tenant int64, b *tdb.Body) (err error) {
	if b.ID == 0 {
		b.ID, err = g.insert(ctx, `INSERT INTO tdb_bodies (tenant_id, version, okz, content) VALUES (?, ?, ?, ?)`,
			tenant, b.Version, b.OKZ, asJSON{b.Values})
		return err
	}
	return g.exec(ctx, `UPDATE tdb_bodies SET version = ?, okz = ?, content = ? WHERE tenant_id = ? AND id = ?`,
		b.Version, b.OKZ, asJSON{b.Values}, tenant, b.ID)
}

func (g Grants) DeleteBody(ctx context.Context, tenant, id int64) error {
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

func (g Grants) TwinCase(ctx context.Context, r report.Record) (string, error) {
	return one(ctx, g.DB, scalar[string], `SELECT title FROM (
			SELECT id, key, title, scope, category, date, amount, state FROM records
			WHERE tenant_id = ? AND kind = ? AND party = ? AND party <> '' ORDER BY id DESC LIMIT ?) recent
		WHERE id <> ? AND key <> ? AND scope = ? AND category = ? AND date = ? AND amount = ? AND state NOT IN ('discarded', 'cancelled') LIMIT 1`,
		r.Tenant, r.Kind, r.Party, tdb.RecentRecords, r.ID, r.Key, r.Scope, r.Category, r.Date, scaled{&r.Amount})
}

func (g Grants) OtherPayments(ctx context.Context, r report.Record) (decimal.Decimal, string, error) {
	others, err := one(ctx, g.DB, func(i *report.Index) []any { return []any{scaled{&i.Amount}, &i.Title} },
		`SELECT CAST(coalesce(sum(amount), 0) AS BIGINT), coalesce(max(CASE WHEN date = ? AND amount = ? THEN title END), '') FROM (
			SELECT id, key, title, date, amount, state FROM records
			WHERE tenant_id = ? AND parent_id = ? AND parent_id <> 0 ORDER BY id DESC LIMIT ?) recent
		WHERE id <> ? AND key <> ? AND state NOT IN ('discarded', 'cancelled')`,
		r.Date, scaled{&r.Amount}, r.Tenant, r.Parent, tdb.RecentRecords, r.ID, r.Key)
	return others.Amount, others.Title, err
}

func (g Grants) Refile(ctx context.Context, r report.Record) error {
	changed, err := g.affect(ctx, `UPDATE records SET (parent_id, party, party_name, category, category_name, status) = (?, ?, ?, ?, ?, ?)
		WHERE tenant_id = ? AND id = ?`, r.Parent, r.Party, r.PartyName, r.Category, r.CategoryName, r.Status, r.Tenant, r.ID)
	if err != nil {
		return err
	} else if changed == 0 {
		return fault.Missing()
	}
	return g.saveWords(ctx, r, false)
}
