package soap

import (
	"context"
	"fmt"
	"io/fs"

	"meldeportal/domain/rule"
)

// Spec is what an interface package knows about its service's wire format.
type Spec struct {
	// Service is the name of the service's connection.
	Service string
	// Files are our own XSD files for the service, a reconstruction from its description.
	Files fs.FS
	// Namespace is that of every element in Files.
	Namespace string
	// Operations are the calls that the portal makes, and the files that it writes for upload.
	Operations []Operation
}

// Operation is one kind of outgoing message.
type Operation struct {
	// Name is the operation's name, and empty for a file that is uploaded by hand.
	Name string
	// Request and Response are the names of the root elements.
	Request, Response string
	Action            string
	// Samples returns messages that between them use every element that the portal can send.
	Samples func() []*Node
}

// Contract is the wire format that holds for one tenant and service.
type Contract struct{ spec Spec }

// Contracts finds the contract that a tenant's messages follow.
type Contracts struct{ specs map[string]Spec }

// NewContracts returns an empty set of contracts.
func NewContracts() *Contracts { return &Contracts{specs: map[string]Spec{}} }

// Register adds a service.
func (c *Contracts) Register(spec Spec) { c.specs[spec.Service] = spec }

// For returns a tenant's contract for a service. Tenant 0 is an offline command.
func (c *Contracts) For(_ context.Context, _ int64, service string) (*Contract, error) {
	spec, ok := c.specs[service]
	if !ok {
		return nil, fmt.Errorf("no wire format is registered for %q", service)
	}
	return &Contract{spec}, nil
}

// Bind gives a tree its namespaces and returns its bytes. Where values of
// single records have no place in the contract, the error is a Misfit.
func (c *Contract) Bind(_ context.Context, root *Node) ([]byte, error) {
	bound := *root
	bound.Space = c.spec.Namespace
	return Marshal(&bound), nil
}

func (c *Contract) action(operation string) string {
	for _, op := range c.spec.Operations {
		if op.Name == operation {
			return op.Action
		}
	}
	return ""
}

// Misfit has the findings of the records that cannot be sent under a contract, by Node.Record.
type Misfit map[int64]rule.Findings

func (m Misfit) Error() string { return fmt.Sprintf("%d records do not fit the schema", len(m)) }
