package app

import (
	"context"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/imports"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/szr"
	"meldeportal/domain/tdb"
	"meldeportal/domain/token"
	"meldeportal/handlers/api"
	"meldeportal/handlers/files"
)

type fileParts struct {
	Files   *intake.Reader
	Imports *imports.Service
	Tokens  *token.Service
}

func (a *App) wireFiles() {
	a.Files = &intake.Reader{Formats: a.Formats, Sources: a.Sources}
	for _, kind := range a.Reports.Kinds() {
		if !kind.Describe().Conversational {
			a.Files.Kinds = append(a.Files.Kinds, kind)
		}
	}
	a.Files.Kinds = append(a.Files.Kinds, intake.NewPartners(ebsm.Area))

	a.Imports = &imports.Service{Store: a.DB, Reader: a.Files, Reports: a.Reports, Directory: a.Directory, Log: a.Log}
	persons := personLookup{a.Persons, a.Connections}
	a.Imports.Lookups = map[string]imports.Lookup{tdb.CaseKind: persons, tdb.PaymentKind: persons}
	a.Imports.RegisterJobs()
	a.Tokens = &token.Service{Store: a.DB, Trail: a.Trail, Clock: a.Clock}
	a.Jobs.Every("token.tidy", time.Hour, a.Tokens.Tidy)

	(&files.Pages{Imports: a.Imports, Records: a.Records}).Mount(a.Site)
	(&api.API{Tokens: a.Tokens, Reports: a.Reports, Imports: a.Imports, AvaL: a.AvaL, Feed: a.DB, Log: a.Log}).Mount(a.Site)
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
