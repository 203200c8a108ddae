package aval

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"meldeportal/domain/audit"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
)

const (
	syncJob      = "aval.catalogues"
	syncInterval = 24 * time.Hour
	maxCatalogue = 32 << 20
)

func isMissing(err error) bool { return fault.Is(err, fault.NotFound) }

// RegisterJobs keeps each copy at most a day old. A failed attempt is repeated every hour.
func (c *Catalogues) RegisterJobs() {
	c.Jobs.HandleBulk(syncJob, func(ctx context.Context, j job.Job) error {
		if err := c.Synchronise(ctx, j.Tenant); fault.Is(err, fault.Internal) {
			return err
		}
		return nil // the trouble is on the page
	})
	c.Jobs.Every(syncJob+".due", time.Hour, func(ctx context.Context) error {
		tenants, err := c.Store.Tenants(ctx)
		for _, t := range tenants {
			if t.Uses(Area) {
				err = errors.Join(err, c.Refresh(ctx, t.ID))
			}
		}
		return err
	})
}

// Status returns how a tenant's copy stands.
func (c *Catalogues) Status(ctx context.Context, tenant int64) (Sync, error) {
	s, err := c.Store.CatalogueSync(ctx, tenant)
	if isMissing(err) {
		return Sync{}, nil
	}
	return s, err
}

// FromSandbox reports whether the copy is the sandbox's.
func (s Sync) FromSandbox() bool { return s.Source != "" && s.Source != centralCatalogues }

// source follows the partners: the real catalogues once there is a real partner, and none without any.
func (c *Catalogues) source(ctx context.Context, tenant int64) (string, error) {
	partners, err := c.Partners.All(ctx, tenant)
	switch sandbox := c.Partners.Connections.SandboxURL; {
	case slices.ContainsFunc(partners, func(p Partner) bool { return p.Connection.Environment != connection.Sandbox }):
		return centralCatalogues, err
	case len(partners) > 0 && sandbox != "":
		return sandbox + "/aval/catalogues", err
	}
	return "", err
}

// Refresh queues a synchronisation if the copy is old or from another source.
func (c *Catalogues) Refresh(ctx context.Context, tenant int64) error {
	source, err := c.source(ctx, tenant)
	if err != nil || source == "" {
		return err
	}
	s, err := c.Status(ctx, tenant)
	if err != nil || s.Source == source && c.Clock().Sub(s.SyncedAt) < syncInterval {
		return err
	}
	return c.Jobs.Enqueue(ctx, job.Job{Name: syncJob, Tenant: tenant})
}

// Synchronise brings a tenant's copy up to date, all of it or nothing.
func (c *Catalogues) Synchronise(ctx context.Context, tenant int64) error {
	source, err := c.source(ctx, tenant)
	if err != nil {
		return err
	}
	if source == "" {
		return fault.New(fault.Conflict, i18n.T("Richten Sie zuerst einen Partner ein. Seine Umgebung bestimmt, woher die Kataloge kommen.",
			"Set a partner up first. Its environment decides where the catalogues come from."))
	}
	s, err := c.Status(ctx, tenant)
	if err != nil {
		return err
	}
	stamp, lists, failure := c.download(ctx, source, s.Stamp)
	if s.CheckedAt, s.Problem = c.Clock(), (i18n.Text{}); failure == nil {
		s.Source, s.Stamp, s.SyncedAt = source, stamp, s.CheckedAt
	} else {
		c.Log.WarnContext(ctx, "catalogues not synchronised", "tenant", tenant, "error", failure)
		s.Problem = i18n.T("Der Katalogdienst ist nicht erreichbar oder liefert Unvollständiges. Die bisherigen Einträge gelten weiter.",
			"The catalogue service cannot be reached, or delivers something incomplete. The entries so far stay in use.")
	}
	if err := c.Store.InTx(ctx, tenant, func(ctx context.Context) error {
		for tag, entries := range lists {
			if err := c.Store.ReplaceCatalogue(ctx, tenant, tag, entries); err != nil {
				return err
			}
		}
		return c.Store.SaveCatalogueSync(ctx, tenant, s)
	}); err != nil || failure == nil {
		return err
	}
	return fault.New(fault.Unavailable, s.Problem)
}

// download returns every tag's entries, or none if the service's stamp is the known one.
func (c *Catalogues) download(ctx context.Context, source, known string) (stamp string, lists map[string][]Entry, err error) {
	var index []struct {
		Name    string `json:"avalTagAndVersion"`
		Updated any    `json:"lastEntryUpdate"`
	}
	if err := getJSON(ctx, c.HTTP, source+"/catalog", maxAnswer, &index); err != nil {
		return "", nil, err
	}
	dated := len(index) > 0
	for _, catalogue := range index {
		dated = dated && catalogue.Updated != nil
	}
	if stamp = audit.Sum(fmt.Append(nil, source, index)); dated && stamp == known {
		return stamp, nil, nil
	}
	lists = map[string][]Entry{}
	for _, tag := range Tags() {
		for _, catalogue := range index {
			if strings.HasPrefix(catalogue.Name, tag.Value+".") {
				entries, err := c.downloadEntries(ctx, source+"/catalog/"+url.PathEscape(catalogue.Name)+"/entries")
				if err != nil {
					return "", nil, fmt.Errorf("%s: %w", tag.Value, err)
				}
				lists[tag.Value] = append(lists[tag.Value], entries...)
			}
		}
	}
	if i := slices.IndexFunc(Tags(), func(tag field.Option) bool { return len(lists[tag.Value]) == 0 }); i >= 0 {
		return "", nil, fmt.Errorf("the catalogue %s is missing or empty", Tags()[i].Value)
	}
	return stamp, lists, nil
}

func (c *Catalogues) downloadEntries(ctx context.Context, address string) ([]Entry, error) {
	var rows []struct {
		ID          string `json:"avalId"`
		Description string `json:"description"`
		From        string `json:"validFrom"`
		To          string `json:"validTo"`
	}
	err := getJSON(ctx, c.HTTP, address, maxCatalogue, &rows)
	day := func(text string) civil.Date {
		date, _ := civil.Parse(text[:min(len(text), len(time.DateOnly))], civil.UnknownOrder)
		return date
	}
	var entries []Entry
	for _, row := range rows {
		if participantID.MatchString(row.ID) {
			entries = append(entries, Entry{row.ID, shorten(row.Description, 300), day(row.From), day(row.To)})
		}
	}
	return entries, err
}
