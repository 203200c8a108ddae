package field

import "context"

// resolveLimit is what a Parser asks a Source for: a second entry shows whether the first is the only one.
const resolveLimit = 2

// Resolving reports whether a query only needs to know whether its text names
// one entry. Files ask that for every cell, so it must not cost a scan.
func (q Query) Resolving() bool { return q.Limit <= resolveLimit }

// SourceFunc is a Source over a tenant's stored data.
type SourceFunc func(context.Context, Query) ([]Choice, error)

// Search keeps to the query's limit, and finds nothing offline, where there is no tenant.
func (find SourceFunc) Search(ctx context.Context, q Query) ([]Choice, error) {
	if q.Tenant == 0 {
		return nil, nil
	}
	found, err := find(ctx, q)
	return found[:min(len(found), q.Limit)], err
}
