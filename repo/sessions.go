package repo

import (
	"context"
	"errors"
	"time"

	"meldeportal/domain/account"
)

func sessionRow(s *account.Session) []any {
	return []any{&s.ID, &s.UserID, millis{&s.CreatedAt}, millis{&s.SeenAt}}
}

func (db *DB) InsertSession(ctx context.Context, s account.Session) error {
	return db.exec(ctx, `INSERT INTO sessions (id, user_id, created_at, seen_at) VALUES (?, ?, ?, ?)`, sessionRow(&s)...)
}

func (db *DB) Session(ctx context.Context, id string) (account.Session, error) {
	return one(ctx, db, sessionRow, `SELECT id, user_id, created_at, seen_at FROM sessions WHERE id = ?`, id)
}

func (db *DB) TouchSession(ctx context.Context, id string, at time.Time) error {
	return db.exec(ctx, `UPDATE sessions SET seen_at = ? WHERE id = ?`, millis{&at}, id)
}

func (db *DB) DeleteSession(ctx context.Context, id string) error {
	return db.exec(ctx, `DELETE FROM sessions WHERE id = ?`, id)
}

func (db *DB) CountAttempt(ctx context.Context, key string, at, since time.Time) (int, error) {
	if err := db.exec(ctx, `INSERT INTO attempts (key, at) VALUES (?, ?)`, key, millis{&at}); err != nil {
		return 0, err
	}
	return one(ctx, db, scalar[int], `SELECT count(*) FROM attempts WHERE key = ? AND at > ?`, key, millis{&since})
}

func (db *DB) ForgetAttempts(ctx context.Context, key string, from time.Time) error {
	return db.exec(ctx, `DELETE FROM attempts WHERE key = ? AND at >= ?`, key, millis{&from})
}

func linkRow(l *account.Link) []any { return []any{&l.ID, &l.Purpose, millis{&l.ExpiresAt}} }

func (db *DB) InsertLink(ctx context.Context, l account.Link) error {
	return db.exec(ctx, `INSERT INTO links (id, purpose, expires_at) VALUES (?, ?, ?)`, linkRow(&l)...)
}

func (db *DB) TakeLink(ctx context.Context, id string) (account.Link, error) {
	return one(ctx, db, linkRow, `DELETE FROM links WHERE id = ? RETURNING id, purpose, expires_at`, id)
}

func (db *DB) DeleteExpired(ctx context.Context, sessionsBefore, attemptsBefore, now time.Time) error {
	return errors.Join(
		db.exec(ctx, `DELETE FROM sessions WHERE created_at < ?`, millis{&sessionsBefore}),
		db.exec(ctx, `DELETE FROM attempts WHERE at < ?`, millis{&attemptsBefore}),
		db.exec(ctx, `DELETE FROM links WHERE expires_at < ?`, millis{&now}))
}
