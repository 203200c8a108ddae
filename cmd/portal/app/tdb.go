package app

import (
	"context"
	"maps"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/szr"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/admin"
	"meldeportal/handlers/home"
	pages "meldeportal/handlers/tdb"
	"meldeportal/repo"
)

type tdbParts struct {
	TDB       *tdb.Client
	Catalogue *tdb.Catalogue
	Persons   *tdb.Persons
}

func (a *App) wireTDB() {
	store := repo.Grants{DB: a.DB}
	cases, payments := tdb.NewCases(store), tdb.NewPayments(store)
	register := &szr.Client{Policy: a.Policy, Contracts: a.Contracts, Clock: a.Clock}
	a.TDB = &tdb.Client{Policy: a.Policy, Contracts: a.Contracts, Clock: a.Clock, Store: store, Reports: a.Reports}
	a.Catalogue = &tdb.Catalogue{Store: store, Trail: a.Trail}
	a.Persons = &tdb.Persons{Register: register, Store: store, Reports: a.Reports}

	maps.Copy(a.Sources, tdb.Sources(store, a.Reports))
	a.Contracts.Register(tdb.Spec())
	a.Contracts.Register(szr.Spec())
	a.Connections.Register(a.TDB.Definition())
	a.Connections.Register(register.Definition(tdb.Area))
	a.Reports.Register(tdb.Service, a.TDB, cases, payments)
	a.Persons.RegisterJobs()
	a.Formats = append(a.Formats, tdb.Format(a.Clock))
	persons := personLookup{a.Persons, a.Connections}
	a.lookups[tdb.CaseKind], a.lookups[tdb.PaymentKind] = persons, persons

	settings := tdb.TenantSettings()
	a.Admin.Areas = append(a.Admin.Areas, admin.Area{
		Name: tdb.Area, Title: settings.Title, Settings: []field.Section{settings},
		Hint: i18n.T("Förderungsfälle und Auszahlungen melden.", "Report grant cases and payments."),
	})
	(&pages.Pages{
		Records: a.Records, Accounts: a.Accounts, Cases: cases, Payments: payments, Client: a.TDB, Catalogue: a.Catalogue, Persons: a.Persons,
	}).Mount(a.Site)

	overview := pages.Overview{Store: store, Reports: a.Reports}
	a.Home.Preparations[tdb.Area] = overview.Preparations
	a.Home.Tasks[tdb.Area] = overview.Tasks
	a.Home.Gaps[tdb.Area] = overview.Gaps
	a.Home.Sums = append(a.Home.Sums, home.Sum{
		Kind: tdb.PaymentKind, Title: i18n.T("Gemeldete Auszahlungen", "Reported payments"), Type: field.Decimal{Scale: 2, Fixed: true, Unit: "€"},
	})
}

// personLookup gives imported persons their vbPK.
type personLookup struct {
	persons     *tdb.Persons
	connections *connection.Service
}

func (personLookup) Awaits(v field.Values, f rule.Finding) bool { return tdb.Awaits(v, f) }

func (l personLookup) Start(ctx context.Context, by account.Actor, r report.Record) error {
	_, err := l.persons.Queue(ctx, by, r.ID)
	return err
}

func (l personLookup) Pending(ctx context.Context, tenant, record int64) (bool, error) {
	register, err := l.connections.Get(ctx, tenant, connection.Route{Service: szr.Service})
	if err != nil || register.ID == 0 || register.Paused {
		return false, err
	}
	return l.persons.Pending(ctx, tenant, record)
}
