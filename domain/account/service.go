package account

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
)

// User is a person who logs in. One user may belong to several tenants.
type User struct {
	ID           int64
	Email        string
	Name         string
	PasswordHash string
	// Operator is set for those who run the installation and create tenants.
	Operator bool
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
	User(ctx context.Context, id int64) (User, error)
	UserByEmail(ctx context.Context, email string) (User, error)
	HasUsers(ctx context.Context) (bool, error)

	SaveMembership(ctx context.Context, m Membership) error
	Membership(ctx context.Context, tenant, user int64) (Membership, error)
	Members(ctx context.Context, tenant int64) ([]Membership, error)
	// MembershipsOf leaves out the disabled ones.
	MembershipsOf(ctx context.Context, user int64) ([]Membership, error)

	InsertSession(ctx context.Context, s Session) error
	Session(ctx context.Context, id string) (Session, error)
	TouchSession(ctx context.Context, id string, at time.Time) error
	DeleteSession(ctx context.Context, id string) error

	// CountAttempt records an attempt under a key and returns how many there were since a time.
	CountAttempt(ctx context.Context, key string, at, since time.Time) (int, error)
	ForgetAttempts(ctx context.Context, key string, from time.Time) error

	InsertLink(ctx context.Context, l Link) error
	// TakeLink returns a link and removes it.
	TakeLink(ctx context.Context, id string) (Link, error)

	// DeleteExpired removes the sessions, attempts and links that no longer count.
	DeleteExpired(ctx context.Context, sessionsBefore, attemptsBefore, now time.Time) error
}

// Service manages accounts and logins.
type Service struct {
	store  Store
	trail  *audit.Trail
	clock  civil.Clock
	hasher *Hasher
}

// NewService returns the account service.
func NewService(store Store, trail *audit.Trail, clock civil.Clock, hasher *Hasher) *Service {
	return &Service{store, trail, clock, hasher}
}

// Tidy removes what has expired.
func (s *Service) Tidy(ctx context.Context) error {
	now := s.clock()
	return s.store.DeleteExpired(ctx, now.Add(-MaxSessionAge), now.Add(-throttleWindow), now)
}

// Entry returns the audit entry for something that the actor did.
func (a Actor) Entry(action, subject string, id int64, detail string) audit.Entry {
	return audit.Entry{
		Tenant: a.Tenant.ID, UserID: a.UserID, Actor: a.Name,
		Action: action, Subject: subject, SubjectID: id, Detail: detail,
	}
}

// NewToken returns a random secret, and the digest under which it is stored.
func NewToken() (token, id string) {
	token = rand.Text()
	return token, Digest(token)
}

// Digest hides a token or an address, so that the database reveals neither.
func Digest(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}
