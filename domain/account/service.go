package account

import (
	"context"
	"crypto/rand"
	"log/slog"
	"time"

	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/job"
	"meldeportal/domain/mail"
	"meldeportal/domain/vault"
)

// User is a person who logs in. One user may belong to several tenants.
type User struct {
	ID    int64
	Email string
	Name  string
	// PasswordHash is empty for someone who only uses single sign-on.
	PasswordHash string
	// Operator is set for those who run the installation and create tenants.
	Operator bool
	// Identity is the user's Identity.ID at the single sign-on, or "".
	Identity string
	// TOTP is set once the user has a second factor.
	TOTP bool
}

// Store keeps accounts. What is not there is a fault.NotFound.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error

	InsertTenant(ctx context.Context, t *Tenant) error
	UpdateTenant(ctx context.Context, t Tenant) error
	Tenant(ctx context.Context, id int64) (Tenant, error)
	TenantBySlug(ctx context.Context, slug string) (Tenant, error)
	Tenants(ctx context.Context) ([]Tenant, error)

	InsertUser(ctx context.Context, u *User) error
	// UpdateUser stores all but the name and the address.
	UpdateUser(ctx context.Context, u User) error
	User(ctx context.Context, id int64) (User, error)
	UserByEmail(ctx context.Context, email string) (User, error)
	UserByIdentity(ctx context.Context, identity string) (User, error)
	Users(ctx context.Context) ([]User, error)
	HasUsers(ctx context.Context) (bool, error)

	SaveMembership(ctx context.Context, m Membership) error
	Membership(ctx context.Context, tenant, user int64) (Membership, error)
	Members(ctx context.Context, tenant int64) ([]Membership, error)
	// MembershipsOf leaves out the disabled ones, and TenantsOf does not.
	MembershipsOf(ctx context.Context, user int64) ([]Membership, error)
	TenantsOf(ctx context.Context, user int64) ([]int64, error)

	InsertSession(ctx context.Context, s Session) error
	Session(ctx context.Context, id string) (Session, error)
	Sessions(ctx context.Context, user int64) ([]Session, error)
	TouchSession(ctx context.Context, id string, at time.Time) error
	ConfirmSession(ctx context.Context, id string, at time.Time) error
	DeleteSession(ctx context.Context, id string) error
	DeleteSessions(ctx context.Context, user int64, except string) error

	// CountAttempt records an attempt under a key and returns how many there were since a time.
	CountAttempt(ctx context.Context, key string, at, since time.Time) (int, error)
	ForgetAttempts(ctx context.Context, key string, from, to time.Time) error

	Secret(ctx context.Context, purpose string) (vault.Sealed, error)
	SaveSecret(ctx context.Context, purpose string, s vault.Sealed) error
	DeleteSecret(ctx context.Context, purpose string) error
	// UseTOTPStep reports whether a time step is later than all that the user has used.
	UseTOTPStep(ctx context.Context, user, step int64) (bool, error)
	SaveRecoveryCodes(ctx context.Context, user int64, digests []string) error
	// UseRecoveryCode removes a code and reports whether it was there.
	UseRecoveryCode(ctx context.Context, user int64, digest string) (bool, error)
	CountRecoveryCodes(ctx context.Context, user int64) (int, error)

	InsertLink(ctx context.Context, l Link) error
	Link(ctx context.Context, id string) (Link, error)
	Links(ctx context.Context, tenant int64, purpose string) ([]Link, error)
	// DeleteLinks removes an address's links of one tenant, or with 0 of all.
	DeleteLinks(ctx context.Context, purpose, email string, tenant int64) error

	// DeleteExpired removes the sessions, attempts and links that no longer count.
	DeleteExpired(ctx context.Context, sessionsBefore, attemptsBefore, now time.Time) error
}

// Service manages accounts and logins. Whatever changes a user runs in a
// transaction of tenant 0, the installation.
type Service struct {
	Store  Store
	Trail  *audit.Trail
	Vault  *vault.Vault
	Hasher *Hasher
	Jobs   job.Queue
	Clock  civil.Clock
	Log    *slog.Logger
	// Mail is nil where no SMTP server is set up.
	Mail *mail.Sender
	// URL is where users reach the portal. Links are made from it, never from a request's Host.
	URL string
}

// RegisterJobs adds the accounts' work to the queue.
func (s *Service) RegisterJobs() {
	s.Jobs.Handle(resetJob, s.mailReset)
	s.Jobs.Every("account.tidy", time.Hour, func(ctx context.Context) error {
		now := s.Clock()
		return s.Store.DeleteExpired(ctx, now.Add(-MaxSessionAge), now.Add(-throttleWindow), now)
	})
}

// Entry returns the audit entry for something that the actor did.
func (a Actor) Entry(action, subject string, id int64, detail string) audit.Entry {
	return audit.Entry{
		Tenant: a.Tenant.ID, UserID: a.UserID, Actor: a.Name,
		Action: action, Subject: subject, SubjectID: id, Detail: detail,
	}
}

// changeUser applies a change to an account, and notes it in the trail of each of its tenants.
func (s *Service) changeUser(ctx context.Context, by Actor, id int64, action string, change func(context.Context, *User) error) error {
	return s.Store.InTx(ctx, 0, func(ctx context.Context) error {
		user, err := s.Store.User(ctx, id)
		if err != nil {
			return err
		}
		if err := change(ctx, &user); err != nil {
			return err
		}
		if err := s.Store.UpdateUser(ctx, user); err != nil {
			return err
		}
		tenants, err := s.Store.TenantsOf(ctx, id)
		for _, by.Tenant.ID = range tenants {
			if err := s.Trail.Record(ctx, by.Entry(action, "user", id, user.Email)); err != nil {
				return err
			}
		}
		return err
	})
}

// self is a user acting on their own account.
func (u User) self() Actor { return Actor{UserID: u.ID, Name: u.Name} }

// newToken returns a random secret, and the digest under which it is stored.
func newToken() (token, id string) {
	token = rand.Text()
	return token, digest(token)
}

// digest hides a token or an address, so that the database reveals neither.
func digest(secret string) string { return audit.Sum([]byte(secret)) }
