package ebsm

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/account"
	"meldeportal/domain/directory"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Plan enters a trip with several parties in one form, and makes its notes.
func (d *Desk) Plan(ctx context.Context, by account.Actor, trip Trip, form field.Values, once string) (first report.Record, err error) {
	notes, err := trip.notes(form, by.Tenant.Settings.Get("ebsm.gln"))
	if err != nil {
		return first, err
	}
	store := d.Reports.Store
	err = store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		// A repeated request finds the first one's notes.
		if first, err = store.RecordCreatedBy(ctx, by.Tenant.ID, once+"/0"); !fault.Is(err, fault.NotFound) {
			return err
		}
		if err := d.number(ctx, by.Tenant, notes); err != nil {
			return err
		}
		for i, v := range notes {
			if i+1 < len(notes) {
				NumberOf(notes[i+1]).referIn(v, nextNote)
			} else if trip != SimpleDrop {
				v.Set(chainEnd, "true")
			}
			saved, err := d.Reports.Save(ctx, by, report.Edit{Kind: KindName, Values: v, Once: fmt.Sprint(once, "/", i)})
			if err != nil {
				return err
			}
			if i == 0 {
				first = saved
			}
		}
		return nil
	})
	return first, err
}

// number draws the numbers before any note is saved, because each names the next.
func (d *Desk) number(ctx context.Context, t account.Tenant, notes []field.Values) error {
	drawn := map[string]Number{}
	for _, v := range notes {
		if NumberOf(v).Key() != "" {
			continue
		}
		next, err := NextNumber(ctx, d.Reports.Subject(t, report.Record{}, v))
		if err != nil {
			return err
		}
		if last, ok := drawn[next.series()]; ok {
			next = last.following()
		}
		drawn[next.series()] = next
		next.giveTo(v)
	}
	return nil
}

// Check returns what keeps a trip's form from becoming notes. Dates and masses may follow later.
func (t Trip) Check(form field.Values) rule.Findings {
	schema := t.Schema()
	found := schema.Check(form, ruleFormat, ruleRequired)
	for _, f := range schema.Fields(form) {
		if code, ok := f.Type.(field.Code); ok && (code.Source == Partners || code.Source == Sites) {
			directory.CheckDigit(&found, ruleGLN, f.Path, form.Get(f.Path))
		}
	}
	return found
}

// notes returns one note for each hand-over. It is assumed that each states
// where the waste was really loaded and unloaded.
func (t Trip) notes(form field.Values, own string) ([]field.Values, error) {
	if err := t.Check(form).Err(); err != nil {
		return nil, err
	}
	if own == "" {
		own = form.Get("receiver.gln")
	}
	stops, takers := rowsOf(form, stopsList), append(rowsOf(form, collectorsList), "receiver")
	var notes []field.Values
	var err error
	handOver := func(from, to, stop string, mass decimal.Decimal) field.Values {
		v := form.Without(stopsList, collectorsList, "receiver")
		if to != "receiver" { // a site's GLN would become part of the collector's number (4.2)
			v = v.Without("unloading.site", "unloading.installation", "unloading.stationary")
		}
		graft(v, "sender", form, from)
		graft(v, "receiver", form, to)
		graft(v, "loading", form, stop+".place")
		v.Set("notifier", own)
		if mass.IsPositive() {
			v.Set("waste.mass", mass.String())
		}
		serial, year := splitID(form.Get(to + ".number"))
		v.Set("number.serial", serial)
		v.Set("number.year", year)
		switch {
		case err != nil:
		case form.Get(from+".gln") == form.Get(to+".gln"):
			err = fault.At(to+".gln", i18n.T("Niemand übergibt an sich selbst. Bitte prüfen Sie die Reihenfolge.", "Nobody hands over to themselves. Please check the order."))
		case serial == "" && directionOf(v) == Passing:
			err = fault.At(to+".number", i18n.T("An dieser Übergabe sind Sie nicht beteiligt. Tragen Sie die Nummer ein, die dieser Übernehmer vergeben hat.",
				"You have no part in this hand-over. Enter the number that this receiver gave it."))
		}
		notes = append(notes, v)
		return v
	}
	if t == SimpleDrop {
		mass, _ := form.Decimal(stops[0] + ".mass")
		v := handOver(stops[0], "receiver", stops[0], mass)
		for i, collector := range takers[:len(takers)-1] {
			graft(v, field.Row("intermediates.*", i+1), form, collector)
		}
		return notes, err
	}
	total := decimal.Zero
	for _, stop := range stops {
		mass, _ := form.Decimal(stop + ".mass")
		handOver(stop, takers[0], stop, mass)
		total = total.Add(mass)
	}
	if slices.ContainsFunc(stops, func(stop string) bool { return !form.Has(stop + ".mass") }) {
		total = decimal.Zero
	}
	for i := 1; i < len(takers); i++ {
		handOver(takers[i-1], takers[i], stops[len(stops)-1], total)
	}
	return notes, err
}

func rowsOf(v field.Values, list string) []string {
	var rows []string
	for n := range v.Rows(list) {
		rows = append(rows, field.Row(list+".*", n+1))
	}
	return rows
}

// graft copies the values below one path of a form to below another of a note, where a note has such a field.
func graft(note field.Values, to string, form field.Values, from string) {
	for path, value := range form {
		if part, ok := strings.CutPrefix(path, from+"."); ok {
			if _, known := noteSchema().Field(to + "." + part); known {
				note[to+"."+part] = value
			}
		}
	}
}

// TripDefaults returns what the form for a trip starts with. The tenant is the one who collects.
func (d *Desk) TripDefaults(ctx context.Context, t account.Tenant, trip Trip) (field.Values, error) {
	v, err := d.Defaults(ctx, t)
	if err != nil || trip == Round || trip == SimpleDrop {
		return v.Without("notifier", "loading"), err
	}
	own := v["receiver.gln"]
	v = v.Without("notifier", "loading", "receiver", "unloading")
	v.Set("unloading.country", "AT")
	if own.Text != "" {
		v[collectorsList+".1.gln"] = own
	}
	return v, nil
}
