package tdb

import (
	"context"

	"meldeportal/domain/report"
)

// completeBody fills in the name of a record's body, and returns the body if it is on file.
func completeBody(ctx context.Context, store Store, s report.Subject) (Body, error) {
	v, stored := s.Values, s.Record.Values()
	body, err := store.Body(ctx, s.Tenant.ID, v.Get("body.okz"))
	if err != nil {
		return body, unlessMissing(err)
	}
	// A name that was left as it was follows a change of the body.
	if !v.Has("body.name") || stored.Get("body.okz") != body.OKZ && stored.Get("body.name") == v.Get("body.name") {
		v.Set("body.name", body.Values.Get("name"))
	}
	return body, nil
}
