package imports

import (
	"context"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// shelf is where a kind's rows are put: among the records, or in the master data.
type shelf interface {
	// find returns what is stored under a row's key, and the zero Record if nothing is.
	find(ctx context.Context, tenant int64, row *Row) (report.Record, error)
	save(ctx context.Context, by account.Actor, row *Row, c Comparison, reason string) (report.Record, error)
	// revert takes back what save did, or fails with the reason why it cannot.
	revert(ctx context.Context, by account.Actor, row Row, reason string) error
}

func (s *Service) shelf(kind string) shelf {
	if s.IsMasterData(kind) {
		return masterData{s.Directory, directory.Kind(kind)}
	}
	return records{s.Reports}
}

type records struct{ *report.Service }

func (s records) find(ctx context.Context, tenant int64, row *Row) (report.Record, error) {
	if row.Key == "" {
		return s.findByContent(ctx, tenant, row)
	}
	const rivals = 10
	found, err := s.Store.Records(ctx, tenant, report.Query{Kind: row.Kind, Key: row.Key, Sort: report.Oldest, Limit: rivals})
	if err != nil || len(found) == 0 {
		return report.Record{}, err
	}
	claim := func(r report.Record) int {
		switch {
		case r.State == report.Cancelled:
			return 0
		case r.State == report.Draft && r.AcceptedRevision == 0:
			return 1
		}
		return 2
	}
	return slices.MaxFunc(found, func(a, b report.Record) int { return claim(a) - claim(b) }), nil
}

// findByContent passes over the records of imports that were undone, whose Once stays taken.
func (s records) findByContent(ctx context.Context, tenant int64, row *Row) (report.Record, error) {
	for ; row.Once != ""; row.Once += "+" {
		r, err := s.Store.RecordCreatedBy(ctx, tenant, row.Once)
		if fault.Is(err, fault.NotFound) {
			break
		} else if err != nil || r.State != report.Discarded {
			return r, err
		}
	}
	return report.Record{}, nil
}

func (s records) save(ctx context.Context, by account.Actor, row *Row, c Comparison, reason string) (report.Record, error) {
	if row.Deletion {
		return s.Delete(ctx, by, row.RecordID, row.Revision, reason)
	}
	edit := report.Edit{Kind: row.Kind, ID: row.RecordID, Revision: row.Revision, Values: c.Values, Reason: reason}
	if row.Key == "" {
		edit.Once = row.Once
	}
	return s.Save(ctx, by, edit)
}

func (s records) revert(ctx context.Context, by account.Actor, row Row, reason string) error {
	r, err := s.Get(ctx, by, row.RecordID)
	switch {
	case err != nil || r.State == report.Discarded:
		return err
	case r.Latest.Number != row.Revision && !row.lookedUp(r):
		return report.Stale(r)
	case r.State == report.Queued || r.State == report.Prepared:
		if r, err = s.Recall(ctx, by, r.ID); err != nil {
			return err
		}
	}
	if r.State != report.Draft {
		return fault.New(fault.Conflict, i18n.T("Der Eintrag ist schon gesendet.", "The record has been sent."))
	}
	if row.Outcome == New || r.AcceptedRevision == row.Base {
		_, err = s.Discard(ctx, by, r.ID)
		return err
	}
	before, err := s.Store.Revision(ctx, r.Tenant, r.ID, row.Base)
	if err != nil {
		return err
	}
	if before.Deletion {
		_, err = s.Delete(ctx, by, r.ID, r.Latest.Number, reason)
	} else {
		_, err = s.Save(ctx, by, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: before.Values, Reason: reason})
	}
	return err
}

// lookedUp reports whether the one revision that a record has gained since the row was saved may be its look-up's.
func (r Row) lookedUp(record report.Record) bool {
	return r.Lookup && record.Latest.Number == r.Revision+1
}

type masterData struct {
	*directory.Service
	kind directory.Kind
}

// asRecord lets an entry of the master data pass where a record does.
func asRecord(e directory.Entry) report.Record {
	r := report.Record{ID: e.ID, State: report.Draft, Latest: report.Revision{Number: e.Version, Values: e.Values}}
	r.Title = e.Values.Get("name")
	return r
}

func (s masterData) find(ctx context.Context, tenant int64, row *Row) (report.Record, error) {
	e, err := s.Find(ctx, tenant, s.kind, row.Values)
	return asRecord(e), err
}

func (s masterData) save(ctx context.Context, by account.Actor, row *Row, c Comparison, _ string) (report.Record, error) {
	row.Before = c.Stored.Values()
	e, err := s.Save(ctx, by, directory.Entry{ID: row.RecordID, Kind: s.kind, Version: row.Revision, Values: c.Values})
	return asRecord(e), err
}

func (s masterData) revert(ctx context.Context, by account.Actor, row Row, _ string) error {
	e, err := s.Get(ctx, by.Tenant.ID, s.kind, row.RecordID)
	if err != nil {
		return err
	}
	if e.Version != row.Revision {
		return fault.New(fault.Conflict, i18n.T("Der Eintrag wurde inzwischen geändert.", "The entry has been changed since."))
	}
	if row.Outcome == New {
		return s.Remove(ctx, by, s.kind, e.ID)
	}
	e.Values = row.Before
	_, err = s.Save(ctx, by, e)
	return err
}
