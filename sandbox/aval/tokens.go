package aval

import (
	"crypto/rand"
	"net/http"
	"time"

	"meldeportal/sandbox/rig"
)

// The modes of the token server, beyond the common ones.
const (
	modeRefuse  = "refuse-login"   // whatever the secret
	modeRotate  = "rotate-keys"    // the token is signed with a new key
	modeExpired = "expired-tokens" // the token ran out an hour ago
)

const tokenLife = 5 * time.Minute

// Secret returns the one secret with which a client id logs in.
func Secret(client string) string { return "sandbox-" + client }

// realm is one issuer, laid out like a Keycloak's.
type realm struct {
	rig.Rig
	issuer string
	signer rig.Signer
}

func mountRealm(r rig.Rig, name string) realm {
	path := "/aval/realms/" + name
	s := realm{r, r.URL + path, rig.Signer{Store: r.Store, Name: "aval/" + name}}
	r.Modes[TokenService] = []string{modeRefuse, modeRotate, modeExpired}
	r.Mux.HandleFunc("GET "+path+"/.well-known/openid-configuration", func(w http.ResponseWriter, _ *http.Request) {
		answer(w, http.StatusOK, map[string]string{
			"issuer":         s.issuer,
			"token_endpoint": s.issuer + "/protocol/openid-connect/token",
			"jwks_uri":       s.issuer + "/protocol/openid-connect/certs",
		})
	})
	r.Mux.HandleFunc("GET "+path+"/protocol/openid-connect/certs", func(w http.ResponseWriter, request *http.Request) {
		r.Switches.Serve(w, TokenService, "certs", func(w http.ResponseWriter, _ string) { s.signer.ServeHTTP(w, request) })
	})
	r.Mux.HandleFunc("POST "+path+"/protocol/openid-connect/token", func(w http.ResponseWriter, request *http.Request) {
		r.Switches.Serve(w, TokenService, "token", func(w http.ResponseWriter, mode string) { s.token(w, request, mode) })
	})
	return s
}

func (s realm) token(w http.ResponseWriter, r *http.Request, mode string) {
	r.Body = http.MaxBytesReader(w, r.Body, 1<<16)
	client, secret, basic := r.BasicAuth()
	if !basic {
		client, secret = r.PostFormValue("client_id"), r.PostFormValue("client_secret")
	}
	grant, audience := r.PostFormValue("grant_type"), r.PostFormValue("audience")
	switch {
	case grant != "urn:ietf:params:oauth:grant-type:uma-ticket" && grant != "client_credentials":
		answer(w, http.StatusBadRequest, map[string]string{"error": "unsupported_grant_type"})
	case mode == modeRefuse || client == "" || secret != Secret(client):
		answer(w, http.StatusUnauthorized, map[string]string{"error": "invalid_client"})
	case audience == "":
		answer(w, http.StatusBadRequest, map[string]string{"error": "invalid_request", "error_description": "audience is missing"})
	default:
		token, err := s.issue(r, client, audience, mode)
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		answer(w, http.StatusOK, map[string]any{"access_token": token, "token_type": "Bearer", "expires_in": tokenLife.Seconds()})
	}
}

// issue signs a token, and counts it by client and grant.
func (s realm) issue(r *http.Request, client, audience, mode string) (string, error) {
	now := s.Clock()
	switch mode {
	case modeExpired:
		now = now.Add(-time.Hour - tokenLife)
	case modeRotate:
		if err := s.signer.Rotate(r.Context()); err != nil {
			return "", err
		}
	}
	if err := s.Store.Do(r.Context(), func(tx *rig.Tx) {
		var count int
		key := client + " " + r.PostFormValue("grant_type")
		tx.Get("aval-tokens", key, &count)
		tx.Put("aval-tokens", key, count+1)
	}); err != nil {
		return "", err
	}
	return s.signer.Sign(r.Context(), map[string]any{
		"iss": s.issuer, "sub": "service-account-" + client, "azp": client, "aud": audience,
		"iat": now.Unix(), "exp": now.Add(tokenLife).Unix(), "jti": rand.Text(),
	})
}
