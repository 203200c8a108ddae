package repo

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"meldeportal/domain/job"
	"meldeportal/repo/repotest"
)

func TestADeadProcessLosesItsJobAndALivingOneKeepsIt(t *testing.T) {
	ctx, db := t.Context(), open(t, repotest.Source(t))
	q := NewQueue(db, slog.New(slog.DiscardHandler))
	started := make(chan string, 3)
	q.Handle("wait", func(_ context.Context, j job.Job) error {
		started <- j.Arg
		<-ctx.Done()
		return nil
	})
	next := func() string {
		select {
		case arg := <-started:
			return arg
		case <-time.After(time.Minute):
			return "none"
		}
	}
	must(t, q.Open())
	must(t, q.Enqueue(ctx, job.Job{Name: "wait", Arg: "dead"}))
	must(t, db.exec(ctx, `UPDATE river_job SET state = 'running', attempt = 1`))
	must(t, q.Enqueue(ctx, job.Job{Name: "wait", Arg: "living"}))
	must(t, q.Start(ctx))
	t.Cleanup(func() { must(t, q.Stop(context.Background())) })
	first := next()

	must(t, db.exec(ctx, `UPDATE river_job SET attempted_at = `+db.ago(2*claimLasts)))
	must(t, q.renewAndRescue(ctx))
	second := next()
	attempts, err := all(ctx, db, scalar[int], `SELECT attempt FROM river_job WHERE state = 'running' ORDER BY id`)
	if must(t, err); first != "living" || second != "dead" || len(attempts) != 2 || attempts[1] != 1 {
		t.Errorf("%s ran, then %s, with the attempts %v", first, second, attempts)
	}
}
