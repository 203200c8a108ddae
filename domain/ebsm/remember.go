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
