package rig

import (
	"net/http"
	"strings"
	"time"
)

// Rig is what a service of the sandbox is built on.
type Rig struct {
	Mux      *http.ServeMux
	Store    *Store
	Switches *Switches
	Clock    func() time.Time
	// URL is where callers reach the sandbox.
	URL string
	// Think is how long a service takes over work that it does asynchronously.
	Think time.Duration
	// Modes lists, for the sandbox's own page, each service's modes beyond the common ones.
	Modes map[string][]string
}

// GoodPassword is the sandbox's rule for every login: any user, with a
// password that begins with "sandbox".
func GoodPassword(password string) bool { return strings.HasPrefix(password, "sandbox") }
