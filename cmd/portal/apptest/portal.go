// Package apptest starts a whole portal for a test: real SQLite, real HTTP,
// real jobs and the sandbox, with the demo's accounts and connections.
package apptest

import (
	"bytes"
	"context"
	"encoding/json"
	"log/slog"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/repo/repotest"
	"meldeportal/sandbox/rig"
)

// Portal is a running portal.
type Portal struct {
	*demo.Demo
	t       testing.TB
	options demo.Options
	log     syncBuffer
	ahead   atomic.Int64
}

// Option changes how a portal starts.
type Option func(*demo.Options)

// WithStories adds the demo's records.
func WithStories(o *demo.Options) { o.Stories = true }

// OnSQLite is for a test about the database's file, which uses SQLite also in the run on PostgreSQL.
func OnSQLite(o *demo.Options) { o.Database = "" }

// New starts a portal that ends with the test. Its delivery waits milliseconds where the real one waits seconds.
func New(t testing.TB, options ...Option) *Portal {
	t.Helper()
	p := &Portal{t: t}
	p.options.Config = app.Config{
		Data:  t.TempDir(),
		Clock: func() time.Time { return time.Now().Add(time.Duration(p.ahead.Load())) },
		Pace: report.Pace{
			Call: 30 * time.Second, Grace: 10 * time.Second, Sweep: 2 * time.Second,
			Poll: 20 * time.Millisecond, Retry: 20 * time.Millisecond, Longest: 300 * time.Millisecond,
		},
	}
	if repotest.OnPostgres() {
		p.options.Database = repotest.Postgres(t)
	}
	for _, option := range options {
		option(&p.options)
	}
	p.start("127.0.0.1:0")
	t.Cleanup(func() {
		p.Stop()
		if t.Failed() {
			for line := range strings.Lines(p.Log()) {
				if strings.Contains(line, "level=ERROR") {
					t.Log(line)
				}
			}
		}
	})
	return p
}

func (p *Portal) start(address string) {
	p.t.Helper()
	listener, err := new(net.ListenConfig).Listen(p.t.Context(), "tcp", address)
	p.Must(err)
	log := slog.New(slog.NewTextHandler(&p.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	p.Demo, err = demo.Start(p.t.Context(), listener, log, p.options)
	p.Must(err)
}

// Stop shuts the portal down, unless it is down already.
func (p *Portal) Stop() {
	if p.Ready.Load() {
		if err := p.Demo.Stop(context.Background()); err != nil {
			p.t.Errorf("stopping the portal: %v", err)
		}
	}
}

// Restart starts the portal again, on the same folder and address.
func (p *Portal) Restart() {
	p.Stop()
	p.start(strings.TrimPrefix(p.URL, "http://"))
}

// Must fails the test on an error.
func (p *Portal) Must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

// Advance moves the clock of portal and sandbox forward. Jobs keep the real time.
func (p *Portal) Advance(d time.Duration) { p.ahead.Add(int64(d)) }

// Log returns all that the portal has logged.
func (p *Portal) Log() string { return p.log.String() }

// As returns the account with a role in one of the demo's tenants.
func (p *Portal) As(tenant string, role account.Role) account.Actor {
	p.t.Helper()
	actor, err := p.Actor(p.t.Context(), tenant, role)
	p.Must(err)
	return actor
}

// Tell starts a story whose error, if any, fails the test at its end.
func (p *Portal) Tell(tenant string, role account.Role) *demo.Story {
	s := p.Story(p.t.Context(), tenant, role)
	p.t.Cleanup(func() {
		if s.Err != nil {
			p.t.Errorf("the story failed: %v", s.Err)
		}
	})
	return s
}

// Eventually waits for a condition. Its patience is for slow machines, and measures nothing.
func (p *Portal) Eventually(what string, met func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !met(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Held returns what the sandbox holds in a bucket, by key.
func Held[T any](p *Portal, bucket string) map[string]T {
	p.t.Helper()
	held := map[string]T{}
	p.Must(p.Sandbox.Store.Do(p.t.Context(), func(tx *rig.Tx) {
		for key, raw := range tx.List(bucket, "") {
			var v T
			p.Must(json.Unmarshal(raw, &v))
			held[key] = v
		}
	}))
	return held
}

type syncBuffer struct {
	mu sync.Mutex
	b  bytes.Buffer
}

func (s *syncBuffer) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.b.Write(p)
}

func (s *syncBuffer) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.b.String()
}
