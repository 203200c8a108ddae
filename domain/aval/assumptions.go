package aval

import (
	"time"

	"meldeportal/domain/field"
)

// What the standard leaves open about states is in Table. The rest is here;
// docs/aval.md lists both under "Assumptions".

// The central services. The token URL is the API file's; the issuer is
// assumed to be the Keycloak realm that this URL belongs to.
const (
	centralIssuer     = "https://auth.avalstandard.de/auth/realms/avalstandard"
	tokenPath         = "/protocol/openid-connect/token"
	centralCatalogues = "https://www.avalstandard.de/aval-stammdaten-webapi"
)

// level is what /info states. "extended" would need the central partner directory.
const level = "comfort"

// proposerRole guesses the role of a partner who proposes a matching, which no
// attribute states: the side whose wording is filled in, and else the client.
func proposerRole(patch field.Values) Side {
	worded := func(side Side) bool {
		for path, value := range patch {
			if within(path, []string{string(side)}) && value.Text != "" && value.Text != "false" {
				return true
			}
		}
		return false
	}
	if worded(Supplier) && !worded(Client) {
		return Supplier
	}
	return Client
}

// InForce reports whether new orders can be placed under a matching. A
// confirmed contract that was ended for a later day runs until that day.
func InForce(matching field.Values, now time.Time) bool {
	return StateOf(matching) == Confirmed || StateOf(matching) == Ended && TimeAt(matching, "runsUntil").After(now)
}
