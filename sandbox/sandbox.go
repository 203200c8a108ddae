// Package sandbox stands in for the outside services, over real HTTP, for the
// demo, for training and for tests. It is not the real thing: it follows the
// published descriptions and our own assumptions, and has met no official service.
package sandbox

import (
	"context"
	"net/http"
	"path/filepath"
	"time"

	"meldeportal/sandbox/aval"
	"meldeportal/sandbox/edm"
	"meldeportal/sandbox/rig"
	"meldeportal/sandbox/sso"
	"meldeportal/sandbox/szr"
	"meldeportal/sandbox/tdb"
)

// Options say where a sandbox keeps its state and how it is reached.
type Options struct {
	Dir string
	URL string
	// Think is how long asynchronous work takes.
	Think time.Duration
	Clock func() time.Time
}

// Sandbox is all the stand-in services, with the page that controls them.
type Sandbox struct{ rig.Rig }

// Open starts from the state in a folder.
func Open(ctx context.Context, o Options) (*Sandbox, error) {
	store, err := rig.OpenStore(ctx, filepath.Join(o.Dir, "sandbox.db"))
	if err != nil {
		return nil, err
	}
	s := &Sandbox{rig.Rig{
		Mux: http.NewServeMux(), Store: store, Switches: &rig.Switches{}, Modes: map[string][]string{},
		Clock: o.Clock, URL: o.URL, Think: o.Think,
	}}
	s.mountControl()
	edm.Mount(s.Rig)
	tdb.Mount(s.Rig)
	szr.Mount(s.Rig)
	aval.Mount(s.Rig)
	sso.Mount(s.Rig)
	return s, nil
}

func (s *Sandbox) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.Mux.ServeHTTP(w, r) }

// Close closes the sandbox's state.
func (s *Sandbox) Close() error { return s.Store.Close() }
