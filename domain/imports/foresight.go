package imports

import (
	"context"

	"meldeportal/domain/report"
)

// foresight lets a row's rules find the new records of other rows, as they will be once saved.
// Their ids are their positions, negated.
type foresight struct {
	report.Reader
	judge judge
	own   int
}

func (f foresight) Records(ctx context.Context, tenant int64, q report.Query) ([]report.Record, error) {
	found, err := f.Reader.Records(ctx, tenant, q)
	if err != nil || len(found) > 0 || q.Key == "" {
		return found, err
	}
	rows, err := f.judge.Store.ImportRows(ctx, f.judge.imp, RowQuery{Kind: q.Kind, Key: q.Key, Limit: 2})
	if err != nil || len(rows) != 1 || rows[0].Position == f.own || rows[0].Step != Ready {
		return nil, err
	}
	record, err := f.foresee(ctx, rows[0])
	return []report.Record{record}, err
}

func (f foresight) Record(ctx context.Context, tenant, id int64) (report.Record, error) {
	if id >= 0 {
		return f.Reader.Record(ctx, tenant, id)
	}
	row, err := f.judge.Row(ctx, f.judge.imp, int(-id))
	if err != nil {
		return report.Record{}, err
	}
	return f.foresee(ctx, row)
}

func (f foresight) foresee(ctx context.Context, row Row) (report.Record, error) {
	kind, err := f.judge.Reader.Kind(row.Kind)
	if err != nil {
		return report.Record{}, err
	}
	subject := f.judge.Reports.Subject(f.judge.by.Tenant, report.Record{}, row.Values.Clone())
	if err := kind.Complete(ctx, subject); err != nil {
		return report.Record{}, err
	}
	r := report.Record{ID: -int64(row.Position), Tenant: f.judge.imp.Tenant, Kind: row.Kind, State: report.Draft}
	r.Latest = report.Revision{Number: 1, Values: subject.Values}
	r.Index, err = kind.Index(ctx, subject)
	return r, err
}
