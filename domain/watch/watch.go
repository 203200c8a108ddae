// Package watch finds what needs attention, for the operator's page, the metrics and the daily mail.
package watch

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/backup"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/i18n"
	"meldeportal/domain/mail"
	"meldeportal/domain/pvp"
	"meldeportal/domain/report"
)

// StuckAfter is how long a report may wait before it counts as stuck.
const StuckAfter = time.Hour

// Backlog is what a tenant has waiting for one service.
type Backlog struct {
	TenantID int64
	Service  string
	// Waiting counts the reports without a verdict, and Oldest is since when the first has waited.
	Waiting int
	Oldest  time.Time
	// Failing counts the messages whose last call went wrong, and Undecided those that wait for a person.
	Failing, Undecided int
}

// Store looks across tenants, at counts and never at content.
type Store interface {
	Tenants(ctx context.Context) ([]account.Tenant, error)
	OpenMessages(ctx context.Context) ([]Backlog, error)
	// UnpackedRecords returns the queued records without a message, with their kind as the Service.
	UnpackedRecords(ctx context.Context) ([]Backlog, error)
	WaitingJobs(ctx context.Context) (int, error)

	// Unmailed returns the members who want the daily mail and have not had that of a day.
	Unmailed(ctx context.Context, day civil.Date) ([]account.Membership, error)
	// SetMailedOn reports whether it changed the day of a member's last mail.
	SetMailedOn(ctx context.Context, m account.Membership, day civil.Date) (bool, error)
}

// Service watches over the installation.
type Service struct {
	Store       Store
	Reports     *report.Service
	Connections *connection.Service
	Clock       civil.Clock
	Log         *slog.Logger
	// Mail and Backups are nil where they are not set up.
	Mail    *mail.Sender
	Backups *backup.Schedule
	URL     string
}

// Link is the state of one connection.
type Link struct {
	connection.Connection
	Title i18n.Text
	// Expires is the last day of its certificate, if that is near or past.
	Expires civil.Date
}

// Tenant is the state of one tenant.
type Tenant struct {
	account.Tenant
	Links    []Link
	Backlogs []Backlog
}

// Status is the state of the installation at one moment.
type Status struct {
	At          time.Time
	Tenants     []Tenant
	WaitingJobs int
	// LastBackup is that of the schedule, and zero if there is none.
	LastBackup time.Time
}

// Status returns how things stand.
func (s *Service) Status(ctx context.Context) (status Status, err error) {
	status.At = s.Clock()
	if status.WaitingJobs, err = s.Store.WaitingJobs(ctx); err != nil {
		return status, err
	}
	if s.Backups != nil {
		if status.LastBackup, err = s.Backups.Latest(); err != nil {
			s.Log.ErrorContext(ctx, "the folder for backups cannot be read", "error", err)
		}
	}
	backlogs, err := s.backlogs(ctx)
	if err != nil {
		return status, err
	}
	tenants, err := s.Store.Tenants(ctx)
	for _, t := range tenants {
		links, err := s.links(ctx, t)
		if err != nil {
			return status, err
		}
		status.Tenants = append(status.Tenants, Tenant{t, links, backlogs[t.ID]})
	}
	return status, err
}

func (s *Service) backlogs(ctx context.Context) (map[int64][]Backlog, error) {
	open, err := s.Store.OpenMessages(ctx)
	if err != nil {
		return nil, err
	}
	unpacked, err := s.Store.UnpackedRecords(ctx)
	if err != nil {
		return nil, err
	}
	byTenant := map[int64][]Backlog{}
	for _, b := range open {
		byTenant[b.TenantID] = append(byTenant[b.TenantID], b)
	}
	for _, b := range unpacked {
		kind, err := s.Reports.Kind(b.Service)
		if err != nil {
			return nil, err
		}
		b.Service = kind.Describe().Service
		known := byTenant[b.TenantID]
		if i := slices.IndexFunc(known, func(k Backlog) bool { return k.Service == b.Service }); i < 0 {
			byTenant[b.TenantID] = append(known, b)
		} else if known[i].Waiting += b.Waiting; b.Oldest.Before(known[i].Oldest) {
			known[i].Oldest = b.Oldest
		}
	}
	return byTenant, nil
}

func (s *Service) links(ctx context.Context, t account.Tenant) (links []Link, err error) {
	expiring, err := pvp.Expiring(ctx, s.Connections, t)
	if err != nil {
		return nil, err
	}
	connections, err := s.Connections.All(ctx, t.ID)
	for _, c := range connections {
		d, _ := s.Connections.Definition(c.Service)
		link := Link{Connection: c, Title: cmp.Or(d.Title, i18n.Same(c.Service))}
		if i := slices.IndexFunc(expiring, func(e pvp.Expiry) bool { return e.Service == c.Service }); i >= 0 {
			link.Expires = expiring[i].On
		}
		links = append(links, link)
	}
	return links, err
}
