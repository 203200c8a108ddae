package aval

import (
	"context"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// clockSkew is how far the issuer's clock may be from ours.
const clockSkew = 15 * time.Second

type claims struct {
	jwt.Claims
	Sender string `json:"azp"`
}

func badToken(de, en string) error {
	return fault.New(fault.Unauthenticated, i18n.T("Das Token "+de+".", "The token "+en+"."))
}

// Authenticate returns the partner who sent a bearer token to a tenant. A bad
// token is a fault.Unauthenticated, and a stranger's good one a fault.Forbidden.
func (p *Partners) Authenticate(ctx context.Context, tenant int64, bearer string) (Partner, error) {
	token, err := jwt.ParseSigned(bearer, []jose.SignatureAlgorithm{
		jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA,
	})
	var c claims
	if err != nil || token.UnsafeClaimsWithoutVerification(&c) != nil {
		return Partner{}, badToken("fehlt oder ist kein signiertes JWT", "is missing, or is not a signed JWT")
	}
	// Until the signature is checked, the claims only choose among what the tenant has set up.
	candidates, known, err := p.candidates(ctx, tenant, c.Sender)
	if err != nil {
		return Partner{}, err
	}
	at := slices.IndexFunc(candidates, func(partner Partner) bool { return partner.Issuer == c.Issuer && c.Audience.Contains(partner.OwnID) })
	if at < 0 {
		return Partner{}, badToken("hat nicht den erwarteten Aussteller (iss) oder Empfänger (aud)", "does not have the expected issuer (iss) or audience (aud)")
	}
	keys, err := p.Keys.lookUp(ctx, candidates[at].Issuer, token.Headers[0].KeyID)
	switch {
	case err != nil:
		return Partner{}, err
	case !slices.ContainsFunc(keys, func(key jose.JSONWebKey) bool { return token.Claims(key) == nil }):
		return Partner{}, badToken("trägt keine gültige Signatur des Ausstellers", "does not bear a valid signature of its issuer")
	case c.Expiry == nil || c.ValidateWithLeeway(jwt.Expected{Time: p.Keys.Clock()}, clockSkew) != nil:
		return Partner{}, badToken("ist abgelaufen oder gilt noch nicht", "has expired, or is not valid yet")
	case !known:
		return Partner{}, fault.New(fault.Forbidden, i18n.T("Der Absender (azp) ist hier nicht als Partner eingerichtet.", "The sender (azp) is not set up as a partner here."))
	}
	return candidates[at], nil
}

// candidates returns the sender if it is a partner, and else all partners, whose issuers can vouch for a stranger.
func (p *Partners) candidates(ctx context.Context, tenant int64, sender string) (partners []Partner, known bool, err error) {
	if participantID.MatchString(sender) {
		if partner, err := p.Get(ctx, tenant, sender); !fault.Is(err, fault.NotFound) {
			return []Partner{partner}, true, err
		}
	}
	partners, err = p.All(ctx, tenant)
	return partners, false, err
}
