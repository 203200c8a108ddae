package tdb

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"meldeportal/domain/report"
)

// proposeID gives a record without an id the next one of the year, such as F2026-000017.
func proposeID(ctx context.Context, s report.Subject, kind, letter string) error {
	if s.Values.Has("id") || s.Records == nil {
		return nil
	}
	// A form that was posted twice must not draw a second id; one that was emptied after a collision must.
	if stored := s.Record.Values().Get("id"); stored != "" {
		_, collides, err := s.Rival(ctx, kind, s.Record.Key)
		if err != nil || s.Record.AcceptedRevision > 0 || !collides && s.Record.State != report.Rejected && !strings.HasPrefix(stored, "TDB") {
			s.Values.Set("id", stored)
			return err
		}
	}
	prefix := fmt.Sprintf("%s%d-", letter, s.Today.Year())
	last, err := s.Records.LastKey(ctx, s.Tenant.ID, kind, prefix)
	serial, _, _ := strings.Cut(strings.TrimPrefix(last, prefix), "@")
	const digits = 6
	n, unnumbered := strconv.Atoi(serial)
	if next := fmt.Sprintf("%0*d", digits, n+1); last == "" || unnumbered == nil && len(serial) == digits && len(next) == digits {
		s.Values.Set("id", prefix+next)
	} else { // someone's own id hides the series
		s.Values.Set("id", prefix+rand.Text()[:10])
	}
	return err
}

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

// byKey returns the record with a key that has not been deleted, a submitted one before a draft.
func byKey(ctx context.Context, records report.Reader, tenant int64, kind, key string) (best report.Record, err error) {
	if key == "" {
		return best, nil
	}
	found, err := records.Records(ctx, tenant, report.Query{Kind: kind, Key: key})
	for _, r := range found { // newest first
		switch {
		case r.State == report.Cancelled:
		case r.AcceptedRevision > 0:
			return r, nil
		case best.ID == 0 || best.State == report.Draft:
			best = r
		}
	}
	return best, err
}
