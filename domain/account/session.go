package account

import (
	"context"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/vault"
)

// The times of a login.
const (
	// MaxSessionIdle and MaxSessionAge are how long a login lasts without use, and at most.
	MaxSessionIdle = time.Hour
	MaxSessionAge  = 12 * time.Hour
	// ConfirmationLasts is how long after typing the password one may change credentials and rights.
	ConfirmationLasts = 15 * time.Minute
	// codePatience is how long a login waits for its second factor.
	codePatience = 10 * time.Minute
)

// Client is where a request comes from.
type Client struct{ Address, Agent string }

// Session is one login. The browser holds a token, the database only its digest.
type Session struct {
	ID     string
	UserID int64
	// Pending is set while the second factor is still to come.
	Pending bool
	Client
	CreatedAt, SeenAt time.Time
	// ConfirmedAt is when the user last proved who they are.
	ConfirmedAt time.Time
}

func (s Session) live(now time.Time) bool {
	return !s.Pending && now.Sub(s.SeenAt) <= MaxSessionIdle && now.Sub(s.CreatedAt) <= MaxSessionAge
}

func (s *Service) startSession(ctx context.Context, session Session) (token string, err error) {
	const longestAgent = 300
	token, session.ID = newToken()
	session.CreatedAt, session.SeenAt = s.Clock(), s.Clock()
	session.Agent = storable(session.Agent[:min(len(session.Agent), longestAgent)])
	if !session.Pending {
		s.Log.InfoContext(ctx, "login", "user", session.UserID)
	}
	return token, s.Store.InsertSession(ctx, session)
}

// Visitor is a logged-in user with the tenants that are open to them.
type Visitor struct {
	User        User
	Session     Session
	Memberships []Membership
}

func expired() error {
	return fault.New(fault.Unauthenticated, i18n.T("Ihre Anmeldung ist abgelaufen.", "Your login has expired."))
}

// Resume returns the visitor behind a token. Only an active request, one that
// a person made, postpones the idle expiry.
func (s *Service) Resume(ctx context.Context, token string, active bool) (Visitor, error) {
	now := s.Clock()
	session, err := s.Store.Session(ctx, digest(token))
	if err != nil && !fault.Is(err, fault.NotFound) {
		return Visitor{}, err
	}
	if !session.live(now) {
		return Visitor{}, expired()
	}
	v := Visitor{Session: session}
	if v.User, err = s.Store.User(ctx, session.UserID); err != nil {
		return Visitor{}, err
	}
	if v.Memberships, err = s.Store.MembershipsOf(ctx, session.UserID); err != nil {
		return Visitor{}, err
	}
	if !v.User.Operator && len(v.Memberships) == 0 {
		return Visitor{}, expired()
	}
	// Most requests only read, and should neither queue for the writer nor fail on a full disk.
	if active && now.Sub(session.SeenAt) > time.Minute {
		if err := s.Store.TouchSession(ctx, session.ID, now); err != nil && ctx.Err() == nil {
			s.Log.WarnContext(ctx, "a login's use was not noted", "error", err)
		}
	}
	return v, nil
}

// Logout ends a session.
func (s *Service) Logout(ctx context.Context, session Session) error {
	return s.Store.DeleteSession(ctx, session.ID)
}

// Sessions returns a user's logins that still work, newest first.
func (s *Service) Sessions(ctx context.Context, user User) ([]Session, error) {
	sessions, err := s.Store.Sessions(ctx, user.ID)
	return slices.DeleteFunc(sessions, func(session Session) bool { return !session.live(s.Clock()) }), err
}

// EndOtherSessions ends all of the visitor's logins but the present one.
func (s *Service) EndOtherSessions(ctx context.Context, v Visitor) error {
	return s.Store.DeleteSessions(ctx, v.User.ID, v.Session.ID)
}

// EndSession ends one of the visitor's own logins.
func (s *Service) EndSession(ctx context.Context, v Visitor, id string) error {
	sessions, err := s.Store.Sessions(ctx, v.User.ID)
	if err != nil || !slices.ContainsFunc(sessions, func(own Session) bool { return own.ID == id }) {
		return err
	}
	return s.Store.DeleteSession(ctx, id)
}

// EndSessionsOf lets an administrator end a member's logins.
func (s *Service) EndSessionsOf(ctx context.Context, by Actor, user int64) error {
	return s.changeUser(ctx, by, user, "logins.ended", func(ctx context.Context, u *User) error {
		if err := s.mayHandOver(ctx, by, *u); err != nil {
			return err
		}
		return s.Store.DeleteSessions(ctx, u.ID, "")
	})
}

// Confirmed reports whether the visitor has just proved who they are.
func (s *Service) Confirmed(v Visitor) bool {
	return s.Clock().Sub(v.Session.ConfirmedAt) <= ConfirmationLasts
}

// Confirm takes the visitor's password once more.
func (s *Service) Confirm(ctx context.Context, v Visitor, password string, c Client) error {
	if _, err := s.checkPassword(ctx, v.User.Email, password, c); fault.Is(err, fault.Unauthenticated) {
		return fault.At("currentPassword", i18n.T("Das Passwort stimmt nicht.", "The password is wrong."))
	} else if err != nil {
		return err
	}
	return s.Store.ConfirmSession(ctx, v.Session.ID, s.Clock())
}

// Hold encrypts something for a page to carry to its next request. It opens only for the same user and purpose.
func (s *Service) Hold(user User, purpose string, content []byte) string {
	sealed := s.Vault.Seal(0, heldPurpose(user, purpose), content)
	return sealed.KeyID + "." + base64.RawURLEncoding.EncodeToString(sealed.Data)
}

// Release opens what Hold made.
func (s *Service) Release(user User, purpose, held string) (content []byte, err error) {
	var sealed vault.Sealed
	sealed.KeyID, held, _ = strings.Cut(held, ".")
	if sealed.Data, err = base64.RawURLEncoding.DecodeString(held); err == nil {
		content, err = s.Vault.Unseal(0, heldPurpose(user, purpose), sealed)
	}
	if err != nil {
		return nil, fault.New(fault.Conflict, i18n.T("Diese Seite gilt nicht mehr. Bitte beginnen Sie von vorn.",
			"This page is no longer valid. Please start again."))
	}
	return content, nil
}

func heldPurpose(user User, purpose string) string { return fmt.Sprint("held/", user.ID, "/", purpose) }
