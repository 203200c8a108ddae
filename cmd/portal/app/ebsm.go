package app

import (
	"maps"

	"meldeportal/domain/codelist"
	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/handlers/admin"
	pages "meldeportal/handlers/ebsm"
)

type ebsmParts struct {
	Directory *directory.Service
}

func (a *App) wireEBSM() {
	a.Directory = &directory.Service{Store: a.DB, Trail: a.Trail}
	a.Lists = codelist.NewLibrary()
	maps.Copy(a.Sources, a.Lists.Sources())

	notes := ebsm.NewNotes(a.Lists)
	client := &ebsm.Client{HTTP: a.Policy.Client(), Contracts: a.Contracts, Log: a.Log}
	a.Contracts.Register(ebsm.Spec())
	a.Connections.Register(client.Definition())
	a.Reports.Register(ebsm.Service, client, notes)
	a.Formats = append(a.Formats, ebsm.Format())

	a.Admin.Areas = append(a.Admin.Areas, admin.Area{Name: ebsm.Area, Title: notes.Describe().Plural, Settings: []field.Section{ebsm.TenantSettings()}})
	(&pages.Pages{Records: a.Records, Notes: notes}).Mount(a.Site)
}
