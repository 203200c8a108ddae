package ebsm

import (
	"cmp"
	"context"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// The names under which notes, their area and their connection are stored.
const (
	KindName = "ebsm"
	Area     = "ebsm"
	Service  = "edm"
)

// deadlineDays are the six weeks of § 14 Abfallnachweisverordnung 2012.
const deadlineDays = 42

// Notes is the report.Kind of consignment notes.
type Notes struct {
	lists       *codelist.Library
	description report.Description
}

// NewNotes returns the kind, with the lists that its codes are checked against.
func NewNotes(lists *codelist.Library) *Notes {
	return &Notes{lists, report.Description{
		Name: KindName, Area: Area, Service: Service, Schema: newSchema(), Rules: rules(),
		Title: i18n.T("Begleitschein", "Consignment note"), Plural: i18n.T("Begleitscheine", "Consignment notes"),
	}}
}

// Describe implements report.Kind.
func (k *Notes) Describe() report.Description { return k.description }

// Defaults returns what a new note of a tenant starts with.
func Defaults(t account.Tenant) field.Values {
	const road, weighed = "9008390100059", "9008390100004"
	v := field.Of(map[string]string{
		"notifier": t.Settings.Get("ebsm.gln"), "receiver.gln": t.Settings.Get("ebsm.gln"),
		"loading.country": "AT", "unloading.country": "AT", "unloading.postcode": t.Settings.Get("ebsm.postcode"),
	})
	v["carriers.1.mode"] = field.Value{Text: road, Label: "Straße"}
	v["waste.method"] = field.Value{Text: weighed, Label: "Messung"}
	return v
}

// Copy returns a note's content for a new one: without what belongs to a single transport.
func Copy(v field.Values) field.Values {
	fresh := v.Clone()
	for path := range v {
		switch head, _, _ := strings.Cut(path, "."); {
		case head == "number", head == "senderNumber", head == "corrected", head == "start", head == "received", path == "waste.mass":
			delete(fresh, path)
		}
	}
	return fresh
}

// Complete proposes the notifier, the countries and the next number.
func (k *Notes) Complete(ctx context.Context, s report.Subject) error {
	v := s.Values
	fill := func(path, text string) {
		if !v.Has(path) {
			v.Set(path, text)
		}
	}
	fill("notifier", cmp.Or(s.Tenant.Settings.Get("ebsm.gln"), v.Get("receiver.gln")))
	for _, place := range []string{"loading", "unloading"} {
		if v.Has(place + ".postcode") {
			fill(place+".country", "AT")
		}
	}
	if !v.Has("number.serial") && v.Has("senderNumber") || v.Has("number.serial") && v.Has("number.year") {
		return nil
	}
	// A form that was posted twice must not draw a second number; one that
	// was emptied after a collision must.
	_, collides, err := s.Rival(ctx, KindName, s.Record.Key)
	if err != nil {
		return err
	}
	if stored := s.Record.Values(); !v.Has("number.serial") && stored.Has("number.serial") && !collides && s.Record.State != report.Rejected {
		fill("number.serial", stored.Get("number.serial"))
		fill("number.year", stored.Get("number.year"))
		return nil
	}
	next, err := NextNumber(ctx, s)
	if fill("number.serial", next.Serial); v.Has("number.serial") {
		fill("number.year", next.Year)
	}
	return err
}

// Effective returns the path of the waste that counts: the corrected one, if there is one.
func Effective(v field.Values) string {
	if v.Has("corrected.type") {
		return "corrected"
	}
	return "waste"
}

// Index implements report.Kind.
func (k *Notes) Index(_ context.Context, s report.Subject) (report.Index, error) {
	v, number := s.Values, NumberOf(s.Values)
	waste := Effective(v)
	mass, _ := v.Decimal(waste + ".mass")
	index := report.Index{
		Key: number.Key(), Title: number.String(), Amount: mass,
		Date: v.Date("received"), Due: v.Date("received").AddDays(deadlineDays),
		Party: v.Get("sender.gln"), PartyName: cmp.Or(v.Get("sender.name"), v.Label("sender.gln")),
		Category: v.Get(waste + ".type"), CategoryName: v.Label(waste + ".type"),
		Text: []string{number.Serial + number.Year},
	}
	for _, f := range k.description.Schema.Fields(v) {
		switch f.Type.(type) {
		case field.Date, field.Decimal, field.Flag, country:
		default:
			index.Text = append(index.Text, v[f.Path].Text, v[f.Path].Label)
		}
		if strings.HasSuffix(f.Path, ".gln") {
			index.Tags = append(index.Tags, report.Tag{Name: PartyTag, Value: v.Get(f.Path)})
		}
	}
	return index, nil
}

// PartyTag finds the notes in which a GLN has any role.
const PartyTag = "party"
