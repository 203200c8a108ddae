// Package schemapack keeps the official schema packages that tenants upload:
// their versions, the choices made for each, and which one is in use.
package schemapack

import (
	"context"
	"time"

	"meldeportal/domain/soap"
)

// Reconstruction is the version number of the portal's own XSD files.
const Reconstruction = 0

// Package is one upload. Its files never change.
type Package struct {
	Tenant  int64
	Service string
	// Version counts the tenant's uploads for the service, from 1.
	Version int
	// Name is that of the files that were uploaded.
	Name       string
	Digest     string
	UploadedBy string
	UploadedAt time.Time
	// Revision rises with each change of Choices.
	Revision int
	Choices  soap.Choices
}

// Standing is what a tenant's messages for one service follow.
type Standing struct {
	Version int
	// AcknowledgedBy has accepted the risk of production under the reconstruction.
	AcknowledgedBy string
	AcknowledgedAt time.Time
}

// Official reports whether an uploaded package is in use.
func (s Standing) Official() bool { return s.Version != Reconstruction }

// Acknowledged reports whether the risk of the reconstruction has been accepted.
func (s Standing) Acknowledged() bool { return !s.AcknowledgedAt.IsZero() }

// Store keeps packages. What is not there is a fault.NotFound.
type Store interface {
	soap.Store
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	InsertPackage(ctx context.Context, p Package, archive []byte) error
	SavePackageChoices(ctx context.Context, p Package) error
	Package(ctx context.Context, tenant int64, service string, version int) (Package, error)
	// Packages returns the newest first.
	Packages(ctx context.Context, tenant int64, service string) ([]Package, error)
	SchemaStanding(ctx context.Context, tenant int64, service string) (Standing, error)
	SaveSchemaStanding(ctx context.Context, tenant int64, service string, s Standing) error
}
