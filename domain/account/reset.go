package account

import (
	"context"
	"slices"
	"time"

	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
)

const (
	resetJob = "account.reset"
	// A link that someone passes on by hand may take longer to arrive.
	mailedValidity, handedValidity = time.Hour, 24 * time.Hour
	resetsPerAccount               = 3
)

// ChangePassword sets the visitor's password, and ends their other logins.
// Whoever has none yet must have been Confirmed by the single sign-on.
func (s *Service) ChangePassword(ctx context.Context, v Visitor, current, next string, c Client) error {
	if v.User.PasswordHash == "" && !s.Confirmed(v) {
		return fault.Denied()
	}
	if v.User.PasswordHash != "" {
		if err := s.Confirm(ctx, v, current, c); err != nil {
			return err
		}
	}
	hash, err := s.Hasher.Hash(ctx, next)
	if err != nil {
		return err
	}
	return s.changeUser(ctx, v.User.self(), v.User.ID, "password.changed", func(ctx context.Context, u *User) error {
		return s.setPassword(ctx, u, hash, v.Session.ID)
	})
}

func (s *Service) setPassword(ctx context.Context, u *User, hash, keptSession string) error {
	u.PasswordHash = hash
	if err := s.Store.DeleteLinks(ctx, resetPurpose, u.Email, 0); err != nil {
		return err
	}
	if err := s.forgive(ctx, accountKey(u.Email)); err != nil {
		return err
	}
	return s.Store.DeleteSessions(ctx, u.ID, keptSession)
}

// AskForReset has a link for a new password mailed. A job does that, so
// neither the answer nor its time tells whether the account exists.
func (s *Service) AskForReset(ctx context.Context, email string, c Client) error {
	email = normalEmail(email)
	if err := s.throttle(ctx, c.key("reset"), attemptsPerAddress, s.Clock()); err != nil {
		return err
	}
	if err := s.throttle(ctx, digest("reset "+email), resetsPerAccount, s.Clock()); err != nil {
		return err
	}
	user, err := s.Store.UserByEmail(ctx, email)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return err
	}
	if user.PasswordHash == "" {
		user.ID = 0 // someone whom the single sign-on has locked out must not get in by mail
	}
	return s.Jobs.Enqueue(ctx, job.Job{Name: resetJob, ID: user.ID})
}

func (s *Service) mailReset(ctx context.Context, j job.Job) error {
	if j.ID == 0 || s.Mail == nil {
		return nil
	}
	user, err := s.Store.User(ctx, j.ID)
	if err != nil {
		return err
	}
	h, err := s.issue(ctx, Link{Purpose: resetPurpose, Email: user.Email}, mailedValidity)
	if err != nil {
		return err
	}
	return s.Mail.Send(ctx, bilingual(user.Email, i18n.T("Neues Passwort", "New password"), i18n.T(
		"Mit diesem Link wählen Sie ein neues Passwort für das Meldeportal. Er gilt einmal, bis %s:\n\n%s\n\nWenn Sie ihn nicht verwenden, bleibt alles, wie es ist.",
		"With this link you choose a new password for Meldeportal. It works once, until %s:\n\n%s\n\nIf you do not use it, nothing changes.").
		With(civil.Moment(h.ExpiresAt), h.URL)))
}

// OfferReset is an administrator's way to a new password for a member.
func (s *Service) OfferReset(ctx context.Context, by Actor, user int64) (h Handover, err error) {
	if err := by.Require(Admin); err != nil {
		return h, err
	}
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		m, err := s.Store.Membership(ctx, by.Tenant.ID, user)
		if err != nil {
			return err
		}
		if err := s.Trail.Record(ctx, by.Entry("password.offered", "user", user, m.User.Email)); err != nil {
			return err
		}
		if s.Mail != nil {
			return s.Jobs.Enqueue(ctx, job.Job{Name: resetJob, Tenant: by.Tenant.ID, ID: user})
		}
		if err := s.mayHandOver(ctx, by, m.User); err != nil {
			return err
		}
		h, err = s.issue(ctx, Link{Purpose: resetPurpose, Tenant: by.Tenant.ID, Email: m.User.Email}, handedValidity)
		return err
	})
	return h, err
}

// mayHandOver keeps an administrator from taking over an account that reaches beyond their tenant.
func (s *Service) mayHandOver(ctx context.Context, by Actor, u User) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	tenants, err := s.Store.TenantsOf(ctx, u.ID)
	switch {
	case err != nil:
		return err
	case !slices.Contains(tenants, by.Tenant.ID):
		return fault.Missing()
	case len(tenants) > 1 || u.Operator:
		return fault.New(fault.Forbidden, i18n.T(
			"Dieses Konto reicht über Ihre Organisation hinaus. Seinen Zugang kann nur der Betrieb des Portals zurücksetzen.",
			"This account reaches beyond your organisation. Only the portal's operator can reset its access."))
	}
	return nil
}

// ResetUser returns the user whose password a token may set.
func (s *Service) ResetUser(ctx context.Context, token string) (User, error) {
	l, err := s.link(ctx, resetPurpose, token)
	if err != nil {
		return User{}, err
	}
	user, err := s.Store.UserByEmail(ctx, l.Email)
	if err != nil || l.Tenant == 0 {
		return user, err
	}
	// The account may have joined another tenant since the administrator got the link.
	if err = s.mayHandOver(ctx, System(Tenant{ID: l.Tenant}), user); fault.Is(err, fault.Forbidden) {
		err = spentLink()
	}
	return user, err
}

// Reset sets a new password by a link, ends all logins and unlinks the single sign-on. The second factor stays.
func (s *Service) Reset(ctx context.Context, token, password string) error {
	user, err := s.ResetUser(ctx, token)
	if err != nil {
		return err
	}
	hash, err := s.Hasher.Hash(ctx, password)
	if err != nil {
		return err
	}
	return s.changeUser(ctx, user.self(), user.ID, "password.reset", func(ctx context.Context, u *User) error {
		if _, err := s.ResetUser(ctx, token); err != nil {
			return err
		}
		u.Identity = "" // whoever held the account before may have linked their own
		return s.setPassword(ctx, u, hash, "")
	})
}
