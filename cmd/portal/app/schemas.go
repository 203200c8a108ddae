package app

import "meldeportal/domain/soap"

type schemaParts struct{}

func (a *App) newContracts() *soap.Contracts { return soap.NewContracts() }

func (a *App) wireSchemas() {}
