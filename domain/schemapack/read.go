package schemapack

import (
	"context"

	"meldeportal/domain/fault"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

// Standing returns what a tenant's messages for a service follow.
func (s *Service) Standing(ctx context.Context, tenant int64, service string) (Standing, error) {
	standing, err := s.Store.SchemaStanding(ctx, tenant, service)
	if fault.Is(err, fault.NotFound) {
		return Standing{}, nil
	}
	return standing, err
}

// Versions returns a tenant's packages for a service, the newest first.
func (s *Service) Versions(ctx context.Context, tenant int64, service string) ([]Package, error) {
	return s.Store.Packages(ctx, tenant, service)
}

// Get returns one package.
func (s *Service) Get(ctx context.Context, tenant int64, service string, version int) (Package, error) {
	return s.Store.Package(ctx, tenant, service, version)
}

// Files returns a package's WSDL and XSD files.
func (s *Service) Files(ctx context.Context, p Package) (xsd.Files, error) {
	archive, err := s.Store.PackageArchive(ctx, p.Tenant, p.Service, p.Version)
	if err != nil {
		return nil, err
	}
	return xsd.Unzip(archive)
}

// Fit returns the fit report on a package under p.Choices.
func (s *Service) Fit(ctx context.Context, p Package) (soap.Fit, error) {
	files, err := s.Files(ctx, p)
	if err != nil {
		return soap.Fit{}, err
	}
	return s.fit(ctx, p.Service, files, p.Choices)
}

func (s *Service) fit(ctx context.Context, service string, files xsd.Files, choices soap.Choices) (soap.Fit, error) {
	set, err := xsd.Load(files)
	if err != nil {
		return soap.Fit{}, err
	}
	contract, err := s.Contracts.Under(service, set, choices)
	if err != nil {
		return soap.Fit{}, err
	}
	return contract.Fit(ctx)
}
