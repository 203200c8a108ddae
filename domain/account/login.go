package account

import (
	"context"
	"net/netip"
	"strings"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// How many failed attempts are tolerated within the window.
const (
	throttleWindow     = 15 * time.Minute
	attemptsPerAccount = 10
	attemptsPerAddress = 50
)

// Ticket is the result of a login's first step.
type Ticket struct {
	Token string
	// NeedsCode is set while the token is good for nothing but FinishLogin.
	NeedsCode bool
}

// Login checks a password and starts a session.
func (s *Service) Login(ctx context.Context, email, password string, c Client) (Ticket, error) {
	user, err := s.checkPassword(ctx, normalEmail(email), password, c)
	if err != nil {
		return Ticket{}, err
	}
	return s.admit(ctx, user, c, s.Clock(), wrongLogin())
}

func wrongLogin() error {
	return fault.New(fault.Unauthenticated, i18n.T(
		"E-Mail-Adresse oder Passwort stimmen nicht.", "The e-mail address or the password is wrong."))
}

// admit starts the session of a user who proved who they are at a time, or
// returns the refusal if there is nothing left that they may do.
func (s *Service) admit(ctx context.Context, user User, c Client, proved time.Time, refusal error) (Ticket, error) {
	memberships, err := s.Store.MembershipsOf(ctx, user.ID)
	if err != nil {
		return Ticket{}, err
	}
	if !user.Operator && len(memberships) == 0 {
		s.Log.WarnContext(ctx, "login refused", "user", user.ID, "cause", "disabled")
		return Ticket{}, refusal
	}
	token, err := s.startSession(ctx, Session{UserID: user.ID, Pending: user.TOTP, Client: c, ConfirmedAt: proved})
	return Ticket{token, user.TOTP}, err
}

// checkPassword takes the same time, and says the same, whether or not the account exists.
func (s *Service) checkPassword(ctx context.Context, email, password string, c Client) (User, error) {
	now := s.Clock()
	// An attempt counts before it is judged, so that parallel guesses cannot outrun the limit.
	if err := s.throttle(ctx, c.key("login"), attemptsPerAddress, now); err != nil {
		return User{}, err
	}
	if err := s.throttle(ctx, accountKey(email), attemptsPerAccount, now); err != nil {
		return User{}, err
	}
	user, err := s.Store.UserByEmail(ctx, email)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return User{}, err
	}
	ok, err := s.Hasher.Matches(ctx, password, user.PasswordHash)
	if err != nil {
		return User{}, err
	}
	if !ok {
		s.Log.WarnContext(ctx, "login refused", "user", user.ID, "cause", "password")
		return User{}, wrongLogin()
	}
	if err := s.forgive(ctx, accountKey(email)); err != nil {
		return User{}, err
	}
	return user, s.Store.ForgetAttempts(ctx, c.key("login"), now, now)
}

func accountKey(email string) string { return digest("account " + email) }

// key counts an IPv6 network as one client, who has all of its addresses to choose from.
func (c Client) key(activity string) string {
	address := c.Address
	if addr, err := netip.ParseAddr(address); err == nil && addr.Unmap().Is6() {
		address = netip.PrefixFrom(addr, 64).Masked().String()
	}
	return digest(activity + " from " + address)
}

func (s *Service) throttle(ctx context.Context, key string, limit int, now time.Time) error {
	n, err := s.Store.CountAttempt(ctx, key, now, now.Add(-throttleWindow))
	if err != nil || n <= limit {
		return err
	}
	return fault.New(fault.TooMany, i18n.T(
		"Zu viele Versuche. Bitte warten Sie %.0f Minuten.",
		"Too many attempts. Please wait %.0f minutes.").With(throttleWindow.Minutes()))
}

func (s *Service) forgive(ctx context.Context, key string) error {
	return s.Store.ForgetAttempts(ctx, key, time.Time{}, s.Clock())
}

// normalEmail also drops what no database takes as text.
func normalEmail(email string) string { return strings.ToLower(strings.TrimSpace(storable(email))) }

func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, ""), "\x00", "")
}
