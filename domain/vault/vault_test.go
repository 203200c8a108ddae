package vault

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestSecretOpensOnlyWhereItBelongs(t *testing.T) {
	path := filepath.Join(t.TempDir(), "portal.key")
	if _, err := Open(path, false); err == nil {
		t.Fatal("a key was made without leave")
	}
	first, err := Open(path, true)
	if err != nil {
		t.Fatal(err)
	}
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("the key file has mode %v", info.Mode())
	}
	sealed := first.Seal(1, "edm", []byte("geheim"))
	again, _ := Open(path, false)
	if secret, err := again.Unseal(1, "edm", sealed); string(secret) != "geheim" || bytes.Contains(sealed.Data, secret) {
		t.Errorf("got %q, %v", secret, err)
	}
	if _, err := again.Unseal(2, "edm", sealed); err == nil {
		t.Error("it opens for another tenant")
	}
	if _, err := again.Unseal(1, "tdb", sealed); err == nil {
		t.Error("it opens for another purpose")
	}
	other, _ := Open(filepath.Join(t.TempDir(), "other.key"), true)
	if _, err := other.Unseal(1, "edm", sealed); err == nil {
		t.Error("it opens with another key")
	}
}
