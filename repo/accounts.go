package repo

import (
	"context"
	"slices"

	"meldeportal/domain/account"
)

const (
	tenantColumns = `t.id, t.slug, t.name, t.areas, t.four_eyes, t.require_totp, t.settings`
	userColumns   = `u.id, u.email, u.name, u.password_hash, u.operator, u.identity, u.totp`
	selectMembers = `SELECT ` + tenantColumns + `, ` + userColumns + `, m.role, m.read_scopes, m.write_scopes, m.disabled, m.daily_mail
		FROM memberships m JOIN tenants t ON t.id = m.tenant_id JOIN users u ON u.id = m.user_id `
)

func tenantRow(t *account.Tenant) []any {
	return []any{&t.ID, &t.Slug, &t.Name, asJSON{&t.Areas}, &t.FourEyes, &t.RequireTOTP, asJSON{&t.Settings}}
}

func userRow(u *account.User) []any {
	return []any{&u.ID, &u.Email, &u.Name, &u.PasswordHash, &u.Operator, &u.Identity, &u.TOTP}
}

func membershipRow(m *account.Membership) []any {
	return slices.Concat(tenantRow(&m.Tenant), userRow(&m.User), []any{&m.Role, asJSON{&m.Read}, asJSON{&m.Write}, &m.Disabled, &m.DailyMail})
}

func (db *DB) InsertTenant(ctx context.Context, t *account.Tenant) (err error) {
	t.ID, err = db.insert(ctx, `INSERT INTO tenants (slug, name, areas, four_eyes, require_totp, settings) VALUES (?, ?, ?, ?, ?, ?)`,
		t.Slug, t.Name, asJSON{t.Areas}, t.FourEyes, t.RequireTOTP, asJSON{t.Settings})
	return err
}

func (db *DB) UpdateTenant(ctx context.Context, t account.Tenant) error {
	return db.exec(ctx, `UPDATE tenants SET name = ?, areas = ?, four_eyes = ?, require_totp = ?, settings = ? WHERE id = ?`,
		t.Name, asJSON{t.Areas}, t.FourEyes, t.RequireTOTP, asJSON{t.Settings}, t.ID)
}

func (db *DB) Tenant(ctx context.Context, id int64) (account.Tenant, error) {
	return one(ctx, db, tenantRow, `SELECT `+tenantColumns+` FROM tenants t WHERE id = ?`, id)
}

func (db *DB) TenantBySlug(ctx context.Context, slug string) (account.Tenant, error) {
	return one(ctx, db, tenantRow, `SELECT `+tenantColumns+` FROM tenants t WHERE slug = ?`, slug)
}

func (db *DB) Tenants(ctx context.Context) ([]account.Tenant, error) {
	return all(ctx, db, tenantRow, `SELECT `+tenantColumns+` FROM tenants t ORDER BY name`)
}

func (db *DB) InsertUser(ctx context.Context, u *account.User) (err error) {
	u.ID, err = db.insert(ctx, `INSERT INTO users (email, name, password_hash, operator, identity, totp) VALUES (?, ?, ?, ?, ?, ?)`,
		u.Email, u.Name, u.PasswordHash, u.Operator, u.Identity, u.TOTP)
	return err
}

func (db *DB) UpdateUser(ctx context.Context, u account.User) error {
	return db.exec(ctx, `UPDATE users SET password_hash = ?, operator = ?, identity = ?, totp = ? WHERE id = ?`,
		u.PasswordHash, u.Operator, u.Identity, u.TOTP, u.ID)
}

func (db *DB) Users(ctx context.Context) ([]account.User, error) {
	return all(ctx, db, userRow, `SELECT `+userColumns+` FROM users u ORDER BY email`)
}

func (db *DB) UserByIdentity(ctx context.Context, identity string) (account.User, error) {
	return one(ctx, db, userRow, `SELECT `+userColumns+` FROM users u WHERE identity = ? AND identity <> ''`, identity)
}

func (db *DB) User(ctx context.Context, id int64) (account.User, error) {
	return one(ctx, db, userRow, `SELECT `+userColumns+` FROM users u WHERE id = ?`, id)
}

func (db *DB) UserByEmail(ctx context.Context, email string) (account.User, error) {
	return one(ctx, db, userRow, `SELECT `+userColumns+` FROM users u WHERE email = ?`, email)
}

func (db *DB) HasUsers(ctx context.Context) (bool, error) {
	return one(ctx, db, scalar[bool], `SELECT EXISTS (SELECT 1 FROM users)`)
}

func (db *DB) SaveMembership(ctx context.Context, m account.Membership) error {
	return db.exec(ctx, `
		INSERT INTO memberships (tenant_id, user_id, role, read_scopes, write_scopes, disabled, daily_mail) VALUES (?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, user_id) DO UPDATE SET role = excluded.role, read_scopes = excluded.read_scopes,
			write_scopes = excluded.write_scopes, disabled = excluded.disabled, daily_mail = excluded.daily_mail`,
		m.Tenant.ID, m.User.ID, m.Role, asJSON{m.Read}, asJSON{m.Write}, m.Disabled, m.DailyMail)
}

func (db *DB) Membership(ctx context.Context, tenant, user int64) (account.Membership, error) {
	return one(ctx, db, membershipRow, selectMembers+`WHERE m.tenant_id = ? AND m.user_id = ?`, tenant, user)
}

func (db *DB) Members(ctx context.Context, tenant int64) ([]account.Membership, error) {
	return all(ctx, db, membershipRow, selectMembers+`WHERE m.tenant_id = ? ORDER BY u.name, u.id`, tenant)
}

func (db *DB) MembershipsOf(ctx context.Context, user int64) ([]account.Membership, error) {
	return all(ctx, db, membershipRow, selectMembers+`WHERE m.user_id = ? AND NOT m.disabled ORDER BY t.id`, user)
}

func (db *DB) TenantsOf(ctx context.Context, user int64) ([]int64, error) {
	return all(ctx, db, scalar[int64], `SELECT tenant_id FROM memberships WHERE user_id = ? ORDER BY tenant_id`, user)
}
