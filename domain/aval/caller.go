package aval

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
)

// maxAnswer is the most bytes that are read of a partner's or an issuer's answer.
const maxAnswer = 1 << 20

// Caller calls partners' APIs.
type Caller struct {
	HTTP       *http.Client
	Clock      civil.Clock
	SandboxURL string

	tokens sync.Map // of cachedToken, by connection id; losing one costs a call
}

type cachedToken struct {
	text  string
	until time.Time
	// sealed stands for the credentials that the token was issued to.
	sealed string
}

// errNoToken marks a failure before the partner was called.
var errNoToken = errors.New("no token")

// token returns a token for a partner, and whether it was asked for just now.
func (c *Caller) token(ctx context.Context, link connection.Link) (text string, fresh bool, err error) {
	const usualLife, margin = 5 * time.Minute, 30 * time.Second
	held, _ := c.tokens.Load(link.ID)
	if t, _ := held.(cachedToken); t.sealed == string(link.Sealed.Data) && c.Clock().Before(t.until) {
		return t.text, false, nil
	}
	partner := partnerOf(link, c.SandboxURL)
	config := clientcredentials.Config{
		ClientID: partner.OwnID, ClientSecret: link.Values.Get("secret"), TokenURL: partner.TokenURL, AuthStyle: oauth2.AuthStyleInParams,
		EndpointParams: url.Values{"audience": {partner.ID}, "grant_type": {cmp.Or(link.Values.Get("grant"), UMATicket)}},
	}
	token, err := config.Token(context.WithValue(ctx, oauth2.HTTPClient, c.HTTP))
	if err != nil {
		return "", false, tokenFailure(err)
	}
	life := usualLife
	if !token.Expiry.IsZero() {
		life = time.Until(token.Expiry)
	}
	c.tokens.Store(link.ID, cachedToken{token.AccessToken, c.Clock().Add(life - margin), string(link.Sealed.Data)})
	return token.AccessToken, true, nil
}

// tokenFailure keeps the server's body out of the error, since it may echo the secret.
func tokenFailure(err error) error {
	refusal, answered := errors.AsType[*oauth2.RetrieveError](err)
	if !answered {
		return fmt.Errorf("%w: %w", errNoToken, err)
	}
	switch status := refusal.Response.StatusCode; status {
	case http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden:
		return fmt.Errorf("%w: HTTP %d %s: %w", errNoToken, status, excerpt(refusal.ErrorCode), connection.Refused())
	default:
		return fmt.Errorf("%w: the token server answered HTTP %d", errNoToken, status)
	}
}

// call makes one request, and a second if the partner no longer takes the cached token.
func (c *Caller) call(ctx context.Context, link connection.Link, e envelope, body []byte) (outbound.Response, error) {
	for again := false; ; again = true {
		token, fresh, err := c.token(ctx, link)
		if err != nil {
			return outbound.Response{}, err
		}
		r, err := http.NewRequestWithContext(ctx, e.Method, partnerOf(link, c.SandboxURL).URL+e.Path, bytes.NewReader(body))
		if err != nil {
			return outbound.Response{}, fmt.Errorf("%w: %w", outbound.ErrNotSent, err)
		}
		r.Header.Set("Authorization", "Bearer "+token)
		r.Header.Set("Accept", "application/json")
		if e.ContentType != "" {
			r.Header.Set("Content-Type", e.ContentType)
		}
		response, err := outbound.Do(c.HTTP, r, maxAnswer)
		if response.Status != http.StatusUnauthorized {
			return response, err
		}
		if c.tokens.Delete(link.ID); fresh || again {
			return response, nil
		}
	}
}

// try asks for a new token and for the partner's /info.
func (c *Caller) try(ctx context.Context, link connection.Link) error {
	c.tokens.Delete(link.ID)
	response, err := c.call(ctx, link, envelope{Method: http.MethodGet, Path: infoPath}, nil)
	switch {
	case errors.Is(err, errNoToken) && fault.Is(err, fault.Internal) && !errors.Is(err, outbound.ErrBlocked):
		return fault.New(fault.Unavailable, noToken())
	case err != nil:
		return err
	case response.Status == http.StatusUnauthorized || response.Status == http.StatusForbidden:
		return fault.New(fault.Unavailable, unwelcome(response.Status))
	}
	if info, _ := parseObject(response.Raw); response.Status != http.StatusOK || info["level"] == nil {
		return fault.New(fault.Unavailable, i18n.T(
			"Unter dieser Adresse antwortet keine AvaL-Schnittstelle (HTTP %d auf /info). Bitte prüfen Sie die Adresse.",
			"No AvaL API answers at this address (HTTP %d for /info). Please check the address.").With(response.Status))
	}
	return nil
}

func noToken() i18n.Text {
	return i18n.T("Der Token-Server ist nicht erreichbar oder antwortet nicht wie erwartet.", "The token server cannot be reached, or does not answer as expected.")
}

func unwelcome(status int) i18n.Text {
	return i18n.T(
		"Der Partner nimmt unser Token nicht an (HTTP %d). Er muss Sie mit Ihrer AvaL-Kennung und demselben Aussteller eingerichtet haben.",
		"The partner does not take our token (HTTP %d). It must have set you up with your AvaL id and the same issuer.").With(status)
}
