package ebsm

import (
	"context"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// Desk is a clerk's work on notes beyond entering and sending one.
type Desk struct {
	*Lookup
	Reports *report.Service
	Client  *Client
}

// Defaults returns what a new note of a tenant starts with.
func (d *Desk) Defaults(ctx context.Context, t account.Tenant) (field.Values, error) {
	const road, weighed = "9008390100059", "9008390100004"
	v := field.Of(map[string]string{
		"notifier": t.Settings.Get("ebsm.gln"), "receiver.gln": t.Settings.Get("ebsm.gln"),
		"loading.country": "AT", "unloading.country": "AT", "unloading.postcode": t.Settings.Get("ebsm.postcode"),
		"carriers.1.mode": road, "waste.method": weighed,
	})
	for _, kind := range []directory.Kind{directory.Partners, directory.Sites} {
		book, err := d.Directory.Book(ctx, t.ID, kind)
		if err != nil {
			return nil, err
		}
		for _, e := range book.Entries {
			if !e.Values.Bool("usual") || e.Values.Bool("retired") {
				continue
			}
			path := "carriers.1.gln"
			if kind == directory.Sites {
				path = "unloading." + e.Values.Get("type")
				v.Set("unloading.postcode", e.Values.Get("postcode"))
			}
			// The address follows on saving, so none is left over if another is typed in.
			v[path] = field.Value{Text: e.Values.Get("gln"), Label: e.Label()}
		}
	}
	return v, d.relabel(ctx, t.ID, v)
}

// relabel gives every code the name that it has today.
func (d *Desk) relabel(ctx context.Context, tenant int64, v field.Values) error {
	sources := d.Sources()
	for _, f := range noteSchema().Fields(v) {
		code, isCode := f.Type.(field.Code)
		text := v.Get(f.Path)
		if !isCode || text == "" {
			continue
		}
		found, err := sources.Search(ctx, code.Source, field.Query{Tenant: tenant, Text: text, Path: f.Path, Limit: 1})
		if err != nil {
			return err
		}
		if v.Set(f.Path, text); len(found) > 0 && found[0].Exact {
			v[f.Path] = field.Value{Text: text, Label: found[0].Label}
		}
	}
	return nil
}

// Copy returns a note's content for a new one: without what belongs to a
// single transport, and with today's master data and names of codes.
func (d *Desk) Copy(ctx context.Context, of report.Record) (field.Values, error) {
	v := of.Values().Without("number", "senderNumber", "corrected", "start", "received", "waste.mass", "chain", originalNote)
	if of.Values().Has(nextNote + ".number") { // the place of receipt is the chain's, and need not be this receiver's
		v = v.Without("unloading.postcode", "unloading.site", "unloading.installation", "unloading.stationary")
	}
	if err := d.relabel(ctx, of.Tenant, v); err != nil {
		return nil, err
	}
	for _, f := range noteSchema().Fields(of.Values()) {
		role, isParty := strings.CutSuffix(f.Path, ".gln")
		if !isParty || !v.HasAny(role) {
			continue
		}
		e, err := d.Directory.Find(ctx, of.Tenant, directory.Partners, partnerIn(v, role))
		if err != nil {
			return nil, err
		}
		if e.ID == 0 {
			continue
		}
		// A place of dispatch follows the sender only if it was the sender's own address.
		moves := v.Get("loading.postcode") == v.Get("sender.postcode") && !v.Has("loading.site") && !v.Has("loading.installation")
		for path, text := range filling(e, f.Path) {
			if _, known := noteSchema().Field(field.Sibling(f.Path, path)); known && (path[0] == '.' || moves) {
				v.Set(field.Sibling(f.Path, path), text)
			}
		}
		v[f.Path] = field.Value{Text: e.Values.Get("gln"), Label: e.Label()}
	}
	return v, nil
}
