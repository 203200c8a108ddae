// Package demo runs the portal with its sandbox and fictional data. Tests start the same.
package demo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/sandbox"
)

// Options say what a demo starts with.
type Options struct {
	app.Config
	// Think is how long the sandbox takes over asynchronous work.
	Think time.Duration
	// Stories adds records in every state to the accounts and connections.
	Stories bool
	// Records is how many generated records to add.
	Records int
}

// Demo is a running demo.
type Demo struct {
	*app.App
	Server  *app.Server
	Sandbox *sandbox.Sandbox
	Info    Info
}

// Info is demo.json, from which scripts learn how to use the demo.
type Info struct {
	URL     string            `json:"url"`
	Sandbox string            `json:"sandbox_url"`
	Tenants map[string]*Login `json:"tenants"`
	AvaL    map[string]string `json:"aval,omitempty"`
}

// Login is the access to one tenant, as its administrator.
type Login struct {
	User     string `json:"user"`
	Password string `json:"password"`
	APIToken string `json:"api_token,omitempty"`
}

// part is one interface's share of the demo. Any of its steps may be nil.
type part struct {
	// setUp makes the connections and master data, once.
	setUp func(context.Context) error
	// tell adds the records, once.
	tell func(context.Context) error
	// resume runs at every start, when the demo's address may have changed.
	resume func(context.Context) error
}

func (d *Demo) parts() []part {
	return []part{d.accounts(), d.notes(), d.grants(), d.orders(), d.api()}
}

// Start opens or creates a demo in a folder, and returns once it is ready.
func Start(ctx context.Context, l net.Listener, log *slog.Logger, o Options) (*Demo, error) {
	o.Demo, o.URL = true, app.LocalURL(l)
	o.SandboxURL = o.URL + "/sandbox"
	d := &Demo{Info: Info{Tenants: map[string]*Login{}}}
	fresh, err := d.claimFolder(o.Config)
	if err != nil {
		return nil, err
	}
	if d.App, err = app.Open(ctx, o.Config, log); err != nil {
		return nil, err
	}
	if d.Sandbox, err = sandbox.Open(ctx, sandbox.Options{Dir: o.Data, URL: o.SandboxURL, Think: o.Think, Clock: d.Clock}); err != nil {
		return nil, errors.Join(err, d.DB.Close())
	}
	d.offerLogins()
	mux := http.NewServeMux()
	mux.Handle("/", d.Handler)
	mux.Handle("/sandbox/", http.StripPrefix("/sandbox", d.Sandbox))
	if d.Server, err = d.Start(ctx, l, mux); err != nil {
		return nil, errors.Join(err, d.DB.Close(), d.Sandbox.Close())
	}
	if err := d.fill(ctx, o, fresh); err != nil {
		return nil, errors.Join(fmt.Errorf("preparing the demo: %w", err), d.Stop(ctx))
	}
	d.Ready.Store(true)
	return d, nil
}

// Stop shuts the demo down.
func (d *Demo) Stop(ctx context.Context) error {
	return errors.Join(d.App.Stop(ctx, d.Server), d.Sandbox.Close())
}

func infoFile(c app.Config) string { return filepath.Join(c.Data, "demo.json") }

// claimFolder reports whether the demo has to be filled. It never touches a real installation's folder.
func (d *Demo) claimFolder(c app.Config) (fresh bool, err error) {
	_, unmarked := os.Stat(c.DemoMark())
	// On PostgreSQL, an installation's folder has only the key.
	for _, file := range []string{c.DatabaseFile(), c.KeyFile()} {
		if _, missing := os.Stat(file); missing == nil && unmarked != nil {
			return false, fmt.Errorf("%s holds a real installation; choose another folder with --data", c.Data)
		}
	}
	content, err := os.ReadFile(infoFile(c))
	if err == nil {
		return false, json.Unmarshal(content, &d.Info)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	if unmarked == nil { // an earlier start was interrupted half-way
		for _, name := range []string{"portal.db", "portal.db-wal", "portal.db-shm", "sandbox.db", "sandbox.db-wal", "sandbox.db-shm"} {
			if err := os.RemoveAll(filepath.Join(c.Data, name)); err != nil {
				return false, err
			}
		}
	}
	if err := os.MkdirAll(c.Data, 0o700); err != nil {
		return false, err
	}
	return true, os.WriteFile(c.DemoMark(), []byte("This folder holds a demo. 'portal serve' refuses it.\n"), 0o600)
}

func (d *Demo) fill(ctx context.Context, o Options, fresh bool) error {
	d.Info.URL, d.Info.Sandbox = d.URL, d.SandboxURL
	var steps []func(context.Context) error
	for _, p := range d.parts() {
		if fresh {
			steps = append(steps, p.setUp)
		}
		steps = append(steps, p.resume)
	}
	for _, p := range d.parts() {
		if fresh && o.Stories {
			steps = append(steps, p.tell)
		}
	}
	for _, step := range steps {
		if step == nil {
			continue
		}
		if err := step(ctx); err != nil {
			return err
		}
	}
	if err := d.generate(ctx, o.Records); err != nil {
		return err
	}
	content, err := json.MarshalIndent(d.Info, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(infoFile(d.Config), append(content, '\n'), 0o600)
}
