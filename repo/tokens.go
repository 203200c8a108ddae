package repo

import (
	"context"
	"time"

	"meldeportal/domain/token"
)

const selectWithMaker = `SELECT t.id, u.name, tenant_id, user_id, t.name, role, hash, t.created_at, expires, used_at, revoked_at
	FROM api_tokens t JOIN users u ON u.id = t.user_id `

func tokenRow(t *token.Token) []any {
	return []any{&t.ID, &t.Maker, &t.Tenant, &t.UserID, &t.Name, &t.Role, &t.Hash, millis{&t.CreatedAt}, &t.Expires, millis{&t.UsedAt}, millis{&t.RevokedAt}}
}

func (db *DB) InsertToken(ctx context.Context, t *token.Token) (err error) {
	t.ID, err = db.insert(ctx, `INSERT INTO api_tokens (tenant_id, user_id, name, role, hash, created_at, expires, used_at, revoked_at)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`, tokenRow(t)[2:]...)
	return err
}

func (db *DB) Token(ctx context.Context, tenant, id int64) (token.Token, error) {
	return one(ctx, db, tokenRow, selectWithMaker+`WHERE tenant_id = ? AND t.id = ?`, tenant, id)
}

func (db *DB) TokenByHash(ctx context.Context, hash string) (token.Token, error) {
	return one(ctx, db, tokenRow, selectWithMaker+`WHERE hash = ?`, hash)
}

func (db *DB) Tokens(ctx context.Context, tenant int64) ([]token.Token, error) {
	return all(ctx, db, tokenRow, selectWithMaker+`WHERE tenant_id = ? ORDER BY t.id DESC`, tenant)
}

func (db *DB) TouchToken(ctx context.Context, t token.Token, at time.Time) error {
	return db.exec(ctx, `UPDATE api_tokens SET used_at = ? WHERE tenant_id = ? AND id = ?`, millis{&at}, t.Tenant, t.ID)
}

func (db *DB) RevokeToken(ctx context.Context, t token.Token, at time.Time) error {
	return db.exec(ctx, `UPDATE api_tokens SET revoked_at = ? WHERE tenant_id = ? AND id = ?`, millis{&at}, t.Tenant, t.ID)
}

func (db *DB) InsertAnswer(ctx context.Context, t token.Token, key, fingerprint string, at time.Time, a token.Answer) error {
	return db.exec(ctx, `INSERT INTO api_answers (tenant_id, token_id, key, fingerprint, at, status, location, body) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
		t.Tenant, t.ID, key, fingerprint, millis{&at}, a.Status, a.Location, blob(a.Body))
}

func (db *DB) Answer(ctx context.Context, t token.Token, key string) (token.Answer, string, error) {
	type stored struct {
		token.Answer
		fingerprint string
	}
	s, err := one(ctx, db, func(s *stored) []any { return []any{&s.Status, &s.Location, &s.Body, &s.fingerprint} },
		`SELECT status, location, body, fingerprint FROM api_answers WHERE tenant_id = ? AND token_id = ? AND key = ?`, t.Tenant, t.ID, key)
	return s.Answer, s.fingerprint, err
}

func (db *DB) DeleteAnswers(ctx context.Context, before time.Time) error {
	return db.exec(ctx, `DELETE FROM api_answers WHERE at < ?`, millis{&before})
}
