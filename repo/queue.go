package repo

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"

	"meldeportal/domain/job"
)

const bulkQueue = "bulk"

// Queue is the job.Queue, kept by River in the portal's own database.
type Queue struct {
	db       *DB
	log      *slog.Logger
	handlers map[string]job.Handler
	bulk     map[string]bool
	periodic []*river.PeriodicJob
	client   *river.Client[*sql.Tx]
	// running has the ids of this process's jobs.
	running sync.Map
}

// NewQueue returns a queue without handlers. Register them, then call Open.
func NewQueue(db *DB, log *slog.Logger) *Queue {
	return &Queue{db: db, log: log, handlers: map[string]job.Handler{}, bulk: map[string]bool{}}
}

func (db *DB) queueDriver() riverdriver.Driver[*sql.Tx] {
	if db.postgres {
		return riverdatabasesql.New(db.writer)
	}
	return riversqlite.New(db.writer)
}

func (db *DB) migrateQueue(ctx context.Context) error {
	migrator, err := rivermigrate.New(db.queueDriver(), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	return err
}

type jobArgs struct{ job.Job }

func (jobArgs) Kind() string { return "portal" }

func (q *Queue) Handle(name string, h job.Handler) { q.handlers[name] = h }

func (q *Queue) HandleBulk(name string, h job.Handler) { q.handlers[name], q.bulk[name] = h, true }

func (q *Queue) Every(name string, interval time.Duration, work func(context.Context) error) {
	q.Handle(name, func(ctx context.Context, _ job.Job) error { return work(ctx) })
	q.periodic = append(q.periodic, river.NewPeriodicJob(river.PeriodicInterval(interval),
		func() (river.JobArgs, *river.InsertOpts) {
			return jobArgs{job.Job{Name: name}}, &river.InsertOpts{MaxAttempts: 1}
		},
		&river.PeriodicJobOpts{RunOnStart: true}))
}

// Open makes the queue ready to take jobs; they run only after Start.
func (q *Queue) Open() (err error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(q.work))
	q.client, err = river.NewClient(q.db.queueDriver(), &river.Config{
		Logger:                      slog.New(atLeast{q.log.Handler(), slog.LevelWarn}),
		Workers:                     workers,
		Queues:                      map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 24}, bulkQueue: {MaxWorkers: 2}},
		PeriodicJobs:                q.periodic,
		FetchCooldown:               20 * time.Millisecond,
		FetchPollInterval:           250 * time.Millisecond,
		JobTimeout:                  time.Hour,
		RescueStuckJobsAfter:        2 * time.Hour,
		SoftStopTimeout:             10 * time.Second,
		CompletedJobRetentionPeriod: 10 * time.Minute,
	})
	return err
}

func (q *Queue) work(ctx context.Context, j *river.Job[jobArgs]) error {
	handler, ok := q.handlers[j.Args.Name]
	if !ok {
		return fmt.Errorf("no handler for job %q", j.Args.Name)
	}
	q.running.Store(j.ID, true)
	defer q.running.Delete(j.ID)
	err := handler(ctx, j.Args.Job)
	if later, ok := errors.AsType[job.Later](err); ok {
		return river.JobSnooze(time.Duration(later))
	}
	if err != nil && ctx.Err() == nil {
		q.log.ErrorContext(ctx, "job failed", "job", j.Args.Name, "tenant", j.Args.Tenant, "id", j.Args.ID, "error", err)
	}
	return err
}

func (q *Queue) Enqueue(ctx context.Context, j job.Job) error {
	opts := &river.InsertOpts{}
	if q.bulk[j.Name] {
		opts.Queue = bulkQueue
	}
	return q.db.atomically(ctx, func(ctx context.Context) error {
		_, err := q.client.InsertTx(ctx, transactionOf(ctx).Tx, jobArgs{j}, opts)
		return explain(err)
	})
}

// Start runs jobs in the background.
func (q *Queue) Start(ctx context.Context) error {
	ctx = context.WithoutCancel(ctx)
	if err := q.client.Start(ctx); err != nil {
		return err
	}
	go q.keepClaims(ctx, q.client.Stopped())
	return nil
}

// Stop gives running jobs ten seconds to finish, and then cancels them.
func (q *Queue) Stop(ctx context.Context) error { return q.client.Stop(ctx) }

// atLeast drops a library's chatter below a level.
type atLeast struct {
	slog.Handler
	level slog.Level
}

func (h atLeast) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= h.level && h.Handler.Enabled(ctx, level)
}
