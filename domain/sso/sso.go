// Package sso logs people in through the operator's OpenID Connect issuer,
// with the authorization code flow and PKCE.
package sso

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
)

// patience is how long a person may take at the issuer.
const patience = 15 * time.Minute

// Client is the portal as one issuer knows it.
type Client struct {
	Issuer, ID, Secret string
	// RedirectURL is where the issuer sends the browser back to.
	RedirectURL string
	HTTP        *http.Client
	Clock       civil.Clock
}

// Attempt is what the browser keeps, sealed, while it is at the issuer.
type Attempt struct {
	State, Nonce, Verifier string
	StartedAt              time.Time
}

// IdentityID names a subject of an issuer. Neither alone is unique.
func IdentityID(issuer, subject string) string { return issuer + " " + subject }

// discover asks the issuer every time: logins are rare, and so the portal
// starts while the issuer is down and follows its changes at once.
func (c *Client) discover(ctx context.Context) (*oidc.Provider, oauth2.Config, error) {
	provider, err := oidc.NewProvider(ctx, c.Issuer)
	if err != nil {
		return nil, oauth2.Config{}, fmt.Errorf("discovery: %w", err)
	}
	return provider, oauth2.Config{
		ClientID: c.ID, ClientSecret: c.Secret, Endpoint: provider.Endpoint(), RedirectURL: c.RedirectURL, Scopes: []string{oidc.ScopeOpenID},
	}, nil
}

// Begin returns where to send the browser. With afresh, the issuer must ask for the credentials again.
func (c *Client) Begin(ctx context.Context, afresh bool) (string, Attempt, error) {
	_, config, err := c.discover(oidc.ClientContext(ctx, c.HTTP))
	if err != nil {
		return "", Attempt{}, err
	}
	a := Attempt{State: rand.Text(), Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier(), StartedAt: c.Clock()}
	options := []oauth2.AuthCodeOption{oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)}
	if afresh { // max_age obliges the issuer to state auth_time (OpenID Connect Core, 3.1.2.1)
		options = append(options, oauth2.SetAuthURLParam("prompt", "login"), oauth2.SetAuthURLParam("max_age", "0"))
	}
	return config.AuthCodeURL(a.State, options...), a, nil
}

// Finish trades the code that the browser brought back for the person's identity.
func (c *Client) Finish(ctx context.Context, a Attempt, state, code string) (id account.Identity, err error) {
	switch {
	case a.State == "" || state != a.State || c.Clock().Sub(a.StartedAt) > patience:
		return id, errors.New("this browser did not start the login, or too long ago")
	case code == "":
		return id, errors.New("the issuer gave no code")
	}
	ctx = oidc.ClientContext(ctx, c.HTTP)
	provider, config, err := c.discover(ctx)
	if err != nil {
		return id, err
	}
	tokens, err := config.Exchange(ctx, code, oauth2.VerifierOption(a.Verifier))
	if err != nil {
		return id, err
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := provider.VerifierContext(ctx, &oidc.Config{ClientID: c.ID, Now: c.Clock}).Verify(ctx, raw)
	if err != nil {
		return id, err
	}
	var claims struct {
		AuthTime float64 `json:"auth_time"`
	}
	if err := token.Claims(&claims); err != nil || token.Nonce != a.Nonce || token.Subject == "" {
		return id, errors.New("the ID token is not for this login")
	}
	if id.ID = IdentityID(token.Issuer, token.Subject); claims.AuthTime > 0 {
		id.ProvedAt = time.Unix(min(int64(claims.AuthTime), c.Clock().Unix()), 0)
	}
	return id, nil
}
