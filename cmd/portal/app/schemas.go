package app

import (
	"fmt"

	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

type schemaParts struct{}

func (a *App) newContracts() *soap.Contracts { return soap.NewContracts() }

func (a *App) wireSchemas() {}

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
