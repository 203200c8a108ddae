package report_test

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/job"
	"meldeportal/domain/report"
)

// heldQueue runs no job by itself.
type heldQueue struct {
	job.Queue
	handlers map[string]job.Handler
	sweeps   []func(context.Context) error
	enqueued []job.Job
}

func (q *heldQueue) Handle(name string, h job.Handler) { q.handlers[name] = h }

func (q *heldQueue) Every(_ string, _ time.Duration, work func(context.Context) error) {
	q.sweeps = append(q.sweeps, work)
}

func (q *heldQueue) Enqueue(_ context.Context, j job.Job) error {
	q.enqueued = append(q.enqueued, j)
	return nil
}

// receiver answers every call with what the test puts on the channel.
type receiver struct {
	called  chan int64
	answers chan report.Result
}

func (r receiver) Send(_ context.Context, c report.Call) report.Outcome {
	r.called <- c.Message.ID
	return report.Outcome{Result: <-r.answers}
}

func (r receiver) Ask(ctx context.Context, c report.Call) report.Outcome { return r.Send(ctx, c) }

// backlog is a second process, a day ahead, so that the first never finds its messages due.
type backlog struct {
	*apptest.Portal
	receiver
	queue    *heldQueue
	messages []report.Message
}

func newBacklog(t *testing.T, messages int) backlog {
	t.Parallel()
	p := apptest.New(t)
	b := backlog{Portal: p, receiver: receiver{make(chan int64, messages), make(chan report.Result, messages)}, queue: &heldQueue{handlers: map[string]job.Handler{}}}
	now := p.Clock().Add(24 * time.Hour)
	s := &report.Service{
		Store: p.DB, Trail: p.Trail, Connections: p.Connections, Jobs: b.queue, Pace: report.UsualPace(),
		Log: slog.New(slog.DiscardHandler), Clock: func() time.Time { return now },
	}
	s.Register(ebsm.Service, b.receiver)
	s.RegisterJobs()
	for range messages {
		m := report.Message{
			Tenant: p.As(demo.Waste, account.Clerk).Tenant.ID, Route: connection.Route{Service: ebsm.Service}, Environment: connection.Sandbox,
			State: report.Pending, Attempts: 12, CreatedAt: now.Add(-time.Hour), DueAt: now.Add(-time.Hour),
		}
		p.Must(p.DB.InsertMessage(t.Context(), &m, nil, nil))
		b.messages = append(b.messages, m)
	}
	return b
}

func (b backlog) deliver(ctx context.Context, m report.Message) error {
	return b.queue.handlers["report.deliver"](ctx, job.Job{Tenant: m.Tenant, ID: m.ID})
}

func TestABacklogIsDrainedWithoutAJobForEachMessage(t *testing.T) {
	b := newBacklog(t, 6)
	b.Must(b.queue.sweeps[0](t.Context()))
	if len(b.queue.enqueued) != 1 {
		t.Errorf("the sweep made %d jobs for one connection", len(b.queue.enqueued))
	}
	var workers sync.WaitGroup
	for _, m := range b.messages[:2] {
		workers.Go(func() {
			if err := b.deliver(t.Context(), m); err != nil {
				t.Error(err)
			}
		})
		<-b.called
	}
	if err := b.deliver(t.Context(), b.messages[2]); err != nil {
		t.Errorf("with the connection busy, a third job stays: %v", err)
	}
	for range b.messages {
		b.answers <- report.CannotTell
	}
	if workers.Wait(); len(b.called) != 4 {
		t.Errorf("the two workers sent %d of the 4 other messages", len(b.called))
	}
}

func TestAnOutageDoesNotUseUpThePatienceForAsking(t *testing.T) {
	b := newBacklog(t, 1)
	b.answers <- report.NoAnswer
	wait, _ := errors.AsType[job.Later](b.deliver(t.Context(), b.messages[0]))
	m, err := b.DB.Message(t.Context(), b.messages[0].Tenant, b.messages[0].ID)
	if b.Must(err); m.State != report.InDoubt || m.Attempts != 1 || time.Duration(wait) > time.Minute {
		t.Errorf("the message is %s after %d attempts, and is asked about in %s", m.State, m.Attempts, time.Duration(wait))
	}
}
