package imports

import (
	"context"
	"slices"
	"time"

	"meldeportal/domain/report"
)

// HoldBack lets a tenant's running imports end as drafts: those for one service, or with "" all.
// It is for when the confirmation to submit no longer holds, because the database came
// from a backup or the connection now leads elsewhere. It runs in the caller's transaction.
func (s *Service) HoldBack(ctx context.Context, tenant int64, service string) error {
	for before := int64(0); ; {
		page, err := s.Store.Imports(ctx, tenant, 0, before, batchSize)
		if err != nil || len(page) == 0 {
			return err
		}
		for _, imp := range page {
			if before = imp.ID; !imp.State.Working() || imp.Mode == "" || imp.Mode == Drafts || service != "" && !s.reportsTo(imp, service) {
				continue
			}
			// The next Turn takes it from a worker that still has the old mode.
			if imp.Mode, imp.Turn, imp.HeldUntil = Drafts, imp.Turn+1, (time.Time{}); imp.State == Submitting {
				imp.begin(afterSubmitting(imp.Tally))
			}
			var due time.Time
			if imp.State.Working() {
				due = s.Reports.Clock()
			}
			if _, err := s.Store.SaveImport(ctx, imp, imp.Turn-1, due); err != nil {
				return err
			}
		}
	}
}

func (s *Service) reportsTo(imp Import, service string) bool {
	return slices.ContainsFunc(s.Reader.Kinds, func(k report.Kind) bool {
		return k.Describe().Area == imp.Layout.Area && k.Describe().Service == service
	})
}
