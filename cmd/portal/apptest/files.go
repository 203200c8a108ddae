package apptest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Path returns the path of a file in the repository.
func Path(parts ...string) string {
	root, _ := os.Getwd() // a test runs in its package's folder
	for ; root != filepath.Dir(root); root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			break
		}
	}
	return filepath.Join(append([]string{root}, parts...)...)
}

// Sample returns one of the sample files in docs/samples.
func Sample(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(Path("docs", "samples", name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// Reference returns the path of a third-party file, which is not part of the
// project. Without PORTAL_TEST_REFERENCE the test is skipped; with it, a missing file fails.
func Reference(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("PORTAL_TEST_REFERENCE")
	if dir == "" {
		t.Skipf("needs the third-party file %s; set PORTAL_TEST_REFERENCE to the folder that has it", name)
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil { //nolint:gosec // the developer names the folder
		t.Fatal(err)
	}
	return path
}

// Validate returns what xmllint has against a document under a schema, and "" if it is valid.
func Validate(t testing.TB, schema string, document []byte) string {
	t.Helper()
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Fatal("xmllint is missing; 'make test' installs it (Debian: libxml2-utils)")
	}
	cmd := exec.CommandContext(t.Context(), "xmllint", "--noout", "--nonet", "--schema", schema, "-") //nolint:gosec // a test's own schema
	cmd.Stdin = bytes.NewReader(document)
	if output, err := cmd.CombinedOutput(); err != nil {
		return string(output) + err.Error()
	}
	return ""
}
