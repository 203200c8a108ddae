package app

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"
)

// WithTLS makes a listener speak TLS with the configured certificate, if there is one.
func (c Config) WithTLS(l net.Listener, log *slog.Logger) (net.Listener, error) {
	if c.TLSCert == "" {
		return l, nil
	}
	pair := &keyPair{certFile: c.TLSCert, keyFile: c.TLSKey, log: log}
	if _, err := pair.current(nil); err != nil {
		return nil, fmt.Errorf("--tls-cert and --tls-key cannot be used: %w", err)
	}
	return tls.NewListener(l, &tls.Config{
		MinVersion: tls.VersionTLS12, NextProtos: []string{"h2", "http/1.1"}, GetCertificate: pair.current,
		// For TLS 1.2, Go would also offer suites with CBC.
		CipherSuites: []uint16{
			tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256,
			tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
		},
	}), nil
}

// keyPair follows a certificate's renewals without a restart.
type keyPair struct {
	certFile, keyFile string
	log               *slog.Logger

	mu       sync.Mutex
	loaded   *tls.Certificate
	modified time.Time
}

func (k *keyPair) current(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	info, err := os.Stat(k.certFile)
	if err == nil && !info.ModTime().Equal(k.modified) {
		var fresh tls.Certificate
		if fresh, err = tls.LoadX509KeyPair(k.certFile, k.keyFile); err == nil {
			k.loaded, k.modified = &fresh, info.ModTime()
		}
	}
	if err != nil && k.loaded != nil { // a renewal writes its two files one after the other
		k.log.Warn("the certificate cannot be read, and the earlier one stays in use", "error", err)
		return k.loaded, nil
	}
	return k.loaded, err
}
