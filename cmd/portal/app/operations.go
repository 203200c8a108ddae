package app

import (
	"context"
	"net/http"
	"slices"
	"time"

	"meldeportal/domain/backup"
	"meldeportal/domain/evidence"
	"meldeportal/domain/watch"
	"meldeportal/handlers"
	evidencepages "meldeportal/handlers/evidence"
	"meldeportal/handlers/metrics"
	"meldeportal/repo"
)

type operationParts struct {
	Evidence *evidence.Service
	Watch    *watch.Service
	Metrics  *metrics.Metrics

	metricsServer *Server
}

func (a *App) wireOperations() {
	a.Evidence = &evidence.Service{Store: a.DB, Reports: a.Reports, Trail: a.Trail, Jobs: a.Jobs, Clock: a.Clock}
	a.Evidence.RegisterJobs()
	(&evidencepages.Pages{Evidence: a.Evidence, Log: a.Log}).Mount(a.Site, a.Records)

	a.Watch = &watch.Service{Store: a.DB, Reports: a.Reports, Connections: a.Connections, Clock: a.Clock, Log: a.Log, Mail: a.mail, URL: a.URL}
	a.Jobs.Every("watch.daily", 15*time.Minute, a.Watch.SendDaily)
	a.Admin.Watch, a.Admin.Version = a.Watch, a.Version
	a.Admin.ConnectionNote = a.SchemaPages.ConnectionNote
	if a.BackupDir != "" {
		a.Watch.Backups = &backup.Schedule{
			Dir: a.BackupDir, Every: a.BackupEvery, Keep: a.BackupKeep, Clock: a.Clock,
			Write: func(ctx context.Context, file string) error { return repo.Backup(ctx, a.DatabaseFile(), file) },
		}
		a.Jobs.Every("backup", min(a.BackupEvery/4, 10*time.Minute), a.Watch.Backups.Run)
	}

	var services []string
	for _, kind := range a.Reports.Kinds() {
		services = append(services, kind.Describe().Service)
	}
	slices.Sort(services)
	a.Metrics = metrics.New(a.Watch, slices.Compact(services))
	a.Reports.OnFailure = a.Metrics.Failure
}

// guard adds what depends on how the portal is exposed.
func (a *App) guard(next http.Handler) http.Handler {
	if a.secure() {
		next = handlers.OnlyHTTPS(next)
	}
	return handlers.BehindProxy(a.TrustedProxy, handlers.Observed(a.Metrics.Request, next))
}
