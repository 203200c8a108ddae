package app

import (
	"cmp"
	"crypto/x509"
	"net/netip"
	"path/filepath"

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
