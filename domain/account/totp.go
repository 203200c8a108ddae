package account

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/pquerna/otp/hotp"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

const (
	totpPeriod    = 30 // seconds; with SHA-1 and six digits, it is what every app takes
	recoveryCodes = 10
)

// NewTOTPSecret returns 160 random bits in Base32, as RFC 4226 recommends.
func NewTOTPSecret() string { return (rand.Text() + rand.Text())[:32] }

// TOTPAddress returns what an authenticator app reads from the QR code.
func TOTPAddress(u User, secret string) string {
	return "otpauth://totp/Meldeportal:" + url.PathEscape(u.Email) + "?issuer=Meldeportal&secret=" + secret
}

func totpPurpose(user int64) string { return fmt.Sprint("totp/", user) }

func codeKey(user int64) string { return digest(fmt.Sprint("code ", user)) }

func wrongCode() error {
	return fault.At("code", i18n.T(
		"Der Code stimmt nicht oder wurde schon verwendet. Bitte warten Sie auf den nächsten.",
		"The code is wrong or was used already. Please wait for the next one."))
}

// EnableTOTP makes a secret the visitor's second factor once a code shows that
// their app has it, and returns new recovery codes.
func (s *Service) EnableTOTP(ctx context.Context, v Visitor, secret, code string) (codes []string, err error) {
	var digests []string
	for range recoveryCodes {
		plain := rand.Text()[:24] // 120 bits, so that a fast digest is enough
		digests, codes = append(digests, digest(plain)), append(codes, Grouped(plain))
	}
	return codes, s.changeUser(ctx, v.User.self(), v.User.ID, "totp.enabled", func(ctx context.Context, u *User) error {
		if ok, err := s.useTOTP(ctx, u.ID, secret, normalCode(code)); err != nil {
			return err
		} else if !ok {
			return wrongCode()
		}
		u.TOTP = true
		if err := s.Store.SaveSecret(ctx, totpPurpose(u.ID), s.Vault.Seal(0, totpPurpose(u.ID), []byte(secret))); err != nil {
			return err
		}
		if err := s.Store.SaveRecoveryCodes(ctx, u.ID, digests); err != nil {
			return err
		}
		return s.EndOtherSessions(ctx, v)
	})
}

// DisableTOTP removes the visitor's own second factor.
func (s *Service) DisableTOTP(ctx context.Context, v Visitor) error {
	for _, m := range v.Memberships {
		if m.Tenant.RequireTOTP {
			return fault.New(fault.Conflict, i18n.T("%s verlangt einen zweiten Faktor.", "%s requires a second factor.").With(m.Tenant.Name))
		}
	}
	return s.changeUser(ctx, v.User.self(), v.User.ID, "totp.disabled", s.dropTOTP)
}

// RemoveTOTP lets an administrator help a member who has lost phone and recovery codes.
func (s *Service) RemoveTOTP(ctx context.Context, by Actor, user int64) error {
	return s.changeUser(ctx, by, user, "totp.disabled", func(ctx context.Context, u *User) error {
		if err := s.mayHandOver(ctx, by, *u); err != nil {
			return err
		}
		if err := s.Store.DeleteSessions(ctx, u.ID, ""); err != nil {
			return err
		}
		return s.dropTOTP(ctx, u)
	})
}

func (s *Service) dropTOTP(ctx context.Context, u *User) error {
	u.TOTP = false
	if err := s.Store.DeleteSecret(ctx, totpPurpose(u.ID)); err != nil {
		return err
	}
	return s.Store.SaveRecoveryCodes(ctx, u.ID, nil)
}

// RecoveryCodesLeft counts a user's unused recovery codes.
func (s *Service) RecoveryCodesLeft(ctx context.Context, u User) (int, error) {
	return s.Store.CountRecoveryCodes(ctx, u.ID)
}

// FinishLogin trades a Ticket's token and a code, from the app or for recovery, for a session's token.
func (s *Service) FinishLogin(ctx context.Context, token, code string) (string, error) {
	session, err := s.Store.Session(ctx, digest(token))
	if err != nil && !fault.Is(err, fault.NotFound) {
		return "", err
	}
	if !session.Pending || s.Clock().Sub(session.CreatedAt) > codePatience {
		return "", expired()
	}
	// The count is apart from the password's, which whoever knows the password could reset.
	if err := s.throttle(ctx, codeKey(session.UserID), attemptsPerAccount, s.Clock()); err != nil {
		return "", err
	}
	if ok, err := s.useCode(ctx, session.UserID, normalCode(code)); err != nil {
		return "", err
	} else if !ok {
		s.Log.WarnContext(ctx, "login refused", "user", session.UserID, "cause", "code")
		return "", wrongCode()
	}
	if err := s.forgive(ctx, codeKey(session.UserID)); err != nil {
		return "", err
	}
	if err := s.Logout(ctx, session); err != nil {
		return "", err
	}
	session.Pending = false
	return s.startSession(ctx, session)
}

func (s *Service) useCode(ctx context.Context, user int64, code string) (bool, error) {
	if used, err := s.Store.UseRecoveryCode(ctx, user, digest(code)); used || err != nil {
		return used, err
	}
	sealed, err := s.Store.Secret(ctx, totpPurpose(user))
	if fault.Is(err, fault.NotFound) {
		return false, nil // it went with a lost key
	} else if err != nil {
		return false, err
	}
	secret, err := s.Vault.Unseal(0, totpPurpose(user), sealed)
	if err != nil {
		return false, err
	}
	return s.useTOTP(ctx, user, string(secret), code)
}

// useTOTP allows for a clock that is one step off, and takes each step once (RFC 6238, 5.2).
func (s *Service) useTOTP(ctx context.Context, user int64, secret, code string) (bool, error) {
	now := s.Clock().Unix() / totpPeriod
	for step := now - 1; step <= now+1; step++ {
		if hotp.Validate(code, uint64(step), secret) { //nolint:gosec // the time is after 1970
			return s.Store.UseTOTPStep(ctx, user, step)
		}
	}
	return false, nil
}

// Grouped writes a secret in groups of four, for copying by hand.
func Grouped(secret string) string {
	var groups []string
	for group := range slices.Chunk([]byte(secret), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, " ")
}

func normalCode(code string) string { return strings.ToUpper(strings.Join(strings.Fields(code), "")) }
