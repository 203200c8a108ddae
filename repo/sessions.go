package repo

import (
	"context"
	"errors"
	"time"

	"meldeportal/domain/account"
)

const sessionColumns = `id, user_id, pending, address, agent, created_at, seen_at, confirmed_at`

func sessionRow(s *account.Session) []any {
	return []any{&s.ID, &s.UserID, &s.Pending, &s.Address, &s.Agent, millis{&s.CreatedAt}, millis{&s.SeenAt}, millis{&s.ConfirmedAt}}
}

func (db *DB) InsertSession(ctx context.Context, s account.Session) error {
	return db.exec(ctx, `INSERT INTO sessions (`+sessionColumns+`) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`, sessionRow(&s)...)
}

func (db *DB) Session(ctx context.Context, id string) (account.Session, error) {
	return one(ctx, db, sessionRow, `SELECT `+sessionColumns+` FROM sessions WHERE id = ?`, id)
}

func (db *DB) Sessions(ctx context.Context, user int64) ([]account.Session, error) {
	return all(ctx, db, sessionRow, `SELECT `+sessionColumns+` FROM sessions WHERE user_id = ? ORDER BY created_at DESC`, user)
}

func (db *DB) TouchSession(ctx context.Context, id string, at time.Time) error {
	return db.exec(ctx, `UPDATE sessions SET seen_at = ? WHERE id = ?`, millis{&at}, id)
}

func (db *DB) ConfirmSession(ctx context.Context, id string, at time.Time) error {
	return db.exec(ctx, `UPDATE sessions SET confirmed_at = ? WHERE id = ?`, millis{&at}, id)
}

func (db *DB) DeleteSession(ctx context.Context, id string) error {
	return db.exec(ctx, `DELETE FROM sessions WHERE id = ?`, id)
}

func (db *DB) DeleteSessions(ctx context.Context, user int64, except string) error {
	return db.exec(ctx, `DELETE FROM sessions WHERE user_id = ? AND id <> ?`, user, except)
}

func (db *DB) CountAttempt(ctx context.Context, key string, at, since time.Time) (int, error) {
	if err := db.exec(ctx, `INSERT INTO attempts (key, at) VALUES (?, ?)`, key, millis{&at}); err != nil {
		return 0, err
	}
	return one(ctx, db, scalar[int], `SELECT count(*) FROM attempts WHERE key = ? AND at > ?`, key, millis{&since})
}

func (db *DB) ForgetAttempts(ctx context.Context, key string, from, to time.Time) error {
	return db.exec(ctx, `DELETE FROM attempts WHERE key = ? AND at BETWEEN ? AND ?`, key, millis{&from}, millis{&to})
}

func (db *DB) UseTOTPStep(ctx context.Context, user, step int64) (bool, error) {
	n, err := db.affect(ctx, `UPDATE users SET totp_step = ? WHERE id = ? AND totp_step < ?`, step, user, step)
	return n > 0, err
}

func (db *DB) SaveRecoveryCodes(ctx context.Context, user int64, digests []string) error {
	if err := db.exec(ctx, `DELETE FROM recovery_codes WHERE user_id = ?`, user); err != nil {
		return err
	}
	for _, digest := range digests {
		if err := db.exec(ctx, `INSERT INTO recovery_codes (user_id, digest) VALUES (?, ?)`, user, digest); err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) UseRecoveryCode(ctx context.Context, user int64, digest string) (bool, error) {
	n, err := db.affect(ctx, `DELETE FROM recovery_codes WHERE user_id = ? AND digest = ?`, user, digest)
	return n > 0, err
}

func (db *DB) CountRecoveryCodes(ctx context.Context, user int64) (int, error) {
	return one(ctx, db, scalar[int], `SELECT count(*) FROM recovery_codes WHERE user_id = ?`, user)
}

const linkColumns = `id, purpose, expires_at, issuer_id, email, name, role`

func linkRow(l *account.Link) []any {
	return []any{&l.ID, &l.Purpose, millis{&l.ExpiresAt}, &l.Tenant, &l.Email, &l.Name, &l.Role}
}

func (db *DB) InsertLink(ctx context.Context, l account.Link) error {
	return db.exec(ctx, `INSERT INTO links (`+linkColumns+`) VALUES (?, ?, ?, ?, ?, ?, ?)`, linkRow(&l)...)
}

func (db *DB) Link(ctx context.Context, id string) (account.Link, error) {
	return one(ctx, db, linkRow, `SELECT `+linkColumns+` FROM links WHERE id = ?`, id)
}

func (db *DB) Links(ctx context.Context, tenant int64, purpose string) ([]account.Link, error) {
	return all(ctx, db, linkRow, `SELECT `+linkColumns+` FROM links WHERE issuer_id = ? AND purpose = ? ORDER BY name`, tenant, purpose)
}

func (db *DB) DeleteLinks(ctx context.Context, purpose, email string, tenant int64) error {
	where := &conditions{}
	where.add(`purpose = ? AND email = ?`, purpose, email)
	addSet(where, `issuer_id = ?`, tenant)
	return db.exec(ctx, `DELETE FROM links WHERE `+where.String(), where.args...)
}

func (db *DB) DeleteExpired(ctx context.Context, sessionsBefore, attemptsBefore, now time.Time) error {
	return errors.Join(
		db.exec(ctx, `DELETE FROM sessions WHERE created_at < ?`, millis{&sessionsBefore}),
		db.exec(ctx, `DELETE FROM attempts WHERE at < ?`, millis{&attemptsBefore}),
		db.exec(ctx, `DELETE FROM links WHERE expires_at < ?`, millis{&now}))
}
