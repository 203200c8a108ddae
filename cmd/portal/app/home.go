package app

import (
	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/tdb"
	notes "meldeportal/handlers/ebsm"
	"meldeportal/handlers/home"
	grants "meldeportal/handlers/tdb"
)

// wireOverviews adds what the reporting areas know to the start page.
func (a *App) wireOverviews() {
	waste := notes.Overview{Directory: a.Directory, Keys: a.DB}
	funding := grants.Overview{Store: a.Catalogue.Store, Reports: a.Reports}
	a.Home.Preparations[ebsm.Area], a.Home.Preparations[tdb.Area] = waste.Preparations, funding.Preparations
	a.Home.Tasks[tdb.Area] = funding.Tasks
	a.Home.Gaps[ebsm.Area], a.Home.Gaps[tdb.Area] = waste.Gaps, funding.Gaps
	a.Home.Sums = []home.Sum{
		{Kind: ebsm.KindName, Title: i18n.T("Gemeldete Massen", "Reported masses"), Type: ebsm.Mass()},
		{Kind: tdb.PaymentKind, Title: i18n.T("Gemeldete Auszahlungen", "Reported payments"), Type: field.Decimal{Scale: 2, Fixed: true, Unit: "€"}},
	}
}
