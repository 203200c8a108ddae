package imports

import (
	"context"

	"meldeportal/domain/report"
)

// freeKeys holds pairs of kind and key.
type freeKeys map[[2]string]bool

// about learns with one query which of a batch's keys are free. Most are, and each would otherwise be looked for several times.
func (j judge) about(ctx context.Context, rows []Row) (judge, error) {
	j.free = freeKeys{}
	keys := map[string][]string{}
	for _, row := range rows {
		if row.Key != "" && !j.IsMasterData(row.Kind) {
			keys[row.Kind], j.free[[2]string{row.Kind, row.Key}] = append(keys[row.Kind], row.Key), true
		}
	}
	for kind := range keys {
		taken, err := j.Store.TakenKeys(ctx, j.imp.Tenant, kind, keys[kind])
		if err != nil {
			return j, err
		}
		for _, key := range taken {
			delete(j.free, [2]string{kind, key})
		}
	}
	return j, nil
}

// knowing answers a rule's question about a free key by itself.
type knowing struct {
	report.Reader
	free freeKeys
}

func (k knowing) Records(ctx context.Context, tenant int64, q report.Query) ([]report.Record, error) {
	if k.free[[2]string{q.Kind, q.Key}] {
		return nil, nil
	}
	return k.Reader.Records(ctx, tenant, q)
}

// lastNumber pretends that every series of keys has got to one number.
type lastNumber struct {
	report.Reader
	number string
}

func (l lastNumber) LastKey(_ context.Context, _ int64, _, prefix string) (string, error) {
	return prefix + l.number, nil
}
