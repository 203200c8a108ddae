// Package edm stands in for the EDM's web services.
package edm

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"time"

	"meldeportal/sandbox/rig"
)

// The modes of the consignment note service, beyond the common ones.
const (
	modeFault  = "fault"         // fault 300
	modeRefuse = "refuse-login"  // fault 101 whatever the credentials
	modeExpire = "expire-tokens" // every token is too old
	modeReject = "reject"        // the protocol refuses the first note's mass
)

// How long a token lasts without use, and at most (4.7.4).
const (
	tokenIdle = 30 * time.Minute
	tokenLife = 24 * time.Hour
)

type notes struct{ rig.Rig }

// Mount adds the services for consignment notes and code lists.
func Mount(r rig.Rig) {
	r.Modes["edm"] = []string{modeFault, modeRefuse, modeExpire, modeReject}
	r.Mux.Handle("POST /edm/ebsm", notes{r})
	r.Modes[listService] = []string{modeFault, modeRefuse, modeTooSoon, modeQuota, modeEmpty, modeCut, modePublish}
	r.Mux.Handle("POST /edm/codelists", codelists{r})
}

func (s notes) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	_, body, err := rig.ReadSOAP(w, r)
	if err != nil {
		failure(w, "202", "NON_SCHEMA_CONFORMANT_REQUEST", err.Error())
		return
	}
	operation := strings.TrimSuffix(body.XMLName.Local, "Request")
	s.Switches.Serve(w, "edm", operation, func(w http.ResponseWriter, mode string) {
		// The answer is written only once the work is safely stored.
		var answer func()
		err := s.Store.Do(r.Context(), func(tx *rig.Tx) {
			user, ok := s.login(tx, w, r, mode)
			switch {
			case mode == modeFault:
				answer = func() { failure(w, "300", "INTERNAL_SERVER_ERROR", "Interner Server Fehler.") }
			case !ok:
				answer = func() { failure(w, "101", "ACCESS_DENIED", "Zugriff verweigert.") }
			case operation == "StoreEBSConsignment":
				answer = s.store(tx, w, user, body, mode)
			case operation == "GetEBSConsignment":
				answer = s.get(tx, w, user, body)
			default:
				answer = func() { failure(w, "202", "NON_SCHEMA_CONFORMANT_REQUEST", "Unbekannte Operation.") }
			}
		})
		if err != nil {
			failure(w, "300", "INTERNAL_SERVER_ERROR", err.Error())
			return
		}
		answer()
	})
}

type token struct {
	User         string
	Issued, Used time.Time
}

// login returns the main user behind a request, and counts how it logged in.
func (s notes) login(tx *rig.Tx, w http.ResponseWriter, r *http.Request, mode string) (string, bool) {
	now := s.Clock()
	scheme, encoded, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	var count int
	tx.Get("edm-logins", scheme, &count)
	tx.Put("edm-logins", scheme, count+1)
	if mode == modeRefuse {
		return "", false
	}
	if user, password, ok := r.BasicAuth(); ok && rig.GoodPassword(password) {
		main, _, _ := strings.Cut(user, "|")
		secret := rand.Text()
		tx.Put("edm-tokens", secret, token{main, now, now})
		w.Header().Set("X-EDM-Token", secret)
		return main, true
	}
	secret, _ := base64.StdEncoding.DecodeString(encoded)
	var t token
	if scheme != "Token" || mode == modeExpire || !tx.Get("edm-tokens", string(secret), &t) ||
		now.Sub(t.Used) > tokenIdle || now.Sub(t.Issued) > tokenLife {
		return "", false
	}
	t.Used = now
	tx.Put("edm-tokens", string(secret), t)
	return t.User, true
}

// failure answers with a FailureType (4.8).
func failure(w http.ResponseWriter, code, reason, detail string) {
	rig.WriteFault(w, "s:Server", reason, fmt.Sprintf(
		"<Failure><Code>%s</Code><Reason>%s</Reason><Detail>%s</Detail></Failure>", code, reason, rig.Escape(detail)))
}
