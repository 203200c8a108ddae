package rig

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
)

// Signer signs the tokens of one issuer with ES256. Its keys are made on first
// use and survive a restart.
type Signer struct {
	Store *Store
	// Name keeps its keys apart from those of other issuers.
	Name string
}

// keys returns the current key and, after a rotation, the one before it.
func (s Signer) keys(ctx context.Context, rotate bool) (keys []jose.JSONWebKey, err error) {
	const bucket = "signing-keys"
	stored := s.Store.Do(ctx, func(tx *Tx) {
		if tx.Get(bucket, s.Name, &keys) && !rotate {
			return
		}
		var key *ecdsa.PrivateKey
		if key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err == nil {
			fresh := jose.JSONWebKey{Key: key, KeyID: rand.Text(), Algorithm: string(jose.ES256), Use: "sig"}
			keys = append([]jose.JSONWebKey{fresh}, keys[:min(len(keys), 1)]...)
			tx.Put(bucket, s.Name, keys)
		}
	})
	return keys, errors.Join(err, stored)
}

// Rotate signs with a new key from now on. The key before it stays published; older ones are withdrawn.
func (s Signer) Rotate(ctx context.Context) error {
	_, err := s.keys(ctx, true)
	return err
}

// Sign returns a JWT with the claims.
func (s Signer) Sign(ctx context.Context, claims map[string]any) (string, error) {
	keys, err := s.keys(ctx, false)
	if err != nil {
		return "", err
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: keys[0]}, new(jose.SignerOptions).WithType("JWT"))
	if err != nil {
		return "", err
	}
	return jwt.Signed(signer).Claims(claims).Serialize()
}

// Verify checks a JWT's signature, and reads its claims into what claims points to.
func (s Signer) Verify(ctx context.Context, token string, claims any) error {
	parsed, err := jwt.ParseSigned(token, []jose.SignatureAlgorithm{jose.ES256})
	if err != nil {
		return err
	}
	set, err := s.public(ctx)
	if err != nil {
		return err
	}
	return parsed.Claims(set, claims)
}

func (s Signer) public(ctx context.Context) (set jose.JSONWebKeySet, err error) {
	keys, err := s.keys(ctx, false)
	for _, key := range keys {
		set.Keys = append(set.Keys, key.Public())
	}
	return set, err
}

// ServeHTTP publishes the public keys as a JWKS.
func (s Signer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	set, err := s.public(r.Context())
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(set) // a caller that has gone needs no answer
}
