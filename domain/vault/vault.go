// Package vault encrypts stored credentials with a key that is kept outside the database.
package vault

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

const keySize = 32

// Vault seals and opens secrets with AES-256-GCM.
type Vault struct {
	key  []byte
	id   string
	aead cipher.AEAD
}

// Sealed is an encrypted secret with the id of its key.
type Sealed struct {
	KeyID string
	Data  []byte
}

// Open reads the key file. If there is none and mayCreate is set, it makes one.
func Open(path string, mayCreate bool) (*Vault, error) {
	text, err := os.ReadFile(path) //nolint:gosec // the operator names the file
	if errors.Is(err, fs.ErrNotExist) && mayCreate {
		text, err = createKey(path)
	}
	if err != nil {
		return nil, fmt.Errorf("the key file cannot be read, and stored credentials cannot be opened without it: %w", err)
	}
	key, err := hex.DecodeString(strings.TrimSpace(string(text)))
	if err != nil || len(key) != keySize {
		return nil, fmt.Errorf("%s is not a key file: it must hold %d hexadecimal digits", path, 2*keySize)
	}
	v := &Vault{key: key}
	v.id = hex.EncodeToString(v.Derive("key id")[:6])
	block, err := aes.NewCipher(v.Derive("secrets"))
	if err != nil {
		return nil, err
	}
	v.aead, err = cipher.NewGCMWithRandomNonce(block)
	return v, err
}

func createKey(path string) ([]byte, error) {
	key := make([]byte, keySize)
	_, _ = rand.Read(key) // never fails
	text := []byte(hex.EncodeToString(key) + "\n")
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // the operator names the file
	if err != nil {
		return nil, err
	}
	_, err = file.Write(text)
	return text, errors.Join(err, file.Sync(), file.Close())
}

// Derive returns a key for one use, such as signing cookies.
func (v *Vault) Derive(use string) []byte {
	key, err := hkdf.Key(sha256.New, v.key, nil, use, keySize)
	if err != nil {
		panic(err) // only a length beyond the hash's limit fails
	}
	return key
}

// Seal encrypts a secret such that it opens only for the same tenant and purpose.
func (v *Vault) Seal(tenant int64, purpose string, secret []byte) Sealed {
	return Sealed{KeyID: v.id, Data: v.aead.Seal(nil, nil, secret, binding(tenant, purpose))} //nolint:gosec // this AEAD draws its own nonce
}

// Unseal decrypts a secret.
func (v *Vault) Unseal(tenant int64, purpose string, s Sealed) ([]byte, error) {
	if s.KeyID != v.id {
		return nil, fmt.Errorf("the secret was sealed with key %s, but the key file holds %s", s.KeyID, v.id)
	}
	secret, err := v.aead.Open(nil, nil, s.Data, binding(tenant, purpose))
	if err != nil {
		return nil, fmt.Errorf("the secret for %s is damaged or belongs elsewhere: %w", purpose, err)
	}
	return secret, nil
}

func binding(tenant int64, purpose string) []byte { return fmt.Appendf(nil, "%d/%s", tenant, purpose) }
