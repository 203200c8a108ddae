package report

import (
	"context"
	"time"

	"meldeportal/domain/connection"
	"meldeportal/domain/job"
)

const (
	packJob    = "report.pack"
	deliverJob = "report.deliver"
	sweepJob   = "report.sweep"
)

// Pace is the timing of delivery.
type Pace struct {
	// Call bounds one step with the receiver, and Grace is how long its worker
	// then has to store the outcome. Together they are the worker's lease.
	Call, Grace time.Duration
	// Poll is the first wait for a verdict, and Retry the first after a
	// failure. Each doubles with every attempt, up to Longest.
	Poll, Retry, Longest time.Duration
	// Sweep is how often work that a killed process held is looked for.
	Sweep time.Duration
}

// UsualPace resumes a killed process's work within a minute, and retries for
// as long as an outage lasts.
func UsualPace() Pace {
	return Pace{
		Call: 30 * time.Second, Grace: 10 * time.Second, Sweep: 5 * time.Second,
		Poll: time.Second, Retry: 2 * time.Second, Longest: 30 * time.Minute,
	}
}

func (p Pace) backOff(first time.Duration, attempts int) time.Duration {
	return min(first<<min(attempts, 20), p.Longest)
}

// RegisterJobs adds delivery to the queue's work.
//
// A job is only a prompt to look at a message: the message's own state, due
// time and lease decide what happens. So a job may run twice or be lost with
// its process, and the sweep makes up for the lost ones.
func (s *Service) RegisterJobs() {
	s.Jobs.Handle(packJob, s.pack)
	s.Jobs.Handle(deliverJob, s.deliver)
	s.Jobs.Every(sweepJob, s.Pace.Sweep, s.sweep)
	s.Jobs.Every(sweepJob+".unpacked", 6*s.Pace.Sweep, s.sweepUnpacked)
}

func (s *Service) wake(ctx context.Context, m Message) error {
	return s.Jobs.Enqueue(ctx, job.Job{Name: deliverJob, Tenant: m.Tenant, ID: m.ID})
}

// sweep prompts one message of each connection that has overdue ones. Its job drains the others.
func (s *Service) sweep(ctx context.Context) error {
	overdue, err := s.Store.Overdue(ctx, s.Clock().Add(-s.Pace.Sweep))
	for _, m := range overdue {
		if err := s.wake(ctx, m); err != nil {
			return err
		}
	}
	return err
}

func (s *Service) sweepUnpacked(ctx context.Context) error {
	waiting, err := s.Store.Unpacked(ctx)
	for tenant, names := range waiting {
		for _, name := range names {
			kind, err := s.Kind(name)
			if err != nil {
				return err
			}
			if err := s.Jobs.Enqueue(ctx, job.Job{Name: packJob, Tenant: tenant, Arg: kind.Describe().Service}); err != nil {
				return err
			}
		}
	}
	return err
}

// ConnectionChanged lets everything that waits for a connection go on at once.
func (s *Service) ConnectionChanged(ctx context.Context, tenant int64, route connection.Route) error {
	q := MessageQuery{Service: route.Service, States: []MessageState{Pending, Awaiting, InDoubt}}
	for {
		waiting, err := s.Store.Messages(ctx, tenant, q)
		if err != nil {
			return err
		}
		if len(waiting) == 0 {
			return s.Jobs.Enqueue(ctx, job.Job{Name: packJob, Tenant: tenant, Arg: route.Service})
		}
		for _, m := range waiting {
			if q.Before = m.ID; m.Route == route {
				if err := s.hurry(ctx, m); err != nil {
					return err
				}
			}
		}
	}
}

// hurry makes a message due now. A question that is being asked may so be
// asked twice, which is harmless: only the later claim can write.
func (s *Service) hurry(ctx context.Context, m Message) error {
	m.DueAt, m.Attempts = s.Clock(), 0
	if err := s.Store.SaveMessage(ctx, m); err != nil {
		return err
	}
	return s.wake(ctx, m)
}
