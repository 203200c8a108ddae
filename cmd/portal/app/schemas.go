package app

import (
	"fmt"

	"meldeportal/domain/rule"
	"meldeportal/domain/schemapack"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
	"meldeportal/handlers/schemas"
)

type schemaParts struct {
	Packages    *schemapack.Service
	SchemaPages *schemas.Pages
}

func (a *App) newContracts() *soap.Contracts {
	contracts := soap.NewContracts()
	contracts.Store = a.DB
	return contracts
}

func (a *App) wireSchemas() {
	a.Packages = &schemapack.Service{Store: a.DB, Contracts: a.Contracts, Reports: a.Reports, Trail: a.Trail, Clock: a.Clock}
	a.Connections.Hold = a.Packages.Hold
	a.SchemaPages = &schemas.Pages{Packages: a.Packages, Connections: a.Connections}
	a.SchemaPages.Mount(a.Site)
}

// UseSchema makes an offline command follow the package in a ZIP archive, a
// folder or one file. It returns warnings about the check as a whole.
func (a *App) UseSchema(path string) (rule.Findings, error) {
	files, err := xsd.ReadPath(path)
	if err == nil {
		err = a.Contracts.UseOffline(files)
	}
	if err != nil {
		return nil, fmt.Errorf("--schema: %w", err)
	}
	if !xsd.CanValidate() {
		return rule.Findings{soap.Unvalidated().At("", xsd.NoValidator())}, nil
	}
	return nil, nil
}
