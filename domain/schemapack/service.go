package schemapack

import (
	"context"
	"fmt"
	"maps"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

// Service manages packages. Every change needs an administrator.
type Service struct {
	Store     Store
	Contracts *soap.Contracts
	Reports   *report.Service
	Trail     *audit.Trail
	Clock     civil.Clock
}

// Upload stores a package as the next version, with the choices that it brings
// or else those in use. It takes effect at once only if everything fits, so
// that an upload cannot stop reports that would have gone through.
func (s *Service) Upload(ctx context.Context, by account.Actor, service, name string, files xsd.Files) (p Package, inUse bool, err error) {
	if err := s.admit(by, service); err != nil {
		return p, false, err
	}
	choices, err := s.firstChoices(ctx, by.Tenant.ID, service, files)
	if err != nil {
		return p, false, err
	}
	files = maps.Clone(files)
	delete(files, xsd.ChoicesFile)
	fit, err := s.fit(ctx, service, files, choices)
	if err != nil {
		return p, false, err
	}
	archive := files.Zip()
	p = Package{
		Tenant: by.Tenant.ID, Service: service, Version: 1, Name: fmt.Sprintf("%.200s", name), Digest: audit.Sum(archive),
		UploadedBy: by.Name, UploadedAt: s.Clock(), Choices: choices,
	}
	err = s.Store.InTx(ctx, p.Tenant, func(ctx context.Context) error {
		if err := s.insert(ctx, by, &p, archive); err != nil || !fit.Fits() {
			return err
		}
		return s.Use(ctx, by, service, p.Version)
	})
	return p, fit.Fits(), err
}

func (s *Service) firstChoices(ctx context.Context, tenant int64, service string, files xsd.Files) (soap.Choices, error) {
	if content, brought := files[xsd.ChoicesFile]; brought {
		choices, err := soap.ParseChoices(content)
		if err != nil {
			return choices, err
		}
		return choices, belongTo(service, choices)
	}
	selected, err := s.Store.SelectedPackage(ctx, tenant, service)
	if fault.Is(err, fault.NotFound) {
		return soap.Choices{Service: service}, nil
	}
	return selected.Choices, err
}

// insert makes no new version of a repeated upload.
func (s *Service) insert(ctx context.Context, by account.Actor, p *Package, archive []byte) error {
	earlier, err := s.Store.Packages(ctx, p.Tenant, p.Service)
	if err != nil {
		return err
	}
	if len(earlier) > 0 {
		latest := earlier[0]
		if latest.Digest == p.Digest && string(latest.Choices.File()) == string(p.Choices.File()) {
			*p = latest
			return nil
		}
		p.Version = latest.Version + 1
	}
	if err := s.Store.InsertPackage(ctx, *p, archive); err != nil {
		return err
	}
	return s.record(ctx, by, "schema.uploaded", p.Service, p.Version, p.Digest)
}

// Use makes a version, or the Reconstruction, the one that messages follow from now on.
func (s *Service) Use(ctx context.Context, by account.Actor, service string, version int) error {
	if err := s.admit(by, service); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if version != Reconstruction {
			if _, err := s.Store.Package(ctx, by.Tenant.ID, service, version); err != nil {
				return err
			}
		}
		if now, err := s.Standing(ctx, by.Tenant.ID, service); err != nil || now.Version == version {
			return err
		}
		// An acknowledgement does not outlive the change: going back to the reconstruction asks again.
		if err := s.Store.SaveSchemaStanding(ctx, by.Tenant.ID, service, Standing{Version: version}); err != nil {
			return err
		}
		if err := s.record(ctx, by, "schema.selected", service, version, ""); err != nil {
			return err
		}
		return s.Reports.Repack(ctx, by, service)
	})
}

// Choose replaces a package's choices with p's, unless they have changed since p.Revision.
func (s *Service) Choose(ctx context.Context, by account.Actor, p Package) error {
	if err := s.admit(by, p.Service); err != nil {
		return err
	}
	if err := belongTo(p.Service, p.Choices); err != nil {
		return err
	}
	if err := p.Choices.Check(); err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		stored, err := s.Store.Package(ctx, by.Tenant.ID, p.Service, p.Version)
		if err != nil || string(stored.Choices.File()) == string(p.Choices.File()) {
			return err
		}
		if stored.Revision != p.Revision {
			return fault.New(fault.Conflict, i18n.T(
				"Jemand hat die Zuordnungen inzwischen geändert. Sie sehen Ihre eigenen; erneutes Speichern ersetzt die anderen.",
				"Someone has changed the choices meanwhile. You see your own; saving again replaces the others."))
		}
		stored.Choices, stored.Revision = p.Choices, p.Revision+1
		if err := s.Store.SavePackageChoices(ctx, stored); err != nil {
			return err
		}
		if err := s.record(ctx, by, "schema.chosen", p.Service, p.Version, audit.Sum(p.Choices.File())); err != nil {
			return err
		}
		if now, err := s.Standing(ctx, by.Tenant.ID, p.Service); err != nil || now.Version != p.Version {
			return err
		}
		return s.Reports.Repack(ctx, by, p.Service)
	})
}

func belongTo(service string, choices soap.Choices) error {
	if choices.Service != service {
		return fault.New(fault.Invalid, i18n.T("Die Zuordnungen gehören zum Dienst „%.50s“, nicht zu „%s“.",
			"The choices belong to the service “%.50s”, not to “%s”.").With(choices.Service, service))
	}
	return nil
}

func (s *Service) admit(by account.Actor, service string) error {
	if !s.Contracts.Has(service) {
		return fault.Missing()
	}
	return by.Require(account.Admin)
}

func (s *Service) record(ctx context.Context, by account.Actor, action, service string, version int, digest string) error {
	entry := by.Entry(action, "schema", int64(version), service)
	entry.Digest = digest
	return s.Trail.Record(ctx, entry)
}
