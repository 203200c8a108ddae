// Package sso stands in for an OpenID Connect issuer: the code flow with
// PKCE, for any client and any user whose password is a rig.GoodPassword.
package sso

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"time"

	"meldeportal/sandbox/rig"
)

const (
	service = "sso"
	grants  = "sso-grants"
)

// The modes in which the issuer hands out an ID token that a client must refuse.
const (
	WrongAudience = "wrong-audience"
	WrongIssuer   = "wrong-issuer"
	WrongNonce    = "wrong-nonce"
	WrongKey      = "wrong-key"
	Expired       = "expired"
)

type issuer struct {
	rig.Rig
	url    string
	signer rig.Signer
}

// grant is what a code stands for.
type grant struct {
	Client, Redirect, Challenge, Nonce, Subject string
	At                                          time.Time
}

// Mount adds the issuer, at /sso.
func Mount(r rig.Rig) {
	s := issuer{r, r.URL + "/sso", rig.Signer{Store: r.Store, Name: service}}
	r.Modes[service] = []string{WrongAudience, WrongIssuer, WrongNonce, WrongKey, Expired}
	r.Mux.HandleFunc("GET /sso/.well-known/openid-configuration", s.describe)
	r.Mux.Handle("GET /sso/keys", s.signer)
	r.Mux.HandleFunc("/sso/authorize", s.authorize)
	r.Mux.HandleFunc("POST /sso/token", func(w http.ResponseWriter, r *http.Request) {
		s.Switches.Serve(w, service, "token", func(w http.ResponseWriter, mode string) { s.token(w, r, mode) })
	})
}

func (s issuer) describe(w http.ResponseWriter, _ *http.Request) {
	answer(w, http.StatusOK, map[string]any{
		"issuer": s.url, "authorization_endpoint": s.url + "/authorize", "token_endpoint": s.url + "/token", "jwks_uri": s.url + "/keys",
		"response_types_supported": []string{"code"}, "subject_types_supported": []string{"public"},
		"id_token_signing_alg_values_supported": []string{"ES256"}, "code_challenge_methods_supported": []string{"S256"},
	})
}

func (s issuer) authorize(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 4096)
	query := r.URL.Query()
	back, err := url.Parse(query.Get("redirect_uri"))
	if err != nil || back.Host == "" || query.Get("response_type") != "code" || query.Get("code_challenge_method") != "S256" {
		http.Error(w, "sandbox: this issuer needs redirect_uri, response_type=code and PKCE with S256", http.StatusBadRequest)
		return
	}
	if r.PostFormValue("user") == "" || !rig.GoodPassword(r.PostFormValue("password")) {
		askForLogin(w, r.PostFormValue("user"), r.Method == http.MethodPost)
		return
	}
	code := rand.Text()
	if err := s.Store.Do(r.Context(), func(tx *rig.Tx) {
		tx.Put(grants, code, grant{query.Get("client_id"), back.String(), query.Get("code_challenge"), query.Get("nonce"), r.PostFormValue("user"), s.Clock()})
	}); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	back.RawQuery = url.Values{"code": {code}, "state": {query.Get("state")}}.Encode()
	http.Redirect(w, r, back.String(), http.StatusSeeOther) //nolint:gosec // the sandbox serves any client
}

func (s issuer) token(w http.ResponseWriter, r *http.Request, mode string) {
	r.Body = http.MaxBytesReader(w, r.Body, 4096)
	client, secret, _ := r.BasicAuth()
	if !rig.GoodPassword(secret) {
		answer(w, http.StatusUnauthorized, map[string]any{"error": "invalid_client"})
		return
	}
	var g grant
	err := s.Store.Do(r.Context(), func(tx *rig.Tx) {
		tx.Get(grants, r.PostFormValue("code"), &g)
		tx.Delete(grants, r.PostFormValue("code"))
	})
	proof := sha256.Sum256([]byte(r.PostFormValue("code_verifier")))
	if err != nil || g.Client != client || g.Redirect != r.PostFormValue("redirect_uri") ||
		g.Challenge != base64.RawURLEncoding.EncodeToString(proof[:]) || s.Clock().Sub(g.At) > 5*time.Minute {
		answer(w, http.StatusBadRequest, map[string]any{"error": "invalid_grant"})
		return
	}
	now := s.Clock().Unix()
	claims := map[string]any{"iss": s.url, "sub": g.Subject, "aud": g.Client, "nonce": g.Nonce, "iat": now, "exp": now + 300, "auth_time": g.At.Unix()}
	switch mode {
	case WrongAudience:
		claims["aud"] = "another-client"
	case WrongIssuer:
		claims["iss"] = "https://issuer.invalid"
	case WrongNonce:
		claims["nonce"] = rand.Text()
	case WrongKey:
		s.signer.Name = "sso-unpublished"
	case Expired:
		claims["exp"] = now - 300
	}
	token, err := s.signer.Sign(r.Context(), claims)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	answer(w, http.StatusOK, map[string]any{"access_token": rand.Text(), "token_type": "Bearer", "id_token": token})
}

func answer(w http.ResponseWriter, status int, body map[string]any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a caller that has gone needs no answer
}
