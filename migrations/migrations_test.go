package migrations

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// An installation never runs a migration again, so a change to one would leave it behind. A release adds its own line.
func TestReleasedMigrationsNeverChange(t *testing.T) {
	for pattern, want := range map[string]string{
		"*/000[1-7]_*.sql": "a5943755683a7421edb801ee4042aee14a55f6acd8736d274c66ef795350e28b",
	} {
		files, _ := filepath.Glob(pattern)
		sum := sha256.New()
		for _, file := range files {
			content, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			sum.Write(content)
		}
		if got := fmt.Sprintf("%x", sum.Sum(nil)); got != want {
			t.Errorf("%s has changed (SHA-256 %s); add a new migration instead", pattern, got)
		}
	}
}
