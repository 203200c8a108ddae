// Package vault encrypts stored credentials with a key that is kept outside the database.
package vault

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
)

// rootPurpose names the secret from which Derive makes keys. It is stored
// sealed, so that they outlast a rotation and are still unknown without the key file.
const rootPurpose = "root"

// Sealed is an encrypted secret with the id of its key.
type Sealed struct {
	KeyID string
	Data  []byte
}

// Secret is a sealed value in the database, with what it is bound to.
type Secret struct {
	Tenant  int64
	Purpose string
	Sealed
}

// Store is the database whose secrets the vault guards.
type Store interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	// Secrets returns every sealed value, wherever it is kept.
	Secrets(ctx context.Context) ([]Secret, error)
	// SaveSecret stores a secret that belongs to no tenant.
	SaveSecret(ctx context.Context, purpose string, s Sealed) error
	// Reseal replaces a secret, unless it has changed since it was read.
	Reseal(ctx context.Context, old Secret, s Sealed) error
}

// Vault seals and opens secrets with AES-256-GCM.
type Vault struct {
	path  string
	store Store
	root  []byte
	keys  atomic.Pointer[[]key]
}

// Open reads the key file and checks that it fits the database. It makes a key
// only for a database without secrets.
func Open(ctx context.Context, path string, store Store) (*Vault, error) {
	v := &Vault{path: path, store: store}
	return v, store.InTx(ctx, 0, func(ctx context.Context) error {
		secrets, err := store.Secrets(ctx)
		if err != nil {
			return err
		}
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			if len(secrets) > 0 {
				return fmt.Errorf("the key file %s is missing, and this database has secrets that need it; "+
					"put it back or name it with --key (if it is lost for good, see 'portal key replace --help')", path)
			}
			if err := addKey(path); err != nil {
				return fmt.Errorf("making the key file: %w", err)
			}
		}
		if err := v.reload(); err != nil {
			return err
		}
		return v.openRoot(ctx, secrets)
	})
}

func (v *Vault) openRoot(ctx context.Context, secrets []Secret) (err error) {
	for _, s := range secrets {
		if _, err := v.key(s.KeyID); err != nil {
			return err
		}
		if s.Purpose == rootPurpose {
			if v.root, err = v.Unseal(0, rootPurpose, s.Sealed); err != nil {
				return err
			}
		}
	}
	if v.root != nil {
		return nil
	}
	v.root = randomKey()
	return v.store.SaveSecret(ctx, rootPurpose, v.Seal(0, rootPurpose, v.root))
}

func (v *Vault) reload() error {
	keys, err := readKeys(v.path)
	if err == nil {
		v.keys.Store(&keys)
	}
	return err
}

// key looks into the file again for a key that a rotation may have added meanwhile.
func (v *Vault) key(id string) (key, error) {
	for range 2 {
		keys := *v.keys.Load()
		if i := slices.IndexFunc(keys, func(k key) bool { return k.id == id }); i >= 0 {
			return keys[i], nil
		}
		if err := v.reload(); err != nil {
			return key{}, err
		}
	}
	return key{}, fmt.Errorf("%s is the wrong key file: this database needs the key %s, which is not in it", v.path, id)
}

// Derive returns a key for one use, such as signing cookies. A rotation does not change it.
func (v *Vault) Derive(use string) []byte { return derive(v.root, use) }

// Seal encrypts a secret such that it opens only for the same tenant and purpose.
// Whoever stores the result must make it known to Store.Secrets.
func (v *Vault) Seal(tenant int64, purpose string, secret []byte) Sealed {
	_ = v.reload() // follows a rotation; should the file be gone, the keys in memory are still right
	keys := *v.keys.Load()
	newest := keys[len(keys)-1]
	return Sealed{KeyID: newest.id, Data: newest.aead.Seal(nil, nil, secret, binding(tenant, purpose))} //nolint:gosec // this AEAD draws its own nonce
}

// Unseal decrypts a secret.
func (v *Vault) Unseal(tenant int64, purpose string, s Sealed) ([]byte, error) {
	k, err := v.key(s.KeyID)
	if err != nil {
		return nil, err
	}
	secret, err := k.aead.Open(nil, nil, s.Data, binding(tenant, purpose))
	if err != nil {
		return nil, fmt.Errorf("the secret for %s is damaged or belongs elsewhere: %w", purpose, err)
	}
	return secret, nil
}

func binding(tenant int64, purpose string) []byte { return fmt.Appendf(nil, "%d/%s", tenant, purpose) }

// Rotate adds a key to the file and seals every secret anew with it. The key
// is on disk before it is first used and the old ones stay, so everything
// opens wherever the work is interrupted.
func (v *Vault) Rotate(ctx context.Context) (resealed int, err error) {
	if err := addKey(v.path); err != nil {
		return 0, fmt.Errorf("adding a key: %w", err)
	}
	if err := v.reload(); err != nil {
		return 0, err
	}
	secrets, err := v.store.Secrets(ctx)
	for i, s := range secrets {
		plain, err := v.Unseal(s.Tenant, s.Purpose, s.Sealed)
		if err != nil {
			return i, err
		}
		if err := v.store.Reseal(ctx, s, v.Seal(s.Tenant, s.Purpose, plain)); err != nil {
			return i, err
		}
	}
	return len(secrets), err
}
