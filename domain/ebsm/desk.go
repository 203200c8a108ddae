package ebsm

import (
	"context"
	"maps"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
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

// without returns a note's values but those at or below some paths.
func without(v field.Values, paths ...string) field.Values {
	rest := v.Clone()
	maps.DeleteFunc(rest, func(path string, _ field.Value) bool {
		for _, gone := range paths {
			if path == gone || strings.HasPrefix(path, gone+".") {
				return true
			}
		}
		return false
	})
	return rest
}

// Copy returns a note's content for a new one: without what belongs to a
// single transport, and with today's master data and names of codes.
func (d *Desk) Copy(ctx context.Context, of report.Record) (field.Values, error) {
	v := without(of.Values(), "number", "senderNumber", "corrected", "start", "received", "waste.mass", "chain", originalNote)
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

// LastWith returns the latest note in which the tenant dealt with a partner, or the zero Record.
func (d *Desk) LastWith(ctx context.Context, by account.Actor, partner directory.Entry) (report.Record, error) {
	page, err := d.Reports.List(ctx, by, report.Query{Kind: KindName, Party: directory.Key(partner.Values), Limit: 1})
	if len(page.Records) == 0 {
		return report.Record{}, err
	}
	return page.Records[0], err
}

// partnerIn returns the party in one of a note's roles as master data.
func partnerIn(v field.Values, role string) field.Values {
	partner := field.Values{}
	for _, part := range []string{"gln", "name", "street", "postcode", "city", "country", "unregistered"} {
		if value, ok := v[role+"."+part]; ok && value.Text != "" {
			partner[part] = field.Value{Text: value.Text, Problem: value.Problem}
		}
	}
	return partner
}

// Remember saves the party or the site at a path of a form as master data, and labels it in the form.
// A party that is there already gets the form's address.
func (d *Desk) Remember(ctx context.Context, by account.Actor, v field.Values, path string) error {
	f, _ := noteSchema().Field(path)
	code, _ := f.Type.(field.Code)
	kind, role := directory.Kind(code.Source), strings.TrimSuffix(field.Sibling(path, ".gln"), ".gln")
	given := partnerIn(v, role)
	if kind == directory.Sites {
		given = siteIn(v, role, path)
	} else if kind != directory.Partners {
		return fault.Missing()
	}
	if found := kind.Check(given); len(found) > 0 {
		at := role + "." + found[0].Field
		if _, known := noteSchema().Field(at); !known || kind == directory.Sites {
			at = path
		}
		return fault.At(at, found[0].Message)
	}
	e, err := d.Directory.Find(ctx, by.Tenant.ID, kind, given)
	if err != nil {
		return err
	}
	if e.ID != 0 && kind == directory.Partners && e.Values.Get("name") != given.Get("name") && e.Values.Get("gln") == given.Get("gln") {
		return fault.At(role+".name", i18n.T("Diese GLN steht schon als „%s“ in den Stammdaten. Den Namen ändern Sie unter „Partner“.",
			"The master data has this GLN as “%s”. The name is changed under “Partners”.").With(e.Values.Get("name")))
	}
	if e.ID == 0 || kind == directory.Partners {
		e.Values = e.Values.Clone()
		maps.Copy(e.Values, given)
	}
	if strings.HasPrefix(role, "carriers.") {
		e.Values.Set("carrier", "true")
	}
	if e, err = d.Directory.Save(ctx, by, e); err == nil {
		v[path] = field.Value{Text: e.Values.Get("gln"), Label: e.Label()}
	}
	return err
}

// siteIn names a site after the party that is there, and its postcode.
func siteIn(v field.Values, place, path string) field.Values {
	party, sort := map[string]string{"loading": "sender", "unloading": "receiver"}[place], "installation"
	if strings.HasSuffix(path, ".site") {
		sort = "site"
	}
	site := field.Of(map[string]string{
		"name": strings.TrimSpace(field.Excerpt(PartyName(v, party)) + " " + v.Get(place+".postcode")), "type": sort,
		"postcode": v.Get(place + ".postcode"), "country": v.Get(place + ".country"),
	})
	if v.Has(path) {
		site["gln"] = field.Value{Text: v[path].Text, Problem: v[path].Problem}
	}
	if v.Has("notifier") && v.Get(party+".gln") == v.Get("notifier") {
		site.Set("own", "true")
	}
	return site
}
