package vault

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const keySize = 32

// A key file has one key a line, in hexadecimal. The last one seals; the
// earlier ones still open what they sealed, such as the secrets in old backups.
type key struct {
	id   string
	aead cipher.AEAD
}

func readKeys(path string) ([]key, error) {
	text, err := os.ReadFile(path) //nolint:gosec // the operator names the file
	if err != nil {
		return nil, err
	}
	var keys []key
	for line := range strings.Lines(string(text)) {
		raw, err := hex.DecodeString(strings.TrimSpace(line))
		if err != nil || len(raw) != keySize {
			continue // a power cut may have torn it, and then it has sealed nothing
		}
		block, err := aes.NewCipher(derive(raw, "secrets"))
		if err != nil {
			return nil, err
		}
		aead, err := cipher.NewGCMWithRandomNonce(block)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key{hex.EncodeToString(derive(raw, "key id")[:6]), aead})
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s is not a key file: it must have a line of %d hexadecimal digits", path, 2*keySize)
	}
	return keys, nil
}

// addKey only ever appends, so no crash and no second process can lose a key.
func addKey(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600) //nolint:gosec // the operator names the file
	if err != nil {
		return err
	}
	line := hex.EncodeToString(randomKey()) + "\n"
	if info, err := file.Stat(); err == nil && info.Size() > 0 {
		line = "\n" + line // the file may lack its last line break
	}
	_, err = file.WriteString(line)
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = dir.Sync(), dir.Close() // not every system can sync a folder
	}
	return errors.Join(err, file.Sync(), file.Close())
}

func randomKey() []byte {
	raw := make([]byte, keySize)
	_, _ = rand.Read(raw) // never fails
	return raw
}

func derive(from []byte, use string) []byte {
	derived, err := hkdf.Key(sha256.New, from, nil, use, keySize)
	if err != nil {
		panic(err) // only a length beyond the hash's limit fails
	}
	return derived
}
