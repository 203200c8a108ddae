package evidence

import (
	"context"
	"fmt"
	"slices"

	"meldeportal/domain/audit"
	"meldeportal/domain/fault"
)

// Verify checks a tenant's audit chain, and that every revision, message and
// exchange is still what the chain says. It may run while the portal works.
func (s *Service) Verify(ctx context.Context, tenant int64) (audit.Chain, error) {
	var problems []string
	chain, err := s.Trail.Verify(ctx, tenant, func(e audit.Entry) error {
		problem, err := s.compare(ctx, e)
		if problem != "" {
			problems = append(problems, fmt.Sprintf("%s (audit entry %d)", problem, e.Number))
		}
		return err
	})
	if err != nil {
		return chain, err
	}
	unrecorded, err := s.Store.Unrecorded(ctx, tenant)
	chain.Problems = slices.Concat(chain.Problems, problems, unrecorded)
	return chain, err
}

// compare says how the content that an entry vouches for differs, if it does.
func (s *Service) compare(ctx context.Context, e audit.Entry) (problem string, err error) {
	if e.Digest == "" {
		return "", nil
	}
	name, digest, err := s.stored(ctx, e)
	switch {
	case name == "" || err == nil && digest == e.Digest:
		return "", nil
	case fault.Is(err, fault.NotFound):
		return name + " was removed", nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return fmt.Sprintf("%s cannot be read: %v", name, err), nil
	}
	// An erasure vouches for the new content with an entry of its own, which is checked in its turn.
	history, err := s.Trail.About(ctx, e.Tenant, e.Subject, e.SubjectID)
	if err != nil || slices.ContainsFunc(history, func(later audit.Entry) bool {
		return later.Number > e.Number && later.Action == e.Subject+erased && later.Revision == e.Revision
	}) {
		return "", err
	}
	return name + " was changed", nil
}

func (s *Service) stored(ctx context.Context, e audit.Entry) (name, digest string, err error) {
	switch e.Subject {
	case "record":
		revision, err := s.Store.Revision(ctx, e.Tenant, e.SubjectID, e.Revision)
		return fmt.Sprintf("revision %d of record %d", e.Revision, e.SubjectID), revision.Digest(), err
	case "message":
		body, err := s.Store.MessageBody(ctx, e.Tenant, e.SubjectID)
		return fmt.Sprint("message ", e.SubjectID), audit.Sum(body), err
	case "exchange":
		exchange, err := s.Store.Exchange(ctx, e.Tenant, e.SubjectID)
		return fmt.Sprint("exchange ", e.SubjectID), exchange.Digest(), err
	}
	return "", "", nil
}
