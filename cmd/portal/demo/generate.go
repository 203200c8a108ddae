package demo

import (
	"context"
	"strconv"

	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
)

// generate adds n records.
func (d *Demo) generate(ctx context.Context, n int) error {
	const perTransaction = 500
	s := d.Story(ctx, Waste, account.Clerk)
	for from := 0; from < n; from += perTransaction {
		s.Do(func() error {
			return d.DB.InTx(ctx, s.By.Tenant.ID, func(tx context.Context) error {
				s.ctx = tx
				for i := from; i < min(n, from+perTransaction); i++ {
					note := Note(i, s.Day(-i%700))
					note["number.serial"] = strconv.Itoa(10_000 + i)
					s.Enter(ebsm.KindName, note)
				}
				return s.Err
			})
		})
	}
	return s.Err
}
