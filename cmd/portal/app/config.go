package app

import (
	"cmp"
	"crypto/x509"
	"errors"
	"net/netip"
	"path/filepath"
	"strings"
	"time"

	"meldeportal/domain/civil"
	"meldeportal/domain/report"
)

// Config is an installation's settings. Its tags make the flags of the commands that serve.
type Config struct {
	Database     string         `help:"A postgres:// URL. Default: SQLite, in the data folder." placeholder:"URL"`
	Key          string         `help:"The key file for stored credentials; keep it apart from backups. Default: portal.key in the data folder." placeholder:"FILE"`
	URL          string         `help:"The address at which users reach the portal. Default: http:// and the address it listens on."`
	SandboxURL   string         `help:"Where a 'portal sandbox' runs, for connections to the sandbox." placeholder:"URL"`
	AllowNetwork []netip.Prefix `help:"Private networks that connections may reach." placeholder:"CIDR"`
	Operations

	Data    string `kong:"-"`
	Version string `kong:"-"`
	// Demo closes the portal to every host but its own and the sandbox's.
	Demo bool `kong:"-"`

	// Tests replace these; the zero values are the real ones.
	Clock civil.Clock    `kong:"-"`
	Pace  report.Pace    `kong:"-"`
	Roots *x509.CertPool `kong:"-"`
}

// DatabaseFile returns where the SQLite database is.
func (c Config) DatabaseFile() string { return filepath.Join(c.Data, "portal.db") }

// Source returns the database as repo.Open takes it.
func (c Config) Source() string { return cmp.Or(c.Database, c.DatabaseFile()) }

// KeyFile returns where the key is.
func (c Config) KeyFile() string { return cmp.Or(c.Key, filepath.Join(c.Data, "portal.key")) }

// DemoMark returns the file that marks a data folder as a demo's.
func (c Config) DemoMark() string { return filepath.Join(c.Data, "DEMO") }

// Operations are the settings for running the portal.
type Operations struct {
	TLSCert       string         `name:"tls-cert" help:"A certificate chain in PEM, to serve HTTPS directly. A renewed file is picked up." placeholder:"FILE"`
	TLSKey        string         `name:"tls-key" help:"That certificate's private key, in PEM." placeholder:"FILE"`
	TrustedProxy  []netip.Prefix `help:"The proxies whose X-Forwarded-For is believed." placeholder:"CIDR"`
	MetricsListen string         `help:"An address of its own for Prometheus metrics. Default: none." placeholder:"ADDR"`

	BackupDir   string        `help:"A folder for scheduled backups of SQLite. Default: none are made." placeholder:"DIR"`
	BackupEvery time.Duration `help:"The time between scheduled backups." default:"24h"`
	BackupKeep  int           `help:"How many scheduled backups are kept." default:"14"`

	SMTP     string `name:"smtp" help:"The mail server: smtp://user:password@host:587 (STARTTLS) or smtps://…. Default: no mail." placeholder:"URL"`
	MailFrom string `help:"The sender of the portal's mail." placeholder:"ADDRESS"`

	RefusedPasswords string `help:"A file of common or leaked passwords, one a line, that nobody may choose." placeholder:"FILE"`

	OIDCIssuer       string `name:"oidc-issuer" help:"The OpenID Connect issuer for single sign-on." placeholder:"URL"`
	OIDCClientID     string `name:"oidc-client-id" help:"The portal's client id at that issuer." placeholder:"ID"`
	OIDCClientSecret string `name:"oidc-client-secret" help:"The portal's client secret at that issuer." placeholder:"SECRET"`
}

// Check refuses settings that contradict each other.
func (c Config) Check() error {
	switch {
	case !strings.HasPrefix(c.URL, "http://") && !c.secure():
		return errors.New("--url must begin with https:// or http://")
	case (c.TLSCert == "") != (c.TLSKey == ""):
		return errors.New("--tls-cert and --tls-key go together")
	case c.TLSCert != "" && !c.secure():
		return errors.New("with --tls-cert, --url must begin with https://")
	case c.BackupDir != "" && c.Database != "":
		return errors.New("--backup-dir is for SQLite; back up PostgreSQL with pg_dump")
	case c.BackupDir != "" && (c.BackupEvery < time.Minute || c.BackupKeep < 1):
		return errors.New("--backup-every must be at least 1m, and --backup-keep at least 1")
	case c.OIDCIssuer != "" && c.OIDCClientID == "":
		return errors.New("--oidc-issuer needs --oidc-client-id")
	case c.OIDCIssuer != "" && c.OIDCIssuer != c.SandboxURL+"/sso" && !strings.HasPrefix(c.OIDCIssuer, "https://"):
		return errors.New("--oidc-issuer must begin with https://")
	}
	return nil
}

func (c Config) secure() bool { return strings.HasPrefix(c.URL, "https://") }
