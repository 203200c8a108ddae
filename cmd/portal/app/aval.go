package app

import (
	"maps"

	"meldeportal/domain/aval"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/admin"
	pages "meldeportal/handlers/aval"
)

type avalParts struct{ AvaL *aval.Service }

func (a *App) wireAvaL() {
	client := a.Policy.Client()
	partners := &aval.Partners{
		Connections: a.Connections,
		Caller:      &aval.Caller{HTTP: client, Clock: a.Clock, SandboxURL: a.SandboxURL},
		Keys:        &aval.Keys{HTTP: client, Clock: a.Clock},
	}
	catalogues := &aval.Catalogues{Store: a.DB, Partners: partners, Jobs: a.Jobs, HTTP: client, Clock: a.Clock, Log: a.Log}
	a.AvaL = &aval.Service{Reports: a.Reports, Partners: partners, Catalogues: catalogues, Version: a.Version}

	matchings, orders := aval.Matchings(), aval.Orders()
	a.Connections.Register(partners.Definition())
	a.Reports.Register(aval.ServiceName, a.AvaL.Channel(), matchings, orders)
	maps.Copy(a.Sources, a.AvaL.Sources())
	catalogues.RegisterJobs()

	a.Admin.Areas = append(a.Admin.Areas, admin.Area{
		Name: aval.Area, Title: i18n.T("Aufträge (AvaL)", "Orders (AvaL)"),
		Hint: i18n.T("Entsorgungsaufträge mit Geschäftspartnern austauschen.", "Exchange waste disposal orders with business partners."),
	})
	(&pages.API{Accounts: a.Accounts, AvaL: a.AvaL, Log: a.Log}).Mount(a.Site)
	area := &pages.Pages{Records: a.Records, AvaL: a.AvaL, URL: a.URL}
	area.Mount(a.Site, matchings, orders)
	a.Home.Tasks[aval.Area] = area.Tasks
	a.Home.Preparations[aval.Area] = area.Preparations
}
