package tdb

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// keyOf returns a record's key, in which the id comes first so that ids are proposed across all bodies.
func keyOf(v field.Values) string { return key(v.Get("id"), v.Get("body.okz")) }

func key(id, okz string) string {
	if id == "" || okz == "" {
		return ""
	}
	return id + "@" + okz
}

func splitKey(key string) (id, okz string) {
	i := strings.LastIndex(key, "@") // an id may have one, and an OKZ may not
	return key[:max(i, 0)], key[i+1:]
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
