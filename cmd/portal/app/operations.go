package app

import (
	"context"
	"errors"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/backup"
	"meldeportal/domain/evidence"
	"meldeportal/domain/mail"
	"meldeportal/domain/watch"
	"meldeportal/handlers"
	evidencepages "meldeportal/handlers/evidence"
	"meldeportal/handlers/metrics"
	"meldeportal/repo"
)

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

type operationParts struct {
	Evidence *evidence.Service
	Watch    *watch.Service
	Metrics  *metrics.Metrics

	mail          *mail.Sender
	hasher        *account.Hasher
	metricsServer *Server
}

func (a *App) wireOperations() {
	a.Evidence = &evidence.Service{Store: a.DB, Reports: a.Reports, Trail: a.Trail, Jobs: a.Jobs, Clock: a.Clock}
	a.Evidence.RegisterJobs()
	(&evidencepages.Pages{Evidence: a.Evidence}).Mount(a.Site, a.Records)

	a.Watch = &watch.Service{Store: a.DB, Reports: a.Reports, Connections: a.Connections, Clock: a.Clock, Log: a.Log, Mail: a.mail, URL: a.URL}
	a.Jobs.Every("watch.daily", 15*time.Minute, a.Watch.SendDaily)
	a.Admin.Watch, a.Admin.Version = a.Watch, a.Version
	a.Admin.ConnectionNote = a.SchemaPages.ConnectionNote
	if a.BackupDir != "" {
		a.Watch.Backups = &backup.Schedule{
			Dir: a.BackupDir, Every: a.BackupEvery, Keep: a.BackupKeep, Clock: a.Clock,
			Write: func(ctx context.Context, file string) error { return repo.Backup(ctx, a.DatabaseFile(), file) },
		}
		a.Jobs.Every("backup", min(a.BackupEvery/4, 10*time.Minute), a.Watch.Backups.Run)
	}

	var services []string
	for _, kind := range a.Reports.Kinds() {
		services = append(services, kind.Describe().Service)
	}
	slices.Sort(services)
	a.Metrics = metrics.New(a.Watch, slices.Compact(services))
	a.Reports.OnFailure = a.Metrics.Failure
}

// guard adds what depends on how the portal is exposed.
func (a *App) guard(next http.Handler) http.Handler {
	if a.secure() {
		next = handlers.OnlyHTTPS(next)
	}
	return handlers.BehindProxy(a.TrustedProxy, handlers.Observed(a.Metrics.Request, next))
}

// afterRestore deals, once, with a database that came from a backup.
func (a *App) afterRestore(ctx context.Context) error {
	return a.DB.InTx(ctx, 0, func(ctx context.Context) error {
		if restored, err := a.DB.TakeRestoreMark(ctx); err != nil || !restored {
			return err
		}
		a.Log.WarnContext(ctx, "the database came from a backup: receivers are asked before anything that was waiting is sent")
		tenants, err := a.DB.Tenants(ctx)
		for _, t := range tenants {
			if err := a.Reports.AfterRestore(ctx, t); err != nil {
				return err
			}
		}
		return err
	})
}
