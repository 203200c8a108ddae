package tdb

import (
	"context"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/szr"
)

const lookUpJob = "tdb.look-up"

// lookUpInterval keeps a tenant's background look-ups under the register's 200 a minute.
const lookUpInterval = 320 * time.Millisecond

// LookUp is a record that waits for its person's vbPK, or whose look-up failed.
type LookUp struct {
	Tenant, Record int64
	// UserID and User are who asked for it.
	UserID  int64
	User    string
	Problem i18n.Text
}

// Persons finds natural persons' vbPK in the Stammzahlenregister.
type Persons struct {
	Register *szr.Client
	Store    Store
	Reports  *report.Service
}

// NeedsLookUp reports whether a record names a person by name who has no vbPK of their own yet.
func NeedsLookUp(v field.Values) bool {
	for _, p := range []Party{Recipient, Payee} {
		if p.kind(v) == NaturalPerson && v.Has(p.At("familyName")) && !p.Identified(v) {
			return true
		}
	}
	return false
}

// Awaits reports whether a finding only says that a look-up is still to be done.
func Awaits(v field.Values, f rule.Finding) bool { return f.Rule == RuleLookUp && NeedsLookUp(v) }

// Find looks up the person in a record's values and writes the vbPK into them,
// or returns the persons among whom to choose. record is 0 for a new one.
func (s *Persons) Find(ctx context.Context, by account.Actor, record int64, p Party, v field.Values) ([]szr.Person, error) {
	if err := by.Require(account.Clerk); err != nil {
		return nil, err
	}
	link, err := s.ready(ctx, by)
	if err != nil {
		return nil, err
	}
	found, err := s.Register.Find(ctx, link, p.Person(v))
	outcome := "found"
	switch {
	case err != nil:
		outcome = "no result"
	case len(found.Candidates) > 0:
		outcome = "several"
	default:
		v.Set(p.At("vbpkTD"), found.Transparency)
		v.Set(p.At("vbpkAS"), found.Statistics)
		v.Set(p.At("foundAs"), p.described(v))
	}
	// The trail says who asked for which record, and keeps no personal data.
	ctx = context.WithoutCancel(ctx)
	if err := s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		return s.Reports.Trail.Record(ctx, by.Entry("person.looked-up", "person", record, outcome))
	}); err != nil {
		return nil, err
	}
	return found.Candidates, s.Reports.Connections.Heard(ctx, link, err)
}

// ready returns the connection to the register, unless that is for practice while reports are real.
func (s *Persons) ready(ctx context.Context, by account.Actor) (connection.Link, error) {
	link, err := s.Reports.Connections.Ready(ctx, by.Tenant.ID, connection.Route{Service: szr.Service})
	if err != nil || link.Environment == connection.Production {
		return link, err
	}
	reporting, err := s.Reports.Connections.Get(ctx, by.Tenant.ID, connection.Route{Service: Service})
	if reporting.Environment == connection.Production {
		err = fault.New(fault.Conflict, i18n.T(
			"Die TDB ist im Echtbetrieb, das Stammzahlenregister aber in der Umgebung „%s“, deren vbPK nur zur Übung taugen. Ihre Administration muss auch diese Verbindung umstellen.",
			"The TDB is in production, but the Stammzahlenregister is in the environment “%s”, whose vbPK are only good for practice. Your administrator must switch that connection too.").
			With(link.Environment.Label()))
	}
	return link, err
}

// Queue has the persons of some records looked up in the background, and
// returns how many needed it. Each result is saved as the record's next draft.
func (s *Persons) Queue(ctx context.Context, by account.Actor, ids ...int64) (queued int, err error) {
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if _, err := s.ready(ctx, by); err != nil {
			return err
		}
		for _, id := range ids {
			r, err := s.Reports.Get(ctx, by, id)
			if err != nil {
				return err
			}
			if !by.MayWrite(r.Scope) || !r.State.Editable() || !NeedsLookUp(r.Values()) {
				continue
			}
			if err := s.Store.QueueLookUp(ctx, LookUp{Tenant: r.Tenant, Record: id, UserID: by.UserID, User: by.Name}); err != nil {
				return err
			}
			queued++
		}
		return s.Reports.Jobs.Enqueue(ctx, job.Job{Name: lookUpJob, Tenant: by.Tenant.ID})
	})
	return queued, err
}

// Waiting counts a tenant's look-ups that are yet to be done.
func (s *Persons) Waiting(ctx context.Context, tenant int64) (int, error) {
	return s.Store.WaitingLookUps(ctx, tenant)
}

// Pending reports whether a record's look-up is yet to be done.
func (s *Persons) Pending(ctx context.Context, tenant, record int64) (bool, error) {
	l, err := s.Store.LookUp(ctx, tenant, record)
	return err == nil && l.Problem.IsZero(), unlessMissing(err)
}

// RegisterJobs adds the look-ups to the queue's work. As in delivery, a job is
// only a prompt: the store says whose turn it is, so the rate holds across processes.
func (s *Persons) RegisterJobs() {
	jobs := s.Reports.Jobs
	jobs.Handle(lookUpJob, s.work)
	jobs.Every(lookUpJob+".sweep", 6*s.Reports.Pace.Sweep, func(ctx context.Context) error {
		tenants, err := s.Store.TenantsWithLookUps(ctx)
		for _, tenant := range tenants {
			if err := jobs.Enqueue(ctx, job.Job{Name: lookUpJob, Tenant: tenant}); err != nil {
				return err
			}
		}
		return err
	})
}

// work does one look-up under a lease. A job that finds the lease taken ends, because its holder goes on.
func (s *Persons) work(ctx context.Context, j job.Job) error {
	pace, start := s.Reports.Pace, s.Reports.Clock()
	l, err := s.Store.NextLookUp(ctx, j.Tenant, start, start.Add(pace.Call+pace.Grace))
	if err != nil {
		return unlessMissing(err)
	}
	next := start.Add(lookUpInterval)
	switch err = s.complete(ctx, l); {
	case fault.Is(err, fault.Internal):
		return err
	case fault.Is(err, fault.Unavailable):
		next = next.Add(15 * pace.Retry)
	default:
		if err != nil {
			l.Problem = fault.From(err).Message
		}
		if err := s.Store.EndLookUp(ctx, l); err != nil {
			return err
		}
	}
	if err := s.Store.HoldLookUps(ctx, j.Tenant, next); err != nil {
		return err
	}
	return job.Later(max(next.Sub(s.Reports.Clock()), 0) + 5*time.Millisecond)
}

func (s *Persons) complete(ctx context.Context, l LookUp) error {
	t, err := s.Reports.Store.Tenant(ctx, l.Tenant)
	if err != nil {
		return err
	}
	// The right to write the record was checked when the look-up was queued.
	by := account.System(t)
	by.UserID, by.Name = l.UserID, l.User
	r, err := s.Reports.Get(ctx, by, l.Record)
	if err != nil || !r.State.Editable() || !NeedsLookUp(r.Values()) {
		return err
	}
	v := r.Values().Clone()
	call, cancel := context.WithTimeout(ctx, s.Reports.Pace.Call)
	defer cancel()
	several, err := s.Find(call, by, r.ID, partyOf(r.Kind), v)
	if err != nil {
		return err
	} else if len(several) > 0 {
		return szr.NotUnique()
	}
	_, err = s.Reports.Save(ctx, by, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: v, Reason: r.Latest.Reason})
	return err
}
