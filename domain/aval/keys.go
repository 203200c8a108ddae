package aval

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"
	"golang.org/x/sync/singleflight"
	"golang.org/x/time/rate"

	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
)

const (
	// keysFresh is how long a key that its issuer has withdrawn is still believed,
	// and keysUsable how long keys serve while the issuer cannot be reached.
	keysFresh  = 10 * time.Minute
	keysUsable = 6 * time.Hour
)

// Keys are the published signing keys of token issuers.
type Keys struct {
	HTTP  *http.Client
	Clock civil.Clock

	rings   sync.Map // of *ring, by issuer
	flights singleflight.Group
}

type ring struct {
	mu      sync.Mutex
	keys    []jose.JSONWebKey
	fetched time.Time
	// fetches keeps tokens with made-up key ids from turning into calls of the issuer.
	fetches *rate.Limiter
}

func (r *ring) with(id string) (keys []jose.JSONWebKey) {
	for _, key := range r.keys {
		if id == "" || key.KeyID == id {
			keys = append(keys, key)
		}
	}
	return keys
}

// lookUp returns an issuer's keys with an id. An unknown id may be a rotation, so it makes the keys be fetched again.
func (k *Keys) lookUp(ctx context.Context, issuer, id string) ([]jose.JSONWebKey, error) {
	held, _ := k.rings.LoadOrStore(issuer, &ring{fetches: rate.NewLimiter(rate.Every(5*time.Second), 5)})
	r, _ := held.(*ring)
	now := k.Clock()
	r.mu.Lock()
	wanted := now.Sub(r.fetched) > keysFresh || len(r.with(id)) == 0
	r.mu.Unlock()

	// Callers share one fetch and hold no lock, so a slow issuer does not hold up tokens with known keys.
	var err error
	if wanted {
		_, err, _ = k.flights.Do(issuer, func() (any, error) { return nil, k.refill(context.WithoutCancel(ctx), issuer, r) })
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if now.Sub(r.fetched) > keysUsable || err != nil && len(r.with(id)) == 0 {
		return nil, keysUnavailable()
	}
	return r.with(id), nil
}

func (k *Keys) refill(ctx context.Context, issuer string, r *ring) error {
	if !r.fetches.AllowN(k.Clock(), 1) {
		return nil
	}
	keys, err := k.fetch(ctx, issuer)
	if err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.keys, r.fetched = keys, k.Clock()
	return nil
}

// fetch finds an issuer's keys through its OpenID Connect discovery document.
func (k *Keys) fetch(ctx context.Context, issuer string) (keys []jose.JSONWebKey, err error) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second) // the partner waits for 30
	defer cancel()
	var discovery struct {
		Issuer string `json:"issuer"`
		Keys   string `json:"jwks_uri"`
	}
	if err := getJSON(ctx, k.HTTP, strings.TrimSuffix(issuer, "/")+"/.well-known/openid-configuration", maxAnswer, &discovery); err != nil {
		return nil, err
	}
	if discovery.Issuer != issuer {
		return nil, errors.New("the discovery document is another issuer's")
	}
	var set struct{ Keys []json.RawMessage }
	if err := getJSON(ctx, k.HTTP, discovery.Keys, maxAnswer, &set); err != nil {
		return nil, err
	}
	for _, raw := range set.Keys {
		// A key of a kind that we cannot read must not spoil the others.
		if key := (jose.JSONWebKey{}); key.UnmarshalJSON(raw) == nil && key.IsPublic() && key.Use != "enc" {
			keys = append(keys, key)
		}
	}
	if keys == nil {
		return nil, errors.New("the issuer publishes no signing key")
	}
	return keys, nil
}

func keysUnavailable() error {
	return fault.New(fault.Unavailable, i18n.T(
		"Die Schlüssel des Ausstellers sind nicht abrufbar, daher lassen sich die Tokens des Partners nicht prüfen.",
		"The issuer's keys cannot be fetched, so the partner's tokens cannot be checked."))
}

func getJSON(ctx context.Context, client *http.Client, address string, limit int64, into any) error {
	r, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	r.Header.Set("Accept", "application/json")
	response, err := outbound.Do(client, r, limit)
	if err != nil {
		return err
	}
	if response.Status != http.StatusOK {
		return fmt.Errorf("HTTP %d", response.Status)
	}
	return json.Unmarshal(response.Raw, into)
}
