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

func TestOneProcessSchedulesAndAnotherTakesOver(t *testing.T) {
	if !repotest.OnPostgres() {
		t.Skip("several processes need PostgreSQL")
	}
	source, ran := repotest.Source(t), make(chan string, 1000)
	// Each process schedules a job of its own name, which either may run.
	start := func(own, other string) *Queue {
		q := NewQueue(open(t, source), slog.New(slog.DiscardHandler))
		q.Every(own, time.Second, func(context.Context) error { ran <- own; return nil })
		q.Handle(other, func(context.Context, job.Job) error { ran <- other; return nil })
		must(t, q.Open())
		must(t, q.Start(t.Context()))
		t.Cleanup(func() { must(t, q.Stop(context.Background())) })
		return q
	}
	next := func() string {
		select {
		case name := <-ran:
			return name
		case <-time.After(time.Minute):
			t.Fatal("nothing is scheduled")
			return ""
		}
	}
	leader := start("first", "second")
	next()
	start("second", "first")
	for range 3 {
		if next() != "first" {
			t.Fatal("both processes schedule")
		}
	}
	must(t, leader.Stop(t.Context()))
	for next() != "second" {
		continue
	}
}
