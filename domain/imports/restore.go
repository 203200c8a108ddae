package imports

import (
	"context"
	"time"
)

// AfterRestore keeps a tenant's imports that were running when the backup was
// taken from submitting: they have probably done so since. They end as drafts.
// It runs before any job does.
func (s *Service) AfterRestore(ctx context.Context, tenant int64) error {
	for before := int64(0); ; {
		page, err := s.Store.Imports(ctx, tenant, 0, before, batchSize)
		if err != nil || len(page) == 0 {
			return err
		}
		for _, imp := range page {
			if before = imp.ID; !imp.State.Working() || imp.Mode == "" {
				continue
			}
			if imp.Mode, imp.HeldUntil = Drafts, (time.Time{}); imp.State == Submitting {
				imp.begin(afterSubmitting(imp.Tally))
			}
			var due time.Time
			if imp.State.Working() {
				due = s.Reports.Clock()
			}
			if _, err := s.Store.SaveImport(ctx, imp, imp.Turn, due); err != nil {
				return err
			}
		}
	}
}
