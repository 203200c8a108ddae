// Package app wires the portal's parts together. Each interface has one file
// here, a line in wire, and its parts in App.
package app

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/codelist"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/imports"
	"meldeportal/domain/outbound"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
	"meldeportal/domain/vault"
	"meldeportal/handlers"
	"meldeportal/handlers/admin"
	"meldeportal/handlers/auth"
	"meldeportal/handlers/home"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	"meldeportal/repo"
)

// App is one running portal.
type App struct {
	Config
	Log *slog.Logger
	// DB and Vault are nil in an offline command, where every call is for tenant 0.
	DB    *repo.DB
	Vault *vault.Vault
	Jobs  *repo.Queue

	Policy      outbound.Policy
	Trail       *audit.Trail
	Accounts    *account.Service
	Connections *connection.Service
	Reports     *report.Service
	Contracts   *soap.Contracts
	Lists       *codelist.Library
	Sources     field.Sources
	Formats     []report.Format
	lookups     map[string]imports.Lookup

	Site    *site.Site
	Auth    *auth.Pages
	Admin   *admin.Pages
	Records *records.Pages
	Home    *home.Pages
	Handler http.Handler

	accountParts
	ebsmParts
	tdbParts
	avalParts
	schemaParts
	fileParts
	operationParts

	// Ready is what /healthz reports, together with the database.
	Ready atomic.Bool
}

// Open opens the data folder and wires a portal that is not yet running.
func Open(ctx context.Context, c Config, log *slog.Logger) (*App, error) {
	if c.Database != "" && !repo.IsPostgres(c.Database) {
		return nil, errors.New("--database must be a postgres:// URL; for SQLite, leave it out")
	}
	if err := os.MkdirAll(c.Data, 0o700); err != nil {
		return nil, err
	}
	db, err := repo.Open(ctx, c.Source())
	if err != nil {
		return nil, err
	}
	a := &App{Config: c, Log: log, DB: db}
	if err := a.openVault(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	a.wire()
	a.Handler = a.guard(handlers.Router(a.Site, a.ready))
	if err := a.Jobs.Open(); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return a, nil
}

// Offline wires a portal without a database, for commands that work on files.
func Offline() *App {
	a := &App{Log: slog.New(slog.DiscardHandler)}
	a.wire()
	return a
}

func (a *App) wire() {
	a.wireCore()
	a.wireAccounts()
	a.wireEBSM()
	a.wireTDB()
	a.wireAvaL()
	a.wireSchemas()
	a.wireFiles()
	a.wireOperations()

	a.Home.Mount(a.Site)
	a.Records.Mount(a.Site)
	a.Admin.Mount(a.Site)
	a.Auth.Mount(a.Site)
}

func (a *App) wireCore() {
	if a.Clock == nil {
		a.Clock = time.Now
	}
	a.Jobs = repo.NewQueue(a.DB, a.Log)
	a.Policy = outbound.Policy{Trusted: []string{a.SandboxURL}, Networks: a.AllowNetwork, Closed: a.Demo, Roots: a.Roots}
	a.Contracts, a.Sources, a.lookups = a.newContracts(), field.Sources{}, map[string]imports.Lookup{}
	a.Trail = a.newTrail()
	a.Connections = &connection.Service{
		Store: a.DB, Vault: a.Vault, Trail: a.Trail, Clock: a.Clock, Log: a.Log, Policy: a.Policy, SandboxURL: a.SandboxURL,
	}
	a.Reports = &report.Service{
		Store: a.DB, Trail: a.Trail, Connections: a.Connections, Jobs: a.Jobs, Clock: a.Clock, Log: a.Log,
		Pace: cmp.Or(a.Pace, report.UsualPace()),
	}
	a.Connections.OnChange, a.Connections.OnSwitch = a.Reports.ConnectionChanged, a.switchEnvironment
	a.Reports.RegisterJobs()

	a.Site = &site.Site{Sources: a.Sources, Clock: a.Clock, Log: a.Log, Demo: a.Demo}
	a.Records = &records.Pages{Reports: a.Reports, Connections: a.Connections, Trail: a.Trail}
	a.Home = home.New(a.Records)
}

func (a *App) ready(ctx context.Context) error {
	if !a.Ready.Load() {
		return errors.New("starting or stopping")
	}
	return a.DB.Ping(ctx)
}

// switchEnvironment keeps what was submitted for one environment from going to another.
func (a *App) switchEnvironment(ctx context.Context, by account.Actor, route connection.Route, next connection.Environment) error {
	return errors.Join(a.Imports.HoldBack(ctx, by.Tenant.ID, route.Service), a.Reports.SwitchEnvironment(ctx, by, route, next))
}
