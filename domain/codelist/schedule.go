package codelist

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/edm"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
)

// The limits of chapter 4, and of EBSM Vorgabe 11.
const (
	checkInterval = 24 * time.Hour
	listInterval  = 30 * time.Second
	dailyQuota    = 10_000
)

// Our own pace.
const (
	// missInterval is how old the last check must be before an unknown code starts another.
	missInterval  = time.Hour
	sweepInterval = 10 * time.Minute
)

const updateJob = "codelist.update"

// Checks is the state of a tenant's checks for newer lists. It is stored, so
// that neither a restart nor a second process makes one come early.
type Checks struct {
	StartedAt time.Time `json:"started_at,omitzero"`
	// Requested is set while a check out of turn waits, and Running until a check has its answer.
	Requested bool `json:"requested,omitempty"`
	Running   bool `json:"running,omitempty"`
	// Calls counts the calls on Day.
	Day   civil.Date `json:"day,omitempty"`
	Calls int        `json:"calls,omitempty"`
	Trouble
}

// NextAt returns when the daily check is next due.
func (c Checks) NextAt() time.Time { return c.StartedAt.Add(checkInterval) }

// Busy reports whether a check is about to start or is running.
func (c Checks) Busy(now time.Time) bool {
	return c.Requested || c.Running && now.Sub(c.StartedAt) < callTimeout
}

// Updater keeps the tenants' copies up to date.
type Updater struct {
	Library     *Library
	Client      *Client
	Connections *connection.Service
	Jobs        job.Queue
	Log         *slog.Logger

	// missedAt spares the database a look for every row of a large file.
	missedAt sync.Map // time.Time by tenant
}

// RegisterJobs adds the daily check to the queue's work.
func (u *Updater) RegisterJobs() {
	u.Jobs.Handle(updateJob, func(ctx context.Context, j job.Job) error { return u.Update(ctx, j.Tenant) })
	u.Jobs.Every(updateJob+".sweep", sweepInterval, u.Sweep)
}

// Sweep prompts an update for every connected tenant. Whether one is due is Update's decision.
func (u *Updater) Sweep(ctx context.Context) error {
	tenants, err := u.Library.store.TenantsConnectedTo(ctx, Service)
	for _, tenant := range tenants {
		if err := u.Jobs.Enqueue(ctx, job.Job{Name: updateJob, Tenant: tenant}); err != nil {
			return err
		}
	}
	return err
}

// Checks returns the state of a tenant's checks.
func (u *Updater) Checks(ctx context.Context, tenant int64) (Checks, error) {
	return u.Library.store.CodelistChecks(ctx, tenant)
}

// Request starts a check at an administrator's wish.
func (u *Updater) Request(ctx context.Context, by account.Actor) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return u.outOfTurn(ctx, by.Tenant.ID, 0)
}

// ConnectionChanged starts a check once the connection has been set up or mended.
func (u *Updater) ConnectionChanged(ctx context.Context, tenant int64, route connection.Route) error {
	if route.Service != Service {
		return nil
	}
	return u.outOfTurn(ctx, tenant, 0)
}

// Missed is told that incoming data has a code which the tenant's copies lack.
// They may be out of date, so chapter 4 allows a check.
func (u *Updater) Missed(ctx context.Context, tenant int64) error {
	now := u.Library.clock()
	last, _ := u.missedAt.Load(tenant)
	if at, _ := last.(time.Time); tenant == 0 || now.Sub(at) < time.Minute {
		return nil
	}
	u.missedAt.Store(tenant, now)
	return u.outOfTurn(ctx, tenant, missInterval)
}

// outOfTurn asks for a check, unless there is no connection or the last one is younger than a gap.
func (u *Updater) outOfTurn(ctx context.Context, tenant int64, gap time.Duration) error {
	c, err := u.Connections.Get(ctx, tenant, connection.Route{Service: Service})
	if err != nil || c.ID == 0 || c.Paused {
		return err
	}
	return u.changeChecks(ctx, tenant, func(ctx context.Context, checks *Checks) error {
		if gap > 0 && u.Library.clock().Sub(checks.StartedAt) < gap {
			return nil
		}
		checks.Requested = true
		return u.Jobs.Enqueue(ctx, job.Job{Name: updateJob, Tenant: tenant})
	})
}

func (u *Updater) changeChecks(ctx context.Context, tenant int64, fn func(context.Context, *Checks) error) error {
	store := u.Library.store
	return store.InTx(ctx, tenant, func(ctx context.Context) error {
		before, err := store.CodelistChecks(ctx, tenant)
		if err != nil {
			return err
		}
		after := before
		if err := fn(ctx, &after); err != nil || after == before {
			return err
		}
		return store.SaveCodelistChecks(ctx, tenant, after)
	})
}

// call makes one call within the day's quota. A failure is logged (EBSM Vorgabe 13),
// a refused login pauses the connection, and a spent quota ends the day's calls.
func (u *Updater) call(ctx context.Context, link connection.Link, do func() error) error {
	today := u.Library.clock.Today()
	err := u.changeChecks(ctx, link.Tenant, func(_ context.Context, c *Checks) error {
		if c.Day != today {
			c.Day, c.Calls = today, 0
		}
		if c.Calls++; c.Calls > dailyQuota {
			return &edm.Failure{Code: faultQuota, Text: "not called: the daily quota is used up"}
		}
		return nil
	})
	if err != nil {
		return err
	}
	failed := do()
	if failed != nil {
		u.Log.WarnContext(ctx, "call failed", "tenant", link.Tenant, "service", Service, "code", codeOf(failed))
	}
	switch codeOf(failed) {
	case edm.FaultLogin:
		err = u.Connections.Pause(ctx, link.Connection)
	case faultQuota:
		err = u.changeChecks(ctx, link.Tenant, func(_ context.Context, c *Checks) error { c.Calls = dailyQuota; return nil })
	}
	if err != nil {
		return err
	}
	return failed
}

// Definition describes the connection to the code list service, given that of another of the EDM's services.
func (u *Updater) Definition(login connection.Definition) connection.Definition {
	d := login
	d.Service, d.Title, d.SandboxPath = Service, i18n.T("EDM-Codelisten", "EDM code lists"), "/edm/codelists"
	d.Endpoint = func(env connection.Environment, _ field.Values) string {
		return map[connection.Environment]string{connection.Production: productionURL}[env]
	}
	d.Sections = []field.Section{edm.LoginSection(), {Title: i18n.T("Listen", "Lists"), Fields: []field.Field{
		{
			Path: "treatments", Label: i18n.T("Nummer der Liste der Behandlungsverfahren", "Number of the list of treatment operations"),
			Type: field.Digits{Length: 4}, Wide: true, Hint: i18n.T(
				"Sie steht am EDM-Portal unter „Zuordnungstabellen“. In der Sandbox: 9999.",
				"It is on the EDM's portal under “Zuordnungstabellen”. In the sandbox: 9999."),
		},
		{
			Path: "language", Label: i18n.T("Sprache der Listen", "Language of the lists"), Wide: true,
			Type: field.Enum{{Value: "", Label: i18n.T("Deutsch", "German")}, {Value: "en", Label: i18n.T("Englisch, wo vorhanden", "English where there is one")}},
		},
	}}}
	d.Try = func(ctx context.Context, link connection.Link) error {
		err := u.call(ctx, link, func() error {
			_, err := u.Client.changes(ctx, link, []string{Catalogue()[0].Number})
			return err
		})
		switch codeOf(err) {
		case "":
			return err
		case edm.FaultLogin:
			return connection.Refused()
		}
		return fault.New(fault.Unavailable, explain(err).Problem)
	}
	return d
}
