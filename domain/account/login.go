package account

import (
	"context"
	"strings"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// How long a login lasts without use, and at most.
const (
	MaxSessionIdle = time.Hour
	MaxSessionAge  = 12 * time.Hour
)

// How many failed logins are tolerated within the window.
const (
	throttleWindow     = 15 * time.Minute
	attemptsPerAccount = 10
	attemptsPerAddress = 50
)

// Session is one login. The browser holds a token, the database only its digest.
type Session struct {
	ID        string
	UserID    int64
	CreatedAt time.Time
	SeenAt    time.Time
}

// Login checks a password and returns the new session's token.
func (s *Service) Login(ctx context.Context, email, password, address string) (string, error) {
	now, email := s.clock(), normalEmail(email)
	accountKey, addressKey := Digest("account "+email), Digest("address "+address)
	// An attempt counts before it is judged, so that parallel guesses cannot outrun the limit.
	if err := s.throttle(ctx, addressKey, attemptsPerAddress, now); err != nil {
		return "", err
	}
	if err := s.throttle(ctx, accountKey, attemptsPerAccount, now); err != nil {
		return "", err
	}
	user, err := s.store.UserByEmail(ctx, email)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return "", err
	}
	ok, err := s.hasher.Matches(ctx, password, user.PasswordHash)
	if err != nil {
		return "", err
	}
	active, err := s.isActive(ctx, user)
	if err != nil {
		return "", err
	}
	if !ok || !active {
		return "", fault.New(fault.Unauthenticated, i18n.T(
			"E-Mail-Adresse oder Passwort stimmen nicht.", "The e-mail address or the password is wrong."))
	}
	if err := s.store.ForgetAttempts(ctx, accountKey, time.Time{}); err != nil {
		return "", err
	}
	if err := s.store.ForgetAttempts(ctx, addressKey, now); err != nil {
		return "", err
	}
	return s.startSession(ctx, user)
}

func (s *Service) throttle(ctx context.Context, key string, limit int, now time.Time) error {
	n, err := s.store.CountAttempt(ctx, key, now, now.Add(-throttleWindow))
	if err == nil && n > limit {
		return fault.New(fault.TooMany, i18n.T(
			"Zu viele Anmeldeversuche. Bitte warten Sie %.0f Minuten.",
			"Too many attempts to log in. Please wait %.0f minutes.").With(throttleWindow.Minutes()))
	}
	return err
}

// isActive reports whether there is anything left that the user may do.
func (s *Service) isActive(ctx context.Context, user User) (bool, error) {
	memberships, err := s.store.MembershipsOf(ctx, user.ID)
	return user.Operator || len(memberships) > 0, err
}

func (s *Service) startSession(ctx context.Context, user User) (string, error) {
	token, id := NewToken()
	now := s.clock()
	return token, s.store.InsertSession(ctx, Session{ID: id, UserID: user.ID, CreatedAt: now, SeenAt: now})
}

// Visitor is a logged-in user with the tenants that are open to them.
type Visitor struct {
	User        User
	Session     Session
	Memberships []Membership
}

// Resume returns the visitor behind a token. Only an active request, one that
// a person made, postpones the idle expiry.
func (s *Service) Resume(ctx context.Context, token string, active bool) (Visitor, error) {
	expired := fault.New(fault.Unauthenticated, i18n.T("Ihre Anmeldung ist abgelaufen.", "Your login has expired."))
	now := s.clock()
	session, err := s.store.Session(ctx, Digest(token))
	switch {
	case fault.Is(err, fault.NotFound):
		return Visitor{}, expired
	case err != nil:
		return Visitor{}, err
	case now.Sub(session.SeenAt) > MaxSessionIdle, now.Sub(session.CreatedAt) > MaxSessionAge:
		return Visitor{}, expired
	}
	v := Visitor{Session: session}
	if v.User, err = s.store.User(ctx, session.UserID); err != nil {
		return Visitor{}, err
	}
	if v.Memberships, err = s.store.MembershipsOf(ctx, session.UserID); err != nil {
		return Visitor{}, err
	}
	if !v.User.Operator && len(v.Memberships) == 0 {
		return Visitor{}, expired
	}
	// Most requests only read, and should not queue for the writer.
	if active && now.Sub(session.SeenAt) > time.Minute {
		err = s.store.TouchSession(ctx, session.ID, now)
	}
	return v, err
}

// Logout ends a session.
func (s *Service) Logout(ctx context.Context, session Session) error {
	return s.store.DeleteSession(ctx, session.ID)
}

func normalEmail(email string) string { return strings.ToLower(strings.TrimSpace(email)) }
