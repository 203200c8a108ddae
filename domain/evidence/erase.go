package evidence

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
	"meldeportal/domain/report"
)

// RetentionYears is how many full calendar years a record is kept unchanged, at least.
const RetentionYears = 7

// The audit trail's names for an erasure. Each piece of content gets an entry
// whose action is its subject followed by erased.
const (
	erasureSubject = "erasure"
	ErasureOrdered = "erasure.ordered"
	ErasureDone    = "erasure.finished"
	erased         = ".erased"
)

const eraseJob = "evidence.erase"

// RegisterJobs adds erasure to the queue's work.
func (s *Service) RegisterJobs() { s.Jobs.HandleBulk(eraseJob, s.erase) }

// LastErasableYear returns the latest year whose records have passed their retention.
func (s *Service) LastErasableYear() int { return s.Clock.Today().Year() - RetentionYears - 1 }

// Erasures returns the audit entries of a tenant's erasures, oldest first.
func (s *Service) Erasures(ctx context.Context, tenant int64) ([]audit.Entry, error) {
	return s.Trail.About(ctx, tenant, erasureSubject, 0)
}

// OrderErasure has the personal data erased from all records that have lain unchanged since the end of a year.
func (s *Service) OrderErasure(ctx context.Context, by account.Actor, year int) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if _, valid := civil.NewDate(year, 1, 1); !valid || year > s.LastErasableYear() {
		return fault.At("year", i18n.T(
			"Einträge sind %d volle Jahre aufzubewahren. Wählen Sie %d oder ein früheres Jahr.",
			"Records must be kept for %d full years. Choose %d or an earlier year.").With(RetentionYears, s.LastErasableYear()))
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if err := s.Trail.Record(ctx, by.Entry(ErasureOrdered, erasureSubject, 0, strconv.Itoa(year))); err != nil {
			return err
		}
		return s.Jobs.Enqueue(ctx, job.Job{Name: eraseJob, Tenant: by.Tenant.ID, ID: int64(year)})
	})
}

// erase works in small transactions, and takes up where an interrupted run left off.
func (s *Service) erase(ctx context.Context, j job.Job) error {
	tenant, err := s.Store.Tenant(ctx, j.Tenant)
	if err != nil {
		return err
	}
	by, since, count := account.System(tenant), time.Date(int(j.ID)+1, 1, 1, 0, 0, 0, 0, civil.Vienna()), 0
	eachDormant := func(step func(context.Context, report.Kind, report.Record) error) error {
		var last int64
		return s.inBatches(ctx, tenant.ID,
			func(ctx context.Context) ([]int64, error) { return s.Store.Dormant(ctx, tenant.ID, since, last) },
			func(ctx context.Context, id int64) error {
				last = id
				r, err := s.Store.Record(ctx, tenant.ID, id)
				if err != nil {
					return err
				}
				kind, err := s.Reports.Kind(r.Kind)
				if err != nil {
					return err
				}
				return step(ctx, kind, r)
			})
	}
	if err := eachDormant(func(ctx context.Context, kind report.Kind, r report.Record) error {
		changed, err := s.eraseRevisions(ctx, by, kind.Describe().Schema, r)
		if changed {
			count++
		}
		return err
	}); err != nil {
		return err
	}
	// The index comes second, because a payment is listed under the name in its case.
	if err := eachDormant(func(ctx context.Context, kind report.Kind, r report.Record) error {
		return s.reindex(ctx, tenant, kind, r)
	}); err != nil {
		return err
	}
	if err := s.inBatches(ctx, tenant.ID,
		func(ctx context.Context) ([]int64, error) { return s.Store.ErasableMessages(ctx, tenant.ID, since) },
		func(ctx context.Context, id int64) error { return s.eraseMessage(ctx, by, id) }); err != nil {
		return err
	}
	if err := s.Store.Scrub(ctx); err != nil {
		return err
	}
	return s.Trail.Record(ctx, by.Entry(ErasureDone, erasureSubject, 0, strconv.Itoa(count)))
}

func (s *Service) inBatches(ctx context.Context, tenant int64, next func(context.Context) ([]int64, error), each func(context.Context, int64) error) (err error) {
	for more := true; more && err == nil; {
		err = s.Store.InTx(ctx, tenant, func(ctx context.Context) error {
			ids, err := next(ctx)
			more = len(ids) > 0
			for _, id := range ids {
				if err := each(ctx, id); err != nil {
					return err
				}
			}
			return err
		})
	}
	return err
}

func (s *Service) eraseRevisions(ctx context.Context, by account.Actor, schema *field.Schema, r report.Record) (changed bool, err error) {
	revisions, err := s.Store.Revisions(ctx, r.Tenant, r.ID)
	for _, v := range revisions {
		if !dropPersonal(schema, v.Values) {
			continue
		}
		changed = true
		if err := s.Store.ReplaceValues(ctx, r.Tenant, r.ID, v); err != nil {
			return false, err
		}
		entry := by.Entry("record"+erased, "record", r.ID, "")
		entry.Revision, entry.Digest = v.Number, v.Digest()
		if err := s.Trail.Record(ctx, entry); err != nil {
			return false, err
		}
	}
	return changed, err
}

func (s *Service) reindex(ctx context.Context, t account.Tenant, kind report.Kind, r report.Record) error {
	history, err := s.Trail.About(ctx, t.ID, "record", r.ID)
	if err != nil {
		return err
	}
	was := r.Index
	if r.Index, err = kind.Index(ctx, s.Reports.Subject(t, r, r.Values())); err != nil {
		return err
	}
	if r.PartyName == was.PartyName && !slices.ContainsFunc(history, func(e audit.Entry) bool { return e.Action == "record"+erased }) {
		return nil
	}
	return s.Store.ReplaceIndex(ctx, r)
}

func dropPersonal(schema *field.Schema, v field.Values) (dropped bool) {
	before := len(v)
	maps.DeleteFunc(v, func(path string, _ field.Value) bool {
		f, _ := schema.Field(path)
		return f.Personal
	})
	return len(v) < before
}

// eraseMessage empties a message as a whole: a receiver's answer can quote a
// name in any spelling. The digest of the original stays in the trail.
func (s *Service) eraseMessage(ctx context.Context, by account.Actor, id int64) error {
	exchanges, err := s.Store.Exchanges(ctx, by.Tenant.ID, id)
	if err != nil {
		return err
	}
	for _, e := range exchanges {
		entry := by.Entry("exchange"+erased, "exchange", e.ID, e.Operation)
		entry.Digest = report.Exchange{}.Digest()
		if err := s.Trail.Record(ctx, entry); err != nil {
			return err
		}
	}
	entry := by.Entry("message"+erased, "message", id, "")
	entry.Digest = audit.Sum(nil)
	if err := s.Trail.Record(ctx, entry); err != nil {
		return err
	}
	return s.Store.EmptyMessage(ctx, by.Tenant.ID, id)
}
