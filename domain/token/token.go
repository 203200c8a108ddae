// Package token lets programs use the API in a user's name: their tokens, and the answers to requests that they repeat.
package token

import (
	"context"
	"crypto/rand"
	"log/slog"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

const (
	// prefix lets a scanner for leaked secrets recognise a token.
	prefix = "mp_"
	// LongestDays is how far ahead a token may expire.
	LongestDays = 731
	// AnswersKeptFor is how long a request can be repeated with its Idempotency-Key.
	AnswersKeptFor = 7 * 24 * time.Hour
)

// Token is a program's access to one tenant. It never has more rights than its maker has at the time of a request.
type Token struct {
	ID, Tenant, UserID int64
	Name               string
	Role               account.Role
	// Hash is all that is stored of the secret.
	Hash      string
	CreatedAt time.Time
	// Expires is the last day on which it works.
	Expires           civil.Date
	UsedAt, RevokedAt time.Time
	// Maker is the user's name.
	Maker string
}

// Answer is what a request was answered with.
type Answer struct {
	Status   int
	Location string
	Body     []byte
}

// Store keeps tokens and answers. What is not there is a fault.NotFound.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	Membership(ctx context.Context, tenant, user int64) (account.Membership, error)

	InsertToken(ctx context.Context, t *Token) error
	Token(ctx context.Context, tenant, id int64) (Token, error)
	TokenByHash(ctx context.Context, hash string) (Token, error)
	Tokens(ctx context.Context, tenant int64) ([]Token, error)
	TouchToken(ctx context.Context, t Token, at time.Time) error
	RevokeToken(ctx context.Context, t Token, at time.Time) error

	InsertAnswer(ctx context.Context, t Token, key, fingerprint string, at time.Time, a Answer) error
	Answer(ctx context.Context, t Token, key string) (a Answer, fingerprint string, err error)
	DeleteAnswers(ctx context.Context, before time.Time) error
}

// Service keeps the tokens of all tenants.
type Service struct {
	Store Store
	Trail *audit.Trail
	Clock civil.Clock
	Log   *slog.Logger
}

// Roles returns those that a token can have. The API has nothing for administrators.
func Roles() field.Enum { return account.Roles()[:2] }

// Make creates a token in the actor's name, and returns its secret, which cannot be read again.
func (s *Service) Make(ctx context.Context, by account.Actor, name string, role account.Role, expires civil.Date) (secret string, err error) {
	if err := by.Require(account.Admin); err != nil {
		return "", err
	}
	if role != account.Reader && role != account.Clerk {
		return "", fault.Denied()
	}
	if today := s.Clock.Today(); expires < today || expires > today.AddDays(LongestDays) {
		return "", fault.At("expires", i18n.T("Wählen Sie einen Tag zwischen heute und dem %s.", "Choose a day between today and %s.").With(today.AddDays(LongestDays)))
	}
	secret = prefix + rand.Text() + rand.Text()
	t := Token{Tenant: by.Tenant.ID, UserID: by.UserID, Name: name, Role: role, Hash: hash(secret), CreatedAt: s.Clock(), Expires: expires}
	return secret, s.Store.InTx(ctx, t.Tenant, func(ctx context.Context) error {
		if err := s.Store.InsertToken(ctx, &t); err != nil {
			return err
		}
		return s.Trail.Record(ctx, by.Entry("token.made", "token", t.ID, string(role)))
	})
}

// hash needs no salt or stretching, as a secret is random and long.
func hash(secret string) string { return audit.Sum([]byte(secret)) }

// List returns a tenant's tokens, newest first.
func (s *Service) List(ctx context.Context, by account.Actor) ([]Token, error) {
	if err := by.Require(account.Admin); err != nil {
		return nil, err
	}
	return s.Store.Tokens(ctx, by.Tenant.ID)
}

// Revoke ends a token at once.
func (s *Service) Revoke(ctx context.Context, by account.Actor, id int64) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		t, err := s.Store.Token(ctx, by.Tenant.ID, id)
		if err != nil || !t.RevokedAt.IsZero() {
			return err
		}
		if err := s.Store.RevokeToken(ctx, t, s.Clock()); err != nil {
			return err
		}
		return s.Trail.Record(ctx, by.Entry("token.revoked", "token", t.ID, ""))
	})
}

// Admit returns the token of a secret, and who acts with it. Under four eyes that is the token's maker.
func (s *Service) Admit(ctx context.Context, secret string) (Token, account.Actor, error) {
	refuse := func(why i18n.Text) (Token, account.Actor, error) {
		return Token{}, account.Actor{}, fault.New(fault.Unauthenticated, why)
	}
	t, err := s.Store.TokenByHash(ctx, hash(secret))
	switch {
	case fault.Is(err, fault.NotFound):
		return refuse(i18n.T("Das Token fehlt oder ist unbekannt. Senden Sie es als „Authorization: Bearer …“.",
			"The token is missing or unknown. Send it as “Authorization: Bearer …”."))
	case err != nil:
		return t, account.Actor{}, err
	case !t.RevokedAt.IsZero():
		return refuse(i18n.T("Das Token wurde widerrufen.", "The token has been revoked."))
	case t.Expires < s.Clock.Today():
		return refuse(i18n.T("Das Token galt bis %s.", "The token expired after %s.").With(t.Expires))
	}
	m, err := s.Store.Membership(ctx, t.Tenant, t.UserID)
	if fault.Is(err, fault.NotFound) || err == nil && m.Disabled {
		return refuse(i18n.T("Wer das Token erstellt hat, hat keinen Zugang mehr.", "The token's maker no longer has access."))
	}
	if err != nil {
		return t, account.Actor{}, err
	}
	// Only the day of a use is noted: a read should neither queue for the writer nor fail on a full disk.
	if now := s.Clock(); civil.DateOf(t.UsedAt) != civil.DateOf(now) {
		if err := s.Store.TouchToken(ctx, t, now); err != nil && ctx.Err() == nil {
			s.Log.WarnContext(ctx, "a token's use was not noted", "error", err)
		}
	}
	return t, m.ActorAs(m.User.Name+" (API: "+t.Name+")", t.Role), nil
}

// Once runs a request in a transaction, which also stores its answer under the
// key. A repetition gets that answer, and replayed is set. A request that fails
// leaves nothing behind, its key included. An empty key stores nothing.
func (s *Service) Once(ctx context.Context, t Token, key, fingerprint string, run func(context.Context) (Answer, error)) (a Answer, replayed bool, err error) {
	err = s.Store.InTx(ctx, t.Tenant, func(ctx context.Context) error {
		if key == "" {
			a, err = run(ctx)
			return err
		}
		var first string
		switch a, first, err = s.Store.Answer(ctx, t, key); {
		case err == nil && first != fingerprint:
			return fault.New(fault.Invalid, i18n.T("Dieser Idempotency-Key wurde schon für eine andere Anfrage verwendet.",
				"This Idempotency-Key has been used for a different request."))
		case !fault.Is(err, fault.NotFound):
			replayed = err == nil
			return err
		}
		if a, err = run(ctx); err != nil {
			return err
		}
		return s.Store.InsertAnswer(ctx, t, key, fingerprint, s.Clock(), a)
	})
	return a, replayed, err
}

// Tidy forgets old answers.
func (s *Service) Tidy(ctx context.Context) error {
	return s.Store.DeleteAnswers(ctx, s.Clock().Add(-AnswersKeptFor))
}
