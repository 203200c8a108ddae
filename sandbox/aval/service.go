// Package aval stands in for what surrounds an AvaL participant: the token
// server, the catalogue service, and a partner that takes every message.
package aval

import (
	"encoding/json"
	"net/http"

	"meldeportal/sandbox/rig"
)

// The services' names on the sandbox's switches.
const (
	TokenService     = "aval-tokens"
	CatalogueService = "aval-catalogues"
	PartnerService   = "aval-partner"
)

// Mount adds the services.
func Mount(r rig.Rig) {
	central := mountRealm(r, "central")
	mountRealm(r, "own") // a server that two partners have agreed on
	mountCatalogues(r)
	mountPartner(r, central)
}

func answer(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a caller that has gone needs no answer
}
