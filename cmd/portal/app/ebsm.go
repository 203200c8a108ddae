package app

import (
	"context"
	"maps"

	"meldeportal/domain/codelist"
	"meldeportal/domain/connection"
	"meldeportal/domain/directory"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/admin"
	lists "meldeportal/handlers/codelist"
	pages "meldeportal/handlers/ebsm"
	"meldeportal/handlers/home"
)

type ebsmParts struct {
	Directory   *directory.Service
	ListUpdater *codelist.Updater
	Desk        *ebsm.Desk
}

func (a *App) wireEBSM() {
	client := &ebsm.Client{HTTP: a.Policy.Client(), Contracts: a.Contracts, Log: a.Log}
	a.Contracts.Register(ebsm.Spec())
	a.Connections.Register(client.Definition())
	a.wireCodelists(client.Definition())

	a.Directory = &directory.Service{Store: a.DB, Trail: a.Trail}
	lookup := &ebsm.Lookup{Lists: a.Lists, Directory: a.Directory, Records: a.DB, Clock: a.Clock, Missed: a.ListUpdater.Missed}
	maps.Copy(a.Sources, lookup.Sources())

	notes := ebsm.NewNotes(lookup)
	a.Desk = &ebsm.Desk{Lookup: lookup, Reports: a.Reports, Client: client}
	a.Reports.Register(ebsm.Service, client, notes)
	a.Formats = append(a.Formats, ebsm.Format())

	a.Admin.Areas = append(a.Admin.Areas, admin.Area{
		Name: ebsm.Area, Title: notes.Describe().Plural, Settings: []field.Section{ebsm.TenantSettings()},
		Hint: i18n.T("Übergaben gefährlicher Abfälle an das EDM melden.", "Report hand-overs of hazardous waste to the EDM."),
	})
	(&pages.Pages{Records: a.Records, Notes: notes, Desk: a.Desk}).Mount(a.Site)

	overview := pages.Overview{Directory: a.Directory, Keys: a.DB}
	a.Home.Preparations[ebsm.Area] = overview.Preparations
	a.Home.Gaps[ebsm.Area] = overview.Gaps
	a.Home.Sums = append(a.Home.Sums, home.Sum{Kind: ebsm.KindName, Title: i18n.T("Gemeldete Massen", "Reported masses"), Type: ebsm.Mass()})
}

func (a *App) wireCodelists(login connection.Definition) {
	a.Lists = codelist.NewLibrary(a.DB, a.Trail, a.Clock)
	a.ListUpdater = &codelist.Updater{
		Library: a.Lists, Client: &codelist.Client{HTTP: a.Policy.Client(), Contracts: a.Contracts},
		Connections: a.Connections, Jobs: a.Jobs, Log: a.Log,
	}
	a.ListUpdater.RegisterJobs()
	a.Contracts.Register(codelist.Spec())
	a.Connections.Register(a.ListUpdater.Definition(login))

	listPages := &lists.Pages{Library: a.Lists, Updater: a.ListUpdater, Clock: a.Clock}
	listPages.Mount(a.Site.Area(ebsm.Area), pages.Group())
	a.Home.Tasks[ebsm.Area] = listPages.Tasks

	others := a.Connections.OnChange
	a.Connections.OnChange = func(ctx context.Context, tenant int64, route connection.Route) error {
		if err := others(ctx, tenant, route); err != nil {
			return err
		}
		return a.ListUpdater.ConnectionChanged(ctx, tenant, route)
	}
}
