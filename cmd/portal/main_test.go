package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
)

// portal runs a command to its end.
func portal(t *testing.T, args ...string) (code int, stdout, stderr string) {
	var out, errs bytes.Buffer
	code = run(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

// background starts a command that serves, and returns the first address that it prints.
func background(t *testing.T, args ...string) (url string, stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	ended := make(chan int, 1)
	go func() {
		ended <- run(ctx, append(args, "--listen", "127.0.0.1:0"), writer, writer)
		_ = writer.Close()
	}()
	var printed strings.Builder
	for lines := bufio.NewScanner(reader); url == "" && lines.Scan(); {
		printed.WriteString(lines.Text())
		url = regexp.MustCompile(`http://127[^\s"]+`).FindString(lines.Text())
	}
	if url == "" {
		t.Fatalf("portal %v printed no address: %s", args, printed.String())
	}
	go func() { _, _ = io.Copy(io.Discard, reader) }()
	return url, func() {
		if cancel(); <-ended != 0 {
			t.Errorf("portal %v did not shut down cleanly", args)
		}
	}
}

func TestFirstStartByOneTimeLink(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	link, stop := background(t, "serve", "--data", dir)
	base, path, _ := strings.Cut(link, "/setup/")
	b := apptest.NewBrowser(t, base)
	b.Get("/login").Lack("Demo-Zugänge")
	b.Get("/sandbox/").Want("Anmelden")

	fill := apptest.Fill{
		"organisation": "Beispiel GmbH", "slug": "beispiel", "area.ebsm": "true",
		"name": "Erste Person", "email": "erste@example.org", "password": "kurz",
	}
	page := b.Get("/setup/"+path).Press("Einrichten", fill).Want("12 bis 256 Zeichen")
	fill["password"] = "ein langes Passwort"
	b.Get("/setup/wrong").Press("Einrichten", fill).WantStatus(http.StatusNotFound)
	page.Press("Einrichten", fill).Want("Das Portal ist eingerichtet", "Begleitscheine")
	b.Get("/healthz").WantStatus(http.StatusOK)

	fill["email"], fill["slug"] = "zweite@example.org", "zweite"
	page.Press("Einrichten", fill).WantStatus(http.StatusNotFound)
	stop()

	again, stop := background(t, "serve", "--data", dir)
	defer stop()
	if strings.Contains(again, "/setup/") {
		t.Error("a second start prints a link again")
	}
	apptest.NewBrowser(t, again).Login("erste@example.org", "ein langes Passwort").Want("Beispiel GmbH")
	if code, _, stderr := portal(t, "demo", "--data", dir, "--listen", "127.0.0.1:0"); code != 1 || !strings.Contains(stderr, "real installation") {
		t.Errorf("the demo takes a real installation's folder: %d %s", code, stderr)
	}
}

func TestDemo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	url, stop := background(t, "demo", "--data", dir, "--records", "60")
	var info struct {
		URL     string
		Tenants map[string]struct{ User, Password string }
	}
	content, _ := os.ReadFile(filepath.Join(dir, "demo.json"))
	stat, _ := os.Stat(filepath.Join(dir, "demo.json"))
	if err := json.Unmarshal(content, &info); err != nil || info.URL != url || len(info.Tenants) != 3 || stat.Mode().Perm() != 0o600 {
		t.Fatalf("demo.json: %s, %v", content, err)
	}
	b := apptest.NewBrowser(t, url)
	b.Login(info.Tenants["waste"].User, info.Tenants["waste"].Password)
	b.Get("/t/waste/notes").Want("Nächste Seite")
	b.Get("/t/waste/notes?state=rejected").Want("Treffer: ")
	stop()

	if code, _, stderr := portal(t, "serve", "--data", dir); code != 1 || !strings.Contains(stderr, "holds a demo") {
		t.Errorf("serve takes a demo's folder: %d %s", code, stderr)
	}
	url, stop = background(t, "demo", "--data", dir)
	defer stop()
	apptest.NewBrowser(t, url).Get("/login").Press("Muster Abfallbehandlung GmbH · Sachbearbeitung", nil).Want("Abmelden")
}

func TestDemoLeavesAFolderWithOnlyAKeyAlone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "portal.key"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	expect(t, 1, "real installation", "demo", "--data", dir, "--listen", "127.0.0.1:0")
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("the folder now has %v", files)
	}
}

func TestSandboxAlone(t *testing.T) {
	t.Parallel()
	url, stop := background(t, "sandbox", "--data", t.TempDir())
	defer stop()
	page := apptest.NewBrowser(t, url).Get("/").Want("stand-ins", "Nothing")
	page.Press("Switch on", apptest.Fill{"mode": "down", "count": "3"}).Want("down, 3 more")
}
