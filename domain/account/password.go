package account

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/alexedwards/argon2id"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// The length of a password, in characters. There are no other rules.
const (
	MinPassword = 12
	MaxPassword = 256
)

// Hasher hashes passwords, only a few at a time because each takes much memory.
type Hasher struct {
	params argon2id.Params
	slots  chan struct{}
	// refused are the passwords that may not be chosen, in lower case.
	refused map[string]bool
}

// NewHasher uses argon2id with the parameters that OWASP recommends.
func NewHasher() *Hasher {
	return &Hasher{
		params: argon2id.Params{Memory: 19 * 1024, Iterations: 2, Parallelism: 1, SaltLength: 16, KeyLength: 32},
		slots:  make(chan struct{}, 2),
	}
}

// Refuse keeps the passwords in a list, one a line, from being chosen in any letter case.
func (h *Hasher) Refuse(list string) {
	h.refused = map[string]bool{}
	for line := range strings.Lines(strings.ToLower(list)) {
		h.refused[strings.TrimRight(line, "\r\n")] = true
	}
}

// Hash checks a new password and hashes it.
func (h *Hasher) Hash(ctx context.Context, password string) (hash string, err error) {
	if n := utf8.RuneCountInString(password); n < MinPassword || n > MaxPassword {
		return "", fault.At("password", i18n.T(
			"Das Passwort muss %d bis %d Zeichen lang sein.",
			"The password must have %d to %d characters.").With(MinPassword, MaxPassword))
	}
	if h.refused[strings.ToLower(password)] {
		return "", fault.At("password", i18n.T(
			"Dieses Passwort ist bekannt und leicht zu erraten. Bitte wählen Sie ein anderes.",
			"This password is well known and easy to guess. Please choose another."))
	}
	err = h.limit(ctx, func() (err error) {
		hash, err = argon2id.CreateHash(password, &h.params)
		return err
	})
	return hash, err
}

// Matches compares a password with a hash. Without a hash it takes just as
// long, so that the time does not tell whether an account exists.
func (h *Hasher) Matches(ctx context.Context, password, hash string) (ok bool, err error) {
	err = h.limit(ctx, func() (err error) {
		if hash == "" {
			_, err = argon2id.CreateHash(password, &h.params)
		} else {
			ok, err = argon2id.ComparePasswordAndHash(password, hash)
		}
		return err
	})
	return ok, err
}

func (h *Hasher) limit(ctx context.Context, work func() error) error {
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}
