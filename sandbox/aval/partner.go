package aval

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"path"
	"strings"

	"meldeportal/sandbox/rig"
)

// The modes of the partner, beyond the common ones.
const (
	modeReject   = "reject"   // 422, as from a system that will not do the job
	modeStranger = "stranger" // 403, as from a partner that has not set the sender up
)

// Message is a request that the partner took. They are kept in the bucket aval-messages.
type Message struct {
	Sender, Method, Path, ContentType string
	Body                              []byte
}

// partner takes messages and never sends any. It checks tokens, and refuses
// what it has been sent before, but it knows nothing of the order of states.
type partner struct{ realm }

func mountPartner(r rig.Rig, central realm) {
	r.Modes[PartnerService] = []string{modeReject, modeStranger}
	r.Mux.Handle("/aval/partner/", http.StripPrefix("/aval/partner", partner{central}))
}

func (p partner) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 11<<20))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	p.Switches.Serve(w, PartnerService, r.Method, func(w http.ResponseWriter, mode string) {
		var claims struct {
			Sender  string `json:"azp"`
			Expires int64  `json:"exp"`
		}
		err := p.signer.Verify(r.Context(), strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), &claims)
		m := Message{claims.Sender, r.Method, r.URL.Path, r.Header.Get("Content-Type"), body}
		switch {
		case err != nil || claims.Expires < p.Clock().Unix():
			http.Error(w, "Das Token ist ungültig.", http.StatusUnauthorized)
		case mode == modeStranger:
			http.Error(w, "Der Absender ist unbekannt.", http.StatusForbidden)
		case r.Method == http.MethodGet && r.URL.Path == "/info":
			answer(w, p.take(r, m), map[string]string{"level": "comfort", "version": "1.7.1", "vendorVersion": "sandbox"})
		case r.Method == http.MethodGet:
			http.NotFound(w, r)
		case mode == modeReject:
			http.Error(w, "Sandbox: Das Zielsystem lehnt diese Nachricht ab.", http.StatusUnprocessableEntity)
		default:
			w.WriteHeader(p.take(r, m))
		}
	})
}

func (p partner) take(r *http.Request, m Message) (status int) {
	status = http.StatusOK
	key, repeated := identity(r, m)
	if err := p.Store.Do(r.Context(), func(tx *rig.Tx) {
		if key != "" && tx.Get("aval-seen", key, new(bool)) {
			status = repeated
			return
		}
		var count int
		tx.Get("aval-counts", "messages", &count)
		tx.Put("aval-counts", "messages", count+1)
		tx.Put("aval-messages", fmt.Sprintf("%09d", count+1), m)
		tx.Put("aval-seen", key, true)
	}); err != nil {
		status = http.StatusInternalServerError
	}
	return status
}

// identity returns what makes a message the same as an earlier one, if anything, and the answer to such a repeat.
func identity(r *http.Request, m Message) (key string, repeated int) {
	var object struct {
		ID    string `json:"id"`
		State any    `json:"state"`
	}
	_ = json.Unmarshal(m.Body, &object) // what is no object has no id
	switch {
	case path.Base(m.Path) == "avaldocuments":
		r.Body = io.NopCloser(bytes.NewReader(m.Body))
		return r.PostFormValue("documentId"), http.StatusConflict
	case m.Method != http.MethodPatch:
		return object.ID, http.StatusConflict
	case object.State == 7.0 || object.State == "ENDED":
		return "", 0
	}
	return fmt.Sprint(object.ID, " ", object.State), http.StatusMethodNotAllowed
}
