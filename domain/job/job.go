// Package job is the domain's view of the queue for background work.
package job

import (
	"context"
	"time"
)

// Job names some work and its subject. It never carries content or
// credentials, and it may run more than once: that of a killed process
// starts again within a minute.
type Job struct {
	Name   string `json:"name"`
	Tenant int64  `json:"tenant,omitempty"`
	ID     int64  `json:"id,omitempty"`
	Arg    string `json:"arg,omitempty"`
}

// Handler does a job. After an error it is tried again, with back-off.
type Handler func(ctx context.Context, j Job) error

// Queue runs jobs. Handlers are registered before it starts.
type Queue interface {
	// Enqueue adds a job, within the context's transaction if there is one.
	Enqueue(ctx context.Context, j Job) error
	// Handle registers short work that people wait for, such as a delivery.
	Handle(name string, h Handler)
	// HandleBulk registers long work, of which little runs at once.
	HandleBulk(name string, h Handler)
	// Every runs work at start and then at an interval, in one of the processes.
	Every(name string, interval time.Duration, work func(context.Context) error)
}

// Later is what a Handler returns to run again after a while, without counting as failed.
type Later time.Duration

func (l Later) Error() string { return "run again in " + time.Duration(l).String() }
