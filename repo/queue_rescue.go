package repo

import (
	"context"
	"fmt"
	"time"
)

// River rescues a job only after the longest time that any may take, which is
// hours. So each process renews the claim on its own jobs, and frees those
// whose claim nobody renews: their process has died.
const (
	renewEvery = 10 * time.Second
	claimLasts = 40 * time.Second
)

// ago returns the SQL for a time before now by the database's clock, as River stores times.
func (db *DB) ago(d time.Duration) string {
	if db.postgres {
		return fmt.Sprintf(`now() - interval '%.0f seconds'`, d.Seconds())
	}
	return fmt.Sprintf(`datetime('now', '-%.0f seconds', 'subsec')`, d.Seconds())
}

func (q *Queue) keepClaims(ctx context.Context, stopped <-chan struct{}) {
	for ticks := time.Tick(renewEvery); ; {
		select {
		case <-stopped:
			return
		case <-ticks:
			if err := q.renewAndRescue(ctx); err != nil {
				q.log.ErrorContext(ctx, "jobs could not be renewed", "error", err)
			}
		}
	}
}

func (q *Queue) renewAndRescue(ctx context.Context) error {
	return q.db.atomically(ctx, func(ctx context.Context) error {
		for id := range q.running.Range {
			if err := q.db.exec(ctx, `UPDATE river_job SET attempted_at = `+q.db.ago(0)+` WHERE id = ? AND state = 'running'`, id); err != nil {
				return err
			}
		}
		return q.db.exec(ctx, `UPDATE river_job SET state = 'available'
			WHERE state = 'running' AND attempt < max_attempts AND attempted_at < `+q.db.ago(claimLasts))
	})
}
