package app

import (
	"maps"

	"meldeportal/domain/field"
	"meldeportal/domain/szr"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/admin"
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

	settings := tdb.TenantSettings()
	a.Admin.Areas = append(a.Admin.Areas, admin.Area{Name: tdb.Area, Title: settings.Title, Settings: []field.Section{settings}})
	(&pages.Pages{
		Records: a.Records, Accounts: a.Accounts, Cases: cases, Payments: payments, Client: a.TDB, Catalogue: a.Catalogue, Persons: a.Persons,
	}).Mount(a.Site)
}
