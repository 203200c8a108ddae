package imports

import (
	"context"
	"errors"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
)

const (
	workJob = "import.work"
	// lease is how long an import stays with a worker that has gone silent.
	lease = 30 * time.Second
	// batchSize is how many rows one transaction writes. Other writers get their turn between two.
	batchSize = 128
	// mostAttempts is how often work that makes no progress is taken up again.
	mostAttempts = 10
	// KeptFor is how long a file and its rows are kept.
	KeptFor = 30 * 24 * time.Hour
)

// errOvertaken means that another worker, or a user's decision, has taken the import.
var errOvertaken = errors.New("the import was taken over")

// RegisterJobs adds imports to the queue's work. As with delivery, a job is
// only a prompt: the import's state and lease decide, and a sweep makes up for lost jobs.
func (s *Service) RegisterJobs() {
	s.Reports.Jobs.HandleBulk(workJob, s.work)
	s.Reports.Jobs.Every("import.sweep", s.Reports.Pace.Sweep, s.sweep)
	s.Reports.Jobs.Every("import.tidy", time.Hour, s.Tidy)
}

func (s *Service) prompt(ctx context.Context, imp Import) error {
	return s.Reports.Jobs.Enqueue(ctx, job.Job{Name: workJob, Tenant: imp.Tenant, ID: imp.ID})
}

func (s *Service) sweep(ctx context.Context) error {
	now := s.Reports.Clock()
	due, err := s.Store.DueImports(ctx, now, now.Add(lease))
	for _, imp := range due {
		err = errors.Join(err, s.prompt(ctx, imp))
	}
	return err
}

func (s *Service) work(ctx context.Context, j job.Job) error {
	w := &worker{Service: s}
	if claimed, err := w.claim(ctx, j.Tenant, j.ID); err != nil || !claimed {
		return err
	}
	if err := w.run(ctx); err != nil || w.imp.State != LookingUp {
		return err
	}
	return job.Later(2 * s.Reports.Pace.Poll)
}

// worker is one claim on an import.
type worker struct {
	*Service
	imp Import
	by  account.Actor
}

func (w *worker) claim(ctx context.Context, tenant, id int64) (claimed bool, err error) {
	err = w.Store.InTx(ctx, tenant, func(ctx context.Context) error {
		now := w.Reports.Clock()
		if w.imp, err = w.Store.Import(ctx, tenant, id); err != nil || !w.imp.State.Working() || w.imp.HeldUntil.After(now) {
			return err
		}
		w.imp.Turn, w.imp.Attempts, w.imp.HeldUntil = w.imp.Turn+1, w.imp.Attempts+1, now.Add(lease)
		claimed, err = w.Store.SaveImport(ctx, w.imp, w.imp.Turn-1, w.imp.HeldUntil)
		return err
	})
	return claimed, err
}

// run works until a person or a look-up has the next move.
func (w *worker) run(ctx context.Context) error {
	if w.imp.Attempts > mostAttempts { // the earlier workers ended without a word
		return w.fail(ctx, fault.From(nil).Message)
	}
	stop := w.keepLease(ctx)
	err := w.advance(ctx)
	stop()
	e := fault.From(err)
	switch {
	case errors.Is(err, errOvertaken):
		w.imp.State = Failed // for this worker, which has nothing more to do
		return nil
	case err != nil && ctx.Err() == nil && (e.Kind != fault.Internal && e.Kind != fault.Unavailable || w.imp.Attempts >= mostAttempts):
		if e.Kind == fault.Internal {
			w.Log.ErrorContext(ctx, "import given up", "tenant", w.imp.Tenant, "id", w.imp.ID, "error", err)
		}
		return w.fail(ctx, e.Message)
	}
	// Giving the lease up lets the next process, after a restart, go on at once.
	return errors.Join(err, w.Store.HoldImport(context.WithoutCancel(ctx), w.imp.Tenant, w.imp.ID, w.imp.Turn, time.UnixMilli(1)))
}

func (w *worker) advance(ctx context.Context) error {
	for w.imp.State.Working() {
		if err := w.identify(ctx); err != nil {
			return err
		}
		step := map[State]func(context.Context) error{
			Reading: w.read, Saving: w.save, Submitting: w.submit, LookingUp: w.collect, Undoing: w.undo,
		}[w.imp.State]
		was := w.imp.State
		if err := step(account.NewContext(ctx, w.by)); err != nil || was == LookingUp && w.imp.State == LookingUp && w.imp.Cursor == 0 {
			return err
		}
	}
	return nil
}

// identify reads the rights that the import's user has now.
func (w *worker) identify(ctx context.Context) error {
	m, err := w.Store.Membership(ctx, w.imp.Tenant, w.imp.By.UserID)
	if fault.Is(err, fault.NotFound) || err == nil && (m.Disabled || !m.Role.Includes(account.Clerk)) {
		return fault.New(fault.Forbidden, i18n.T("%s darf nicht mehr importieren.", "%s may no longer import.").With(w.imp.By.Name))
	}
	w.by = m.ActorAs(w.imp.By.Name, w.imp.By.Role)
	return err
}

// keepLease renews the lease while a long read writes nothing.
func (w *worker) keepLease(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	stopped, imp := make(chan struct{}), w.imp
	go func() {
		defer close(stopped)
		for ticks := time.Tick(lease / 3); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
				// If this fails, the lease runs out, and the Turn keeps two workers from both writing.
				_ = w.Store.HoldImport(ctx, imp.Tenant, imp.ID, imp.Turn, w.Reports.Clock().Add(lease))
			}
		}
	}()
	return func() { cancel(); <-stopped }
}

// commit runs a change and stores the import as that leaves it, in one transaction, or does neither.
func (w *worker) commit(ctx context.Context, change func(context.Context, *Import) error) error {
	imp := w.imp
	err := w.Store.InTx(ctx, imp.Tenant, func(ctx context.Context) error {
		if err := change(ctx, &imp); err != nil {
			return err
		}
		if imp.Attempts, imp.HeldUntil = 0, (time.Time{}); imp.State.Working() {
			imp.HeldUntil = w.Reports.Clock().Add(lease)
		}
		saved, err := w.Store.SaveImport(ctx, imp, imp.Turn, imp.HeldUntil)
		if err == nil && !saved {
			err = errOvertaken
		}
		return err
	})
	if err == nil {
		w.imp = imp
	}
	return err
}

// enter moves on to another state, with the rows counted anew.
func (w *worker) enter(ctx context.Context, next func(Tally) State) error {
	t, err := w.tally(ctx, w.imp)
	if err != nil {
		return err
	}
	return w.commit(ctx, func(_ context.Context, imp *Import) error {
		imp.Tally = t
		imp.begin(next(t))
		return nil
	})
}

// begin puts an import at the start of a state.
func (imp *Import) begin(state State) {
	steps := imp.Tally.Steps
	imp.State, imp.Progress, imp.Cursor = state, 0, 0
	imp.Total = map[State]int{
		Saving: steps[Ready], Submitting: steps[Saved], LookingUp: steps[Waiting], Undoing: steps[Saved] + steps[Waiting],
	}[state]
}

func (w *worker) fail(ctx context.Context, problem i18n.Text) error {
	w.imp.Problem = problem
	return w.enter(ctx, func(Tally) State { return Failed })
}

// Tidy deletes the files and rows of old imports, which may hold personal data. The counts stay.
func (s *Service) Tidy(ctx context.Context) error {
	old, err := s.Store.OldImports(ctx, s.Reports.Clock().Add(-KeptFor))
	if err != nil {
		return err
	}
	for _, imp := range old {
		if err := errors.Join(s.clearRows(ctx, imp), s.Store.DeleteImportChunks(ctx, imp)); err != nil {
			return err
		}
		for i := range imp.Layout.Columns {
			imp.Layout.Columns[i].Sample = ""
		}
		imp.Purged, imp.Tally.Groups, imp.Turn = true, nil, imp.Turn+1
		if _, err := s.Store.SaveImport(ctx, imp, imp.Turn-1, time.Time{}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) clearRows(ctx context.Context, imp Import) error {
	for {
		if n, err := s.Store.DeleteImportRows(ctx, imp, 10*batchSize); err != nil || n == 0 {
			return err
		}
	}
}
