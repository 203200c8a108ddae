package app

import (
	"time"

	"meldeportal/domain/ebsm"
	"meldeportal/domain/imports"
	"meldeportal/domain/intake"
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

	a.Imports = &imports.Service{Store: a.DB, Reader: a.Files, Reports: a.Reports, Directory: a.Directory, Lookups: a.lookups, Log: a.Log}
	a.Imports.RegisterJobs()
	a.Tokens = &token.Service{Store: a.DB, Trail: a.Trail, Clock: a.Clock, Log: a.Log}
	a.Jobs.Every("token.tidy", time.Hour, a.Tokens.Tidy)

	(&files.Pages{Imports: a.Imports, Records: a.Records}).Mount(a.Site)
	(&api.API{Tokens: a.Tokens, Reports: a.Reports, Imports: a.Imports, AvaL: a.AvaL, Feed: a.DB, Log: a.Log}).Mount(a.Site)
}
