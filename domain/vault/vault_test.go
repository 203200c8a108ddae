package vault_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meldeportal/domain/vault"
	"meldeportal/repo"
)

func fresh(t *testing.T) (v *vault.Vault, db *repo.DB, keyFile string) {
	dir := t.TempDir()
	db, err := repo.Open(t.Context(), filepath.Join(dir, "portal.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	keyFile = filepath.Join(dir, "portal.key")
	if v, err = vault.Open(t.Context(), keyFile, db); err != nil {
		t.Fatal(err)
	}
	return v, db, keyFile
}

func TestSecretOpensOnlyWhereItBelongs(t *testing.T) {
	v, _, keyFile := fresh(t)
	if info, _ := os.Stat(keyFile); info.Mode().Perm() != 0o600 {
		t.Errorf("the key file has mode %v", info.Mode())
	}
	sealed := v.Seal(1, "edm", []byte("geheim"))
	if secret, err := v.Unseal(1, "edm", sealed); string(secret) != "geheim" || bytes.Contains(sealed.Data, secret) {
		t.Errorf("got %q, %v", secret, err)
	}
	if _, err := v.Unseal(2, "edm", sealed); err == nil {
		t.Error("it opens for another tenant")
	}
	if _, err := v.Unseal(1, "tdb", sealed); err == nil {
		t.Error("it opens for another purpose")
	}
	other, _, _ := fresh(t)
	if _, err := other.Unseal(1, "edm", sealed); err == nil {
		t.Error("it opens with another key")
	}
}

func TestWrongOrMissingKeyIsNamedAndNeverReplaced(t *testing.T) {
	_, db, keyFile := fresh(t)
	for content, want := range map[string]string{"": "is missing", "hello": "is not a key file", strings.Repeat("ab", 32): "is the wrong key file"} {
		if _ = os.Remove(keyFile); content != "" {
			_ = os.WriteFile(keyFile, []byte(content), 0o600)
		}
		if _, err := vault.Open(t.Context(), keyFile, db); err == nil || !strings.Contains(err.Error(), keyFile+" "+want) {
			t.Errorf("%q gives %v", content, err)
		}
		if after, _ := os.ReadFile(keyFile); string(after) != content {
			t.Errorf("%q became %q", content, after)
		}
	}
}

func TestARunningPortalFollowsARotation(t *testing.T) {
	running, db, keyFile := fresh(t)
	before := running.Seal(1, "edm", []byte("alt"))
	// A power cut tore the last line of an earlier attempt.
	content, _ := os.ReadFile(keyFile)
	_ = os.WriteFile(keyFile, append(content, "0123abc"...), 0o600)
	command, err := vault.Open(t.Context(), keyFile, db)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := command.Rotate(t.Context()); err != nil {
		t.Fatal(err)
	}
	after := command.Seal(1, "edm", []byte("neu"))
	if secret, err := running.Unseal(1, "edm", after); string(secret) != "neu" || after.KeyID == before.KeyID || running.Seal(1, "", nil).KeyID != after.KeyID {
		t.Errorf("got %q, %v, with the keys %s and %s", secret, err, before.KeyID, after.KeyID)
	}
	restarted, err := vault.Open(t.Context(), keyFile, db)
	if err != nil || !bytes.Equal(restarted.Derive("audit chain"), running.Derive("audit chain")) {
		t.Errorf("the chain's key has changed: %v", err)
	}
}
