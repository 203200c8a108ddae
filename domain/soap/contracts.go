package soap

import (
	"context"
	"fmt"
	"sync"

	"meldeportal/domain/fault"
	"meldeportal/domain/outbound"
	"meldeportal/domain/xsd"
)

// Selection says which package a tenant uses for a service, and how.
type Selection struct {
	Version int
	// Digest is that of the package's archive.
	Digest  string
	Choices Choices
}

// Store keeps the packages that tenants have uploaded.
type Store interface {
	// SelectedPackage is a fault.NotFound while the reconstruction holds.
	SelectedPackage(ctx context.Context, tenant int64, service string) (Selection, error)
	PackageArchive(ctx context.Context, tenant int64, service string, version int) ([]byte, error)
}

// Contracts finds the contract that a tenant's messages follow.
type Contracts struct {
	// Store is not asked for tenant 0. Without one, every tenant has the reconstructions.
	Store Store

	specs   []Spec
	own     map[string]func() (*Contract, error)
	offline map[string]*Contract
	// read saves reading a package for every message. The store is asked each
	// time which one holds, so a change by another process counts at once.
	read sync.Map // readKey → readPackage
}

type readKey struct {
	tenant  int64
	service string
}

type readPackage struct {
	digest string
	set    *xsd.Set
}

// NewContracts returns an empty set of contracts.
func NewContracts() *Contracts {
	return &Contracts{own: map[string]func() (*Contract, error){}, offline: map[string]*Contract{}}
}

// Register adds a service.
func (c *Contracts) Register(spec Spec) {
	c.specs = append(c.specs, spec)
	c.own[spec.Service] = sync.OnceValues(func() (*Contract, error) {
		files, err := xsd.ReadFS(spec.Files)
		if err != nil {
			return nil, err
		}
		set, err := xsd.Load(files)
		if err != nil {
			return nil, err
		}
		return newContract(spec, set, nil, Choices{}), nil
	})
}

// Specs returns the services in the order of their registration.
func (c *Contracts) Specs() []Spec { return c.specs }

// Files returns the reconstruction of a registered service.
func (c *Contracts) Files(service string) (xsd.Files, error) {
	own, err := c.reconstruction(service)
	if err != nil {
		return nil, err
	}
	return xsd.ReadFS(own.spec.Files)
}

// Has reports whether a service is registered.
func (c *Contracts) Has(service string) bool { return c.own[service] != nil }

// For returns a tenant's contract for a service. Tenant 0 is an offline command.
func (c *Contracts) For(ctx context.Context, tenant int64, service string) (*Contract, error) {
	if contract := c.offline[service]; tenant == 0 && contract != nil {
		return contract, nil
	}
	if tenant == 0 || c.Store == nil {
		return c.reconstruction(service)
	}
	selected, err := c.Store.SelectedPackage(ctx, tenant, service)
	if fault.Is(err, fault.NotFound) {
		return c.reconstruction(service)
	} else if err != nil {
		return nil, err
	}
	cached, _ := c.read.Load(readKey{tenant, service})
	p, _ := cached.(readPackage)
	if p.digest != selected.Digest {
		archive, err := c.Store.PackageArchive(ctx, tenant, service, selected.Version)
		if err != nil {
			return nil, err
		}
		files, err := xsd.Unzip(archive)
		if err != nil {
			return nil, err
		}
		if p.set, err = xsd.Load(files); err != nil {
			return nil, err
		}
		c.read.Store(readKey{tenant, service}, readPackage{selected.Digest, p.set})
	}
	return c.Under(service, p.set, selected.Choices)
}

// Prepare binds a question by a tenant's contract. Its errors wrap outbound.ErrNotSent.
func (c *Contracts) Prepare(ctx context.Context, tenant int64, service string, question *Node) (*Contract, []byte, error) {
	contract, err := c.For(ctx, tenant, service)
	var body []byte
	if err == nil {
		body, err = contract.Bind(ctx, question)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", outbound.ErrNotSent, err)
	}
	return contract, body, nil
}

// Under returns a service's contract under any package.
func (c *Contracts) Under(service string, set *xsd.Set, choices Choices) (*Contract, error) {
	own, err := c.reconstruction(service)
	if err != nil {
		return nil, err
	}
	return newContract(own.spec, set, own, choices), nil
}

// UseOffline makes tenant 0 follow a package, whichever service it is for.
// It is part of a command's wiring, and not safe beside other calls.
func (c *Contracts) UseOffline(files xsd.Files) error {
	set, err := xsd.Load(files)
	if err != nil {
		return err
	}
	var choices Choices
	if content, ok := files[xsd.ChoicesFile]; ok {
		if choices, err = ParseChoices(content); err != nil {
			return err
		}
	}
	for _, spec := range c.specs {
		if c.offline[spec.Service], err = c.Under(spec.Service, set, choices); err != nil {
			return err
		}
	}
	return nil
}

func (c *Contracts) reconstruction(service string) (*Contract, error) {
	if !c.Has(service) {
		return nil, fmt.Errorf("no wire format is registered for %q", service)
	}
	return c.own[service]()
}
