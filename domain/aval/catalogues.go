package aval

import (
	"context"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/job"
	"meldeportal/domain/search"
)

const catalogueSource = "aval-catalogue-"

// Tags returns the catalogues that fields draw on.
func Tags() field.Enum {
	return field.Enum{
		{Value: "AL", Label: i18n.T("Leistungen", "Services")}, {Value: "AS", Label: i18n.T("Stoffe", "Materials")},
		{Value: "AB", Label: i18n.T("Behälter", "Containers")}, {Value: "AE", Label: i18n.T("Einheiten", "Units")},
		{Value: "AZ", Label: i18n.T("Zyklen", "Cycles")}, {Value: "AD", Label: i18n.T("Dokumentarten", "Types of document")},
		{Value: "AV", Label: i18n.T("Abweichungen", "Deviations")},
	}
}

// catalogued is the type of an id from a catalogue. One that the catalogue lacks can be typed.
func catalogued(tag string) field.Code {
	return field.Code{Source: catalogueSource + tag, Unlisted: shaped{tag + `(\.[0-9A-Z]{1,12}){1,12}`, tag + ".1.101"}}
}

// Entry is one row of a catalogue.
type Entry struct {
	ID, Description string
	From, To        civil.Date
}

func (e Entry) label() string { return e.Description + " (" + e.ID + ")" }

// Sync is how a tenant's copy of the catalogues stands.
type Sync struct {
	// Source is the address that the copy came from, and Stamp what that said of its last changes.
	Source, Stamp string
	// CheckedAt is the last attempt, and SyncedAt the last one that succeeded.
	CheckedAt, SyncedAt time.Time
	Problem             i18n.Text
}

// CatalogueStore keeps each tenant's copy.
type CatalogueStore interface {
	InTx(ctx context.Context, tenant int64, fn func(context.Context) error) error
	Tenants(ctx context.Context) ([]account.Tenant, error)
	// CatalogueSync is a fault.NotFound before the first attempt.
	CatalogueSync(ctx context.Context, tenant int64) (Sync, error)
	SaveCatalogueSync(ctx context.Context, tenant int64, s Sync) error
	// CatalogueEntries are ordered by id.
	CatalogueEntries(ctx context.Context, tenant int64, tag string) ([]Entry, error)
	CatalogueEntry(ctx context.Context, tenant int64, tag, id string) (Entry, error)
	ReplaceCatalogue(ctx context.Context, tenant int64, tag string, entries []Entry) error
}

// Catalogues are AvaL's master data: services, materials, containers and the like.
type Catalogues struct {
	Store    CatalogueStore
	Partners *Partners
	Jobs     job.Queue
	HTTP     *http.Client
	Clock    civil.Clock
	Log      *slog.Logger
}

// Search returns the entries that are valid today and fit a text, exact ones first.
func (c *Catalogues) Search(ctx context.Context, tenant int64, tag, text string) ([]field.Choice, error) {
	entries, err := c.Store.CatalogueEntries(ctx, tenant, tag)
	today, words, upper := c.Clock.Today(), search.Words(text), strings.ToUpper(text)
	var exact, partial []field.Choice
	for _, e := range entries {
		choice := field.Choice{Code: e.ID, Label: e.label()}
		switch {
		case e.From > today || e.To != "" && e.To < today:
		case upper == e.ID || text == choice.Label || strings.EqualFold(text, e.Description):
			choice.Exact = true
			exact = append(exact, choice)
		case strings.HasPrefix(e.ID, upper) || search.Contains(search.Fold(e.Description), words):
			partial = append(partial, choice)
		}
	}
	return append(exact, partial...), err
}

// label gives the ids in a partner's message the names that they have now.
func (c *Catalogues) label(ctx context.Context, tenant int64, kind string, v field.Values) error {
	for _, f := range schemaOf(kind).Fields(v) {
		code, _ := f.Type.(field.Code)
		tag, listed := strings.CutPrefix(code.Source, catalogueSource)
		if !listed || !participantID.MatchString(v.Get(f.Path)) {
			continue
		}
		if e, err := c.Store.CatalogueEntry(ctx, tenant, tag, v.Get(f.Path)); err == nil {
			v[f.Path] = field.Value{Text: e.ID, Label: e.label()}
		} else if !isMissing(err) {
			return err
		}
	}
	return nil
}
