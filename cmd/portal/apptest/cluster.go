package apptest

import (
	"errors"
	"fmt"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/demo"
)

// Build compiles the portal, and returns the binary.
func Build(t testing.TB, flags ...string) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "portal")
	cmd := exec.CommandContext(t.Context(), "go", append(append([]string{"build", "-o", binary}, flags...), "./cmd/portal")...) //nolint:gosec // a test's own flags
	cmd.Dir = Path()
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return binary
}

// Process is the real binary, serving on loopback.
type Process struct {
	URL string

	t    testing.TB
	args []string
	log  string
	cmd  *exec.Cmd
}

var nextPort atomic.Int32

// freePort avoids the range that the system gives to outgoing connections,
// one of which could take the port while its process is down.
func freePort(t testing.TB) string {
	for range 1000 {
		address := fmt.Sprint("127.0.0.1:", 10_000+(os.Getpid()*20+int(nextPort.Add(1)))%10_000)
		if l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", address); err == nil && l.Close() == nil {
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// Spawn starts a command that takes --listen, and waits until it is ready. It ends with the test.
func Spawn(t testing.TB, args ...string) *Process {
	t.Helper()
	address := freePort(t)
	p := &Process{URL: "http://" + address, t: t, args: append(args, "--listen", address), log: filepath.Join(t.TempDir(), "log")}
	t.Cleanup(p.Kill)
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

// Start starts the process, and waits until it is ready.
func (p *Process) Start() error {
	log, err := os.OpenFile(p.log, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	p.cmd = exec.CommandContext(p.t.Context(), p.args[0], p.args[1:]...) //nolint:gosec // the test's own binary
	p.cmd.Stdout, p.cmd.Stderr = log, log
	if err := p.cmd.Start(); err != nil {
		return err
	}
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if status, _, _ := Request(p.t.Context(), http.MethodGet, p.URL+"/healthz", nil, nil); status == http.StatusOK {
			return nil
		}
	}
	return fmt.Errorf("%v did not get ready:\n%s", p.args[1:], p.Log())
}

// Kill ends the process with SIGKILL.
func (p *Process) Kill() {
	if p.cmd != nil && p.cmd.Process != nil {
		_ = p.cmd.Process.Signal(syscall.SIGKILL) // it may have ended already
		_ = p.cmd.Wait()
	}
}

// Log returns all that the process has printed, across its restarts.
func (p *Process) Log() string {
	content, _ := os.ReadFile(p.log)
	return string(content)
}

// Memory returns the resident memory now and at its peak, in megabytes. It needs Linux.
func (p *Process) Memory() (now, peak int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	read := func(name string) int {
		m := regexp.MustCompile(name + `:\s+(\d+) kB`).FindSubmatch(status)
		if m == nil {
			p.t.Fatalf("the process's %s cannot be read", name)
		}
		kb, _ := strconv.Atoi(string(m[1]))
		return kb / 1024
	}
	return read("VmRSS"), read("VmHWM")
}

// Cluster is an installation as it is run: portal processes and a sandbox process behind a load balancer.
type Cluster struct {
	// URL is the load balancer's. It has the sandbox below /sandbox.
	URL     string
	Config  app.Config
	Info    demo.Info
	Portals []*Process
	Sandbox *Process
}

// Deploy stops the portal, and runs its data on the real binary at the same address.
func (p *Portal) Deploy(binary string, processes int) *Cluster {
	p.t.Helper()
	p.Stop()
	listener, err := new(net.ListenConfig).Listen(p.t.Context(), "tcp", strings.TrimPrefix(p.URL, "http://"))
	p.Must(err)
	p.Must(os.Remove(p.DemoMark()))
	c := &Cluster{URL: p.URL, Config: p.Config, Info: p.Info}
	c.Sandbox = Spawn(p.t, binary, "sandbox", "--data", p.Data, "--url", p.SandboxURL, "--think", "100ms")
	for range processes {
		c.Portals = append(c.Portals, Spawn(p.t, binary, "serve", "--data", p.Data, "--database", p.Database,
			"--url", p.URL, "--sandbox-url", p.SandboxURL, "--log-level", "warn"))
	}
	var turn atomic.Int64
	balancer := &http.Server{ReadHeaderTimeout: time.Minute, ErrorLog: stdlog.New(io.Discard, "", 0), Handler: &httputil.ReverseProxy{
		Transport: &http.Transport{DisableKeepAlives: true},
		ErrorLog:  stdlog.New(io.Discard, "", 0),
		Rewrite: func(r *httputil.ProxyRequest) {
			target := c.Portals[int(turn.Add(1))%len(c.Portals)]
			if path, ok := strings.CutPrefix(r.In.URL.Path, "/sandbox"); ok {
				target, r.Out.URL.Path = c.Sandbox, path
			}
			u, _ := url.Parse(target.URL)
			r.SetURL(u)
		},
		// A connection that breaks behind the balancer breaks in front of it too.
		ErrorHandler: func(http.ResponseWriter, *http.Request, error) { panic(http.ErrAbortHandler) },
	}}
	go func() {
		if err := balancer.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			p.t.Error(err)
		}
	}()
	p.t.Cleanup(func() { _ = balancer.Close() })
	return c
}
