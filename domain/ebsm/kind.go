package ebsm

import (
	"cmp"
	"context"
	"maps"
	"strings"

	"meldeportal/domain/directory"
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

// PartyTag finds the notes in which a GLN has any role.
const PartyTag = "party"

// The tags whose values are keys: of the notes that a note refers to, and of its second number.
const (
	nextTag     = "next"
	originalTag = "original"
	aliasTag    = "alias"
)

// Notes is the report.Kind of consignment notes.
type Notes struct {
	lookup      *Lookup
	description report.Description
}

// NewNotes returns the kind, with what its codes are checked against.
func NewNotes(lookup *Lookup) *Notes {
	return &Notes{lookup, report.Description{
		Name: KindName, Area: Area, Service: Service, Schema: noteSchema(), Rules: rules(),
		Title: i18n.T("Begleitschein", "Consignment note"), Plural: i18n.T("Begleitscheine", "Consignment notes"),
	}}
}

// Describe implements report.Kind.
func (k *Notes) Describe() report.Description { return k.description }

// Complete proposes the notifier, the countries, the next number and the GLNs of references.
func (k *Notes) Complete(ctx context.Context, s report.Subject) error {
	v := s.Values
	// A carrier without a GLN leaves its picker's field with a label and no text.
	maps.DeleteFunc(v, func(_ string, value field.Value) bool { return value.Text == "" })
	fill(v, "notifier", cmp.Or(s.Tenant.Settings.Get("ebsm.gln"), v.Get("receiver.gln")))
	for _, place := range []string{"loading", "unloading"} {
		if v.Has(place + ".postcode") {
			fill(v, place+".country", "AT")
		}
	}
	err := completeNumber(ctx, s)
	for _, path := range []string{nextNote, originalNote} {
		if v.Has(path + ".number") {
			fill(v, path+".issuer", NumberOf(v).GLN)
		}
	}
	return err
}

func fill(v field.Values, path, text string) {
	if !v.Has(path) {
		v.Set(path, text)
	}
}

func completeNumber(ctx context.Context, s report.Subject) error {
	v, path := s.Values, numberField(s.Values)
	if v.Has(path) {
		if !bySender(v) {
			fill(v, "number.year", yearOf(s))
		}
		return nil
	}
	// A form that was posted twice must not draw a second number; one that
	// was emptied after a collision must.
	_, collides, err := s.Rival(ctx, KindName, s.Record.Key)
	if err != nil {
		return err
	}
	if stored := s.Record.Values(); stored.Has(path) && !collides && s.Record.State != report.Rejected {
		fill(v, path, stored.Get(path))
		fill(v, "number.year", stored.Get("number.year"))
		return nil
	}
	if v.Has("number.year") && v.Get("number.year") == "" { // what was typed stays, although it is no year
		return nil
	}
	next, err := NextNumber(ctx, s)
	next.giveTo(v)
	return err
}

// effective returns the path of the waste that counts: the corrected one, if there is one.
func effective(v field.Values) string {
	if v.Has("corrected.type") {
		return "corrected"
	}
	return "waste"
}

// Direction is which way a note's waste goes, seen from its notifier. It is the record's Status.
type Direction string

// The directions. Passing is a hand-over between two others, as within a chain.
const (
	Incoming Direction = "in"
	Outgoing Direction = "out"
	Passing  Direction = "passing"
)

func directionOf(v field.Values) Direction {
	switch own, receiver := v.Get("notifier"), v.Get("receiver.gln"); {
	case own == "" || receiver == "" || receiver == own:
		return Incoming
	case v.Get("sender.gln") == own:
		return Outgoing
	}
	return Passing
}

// PartyName returns what the party in a role, such as sender or carriers.1, is called, or else its GLN.
func PartyName(v field.Values, role string) string {
	return cmp.Or(v.Get(role+".name"), strings.TrimSuffix(v.Label(role+".gln"), " ("+v.Get(role+".gln")+")"))
}

// partyCode tells a party from all others, also from those that share its collective GLN.
func partyCode(v field.Values, role string) string {
	if v.Bool(role + ".unregistered") {
		return directory.Key(partnerIn(v, role))
	}
	return v.Get(role + ".gln")
}

// Index implements report.Kind. Its Party is the one whom the notifier deals with.
func (k *Notes) Index(ctx context.Context, s report.Subject) (report.Index, error) {
	v, number := s.Values, NumberOf(s.Values)
	waste, direction, partner := effective(v), directionOf(v), "sender"
	if direction == Outgoing {
		partner = "receiver"
	}
	mass, _ := v.Decimal(waste + ".mass")
	index := report.Index{
		Key: number.Key(), Title: number.String(), Amount: mass, Status: string(direction),
		Date: v.Date("received"), Due: DeadlinesOf(v).Report,
		Party: partyCode(v, partner), PartyName: PartyName(v, partner),
		Category: v.Get(waste + ".type"), CategoryName: v.Label(waste + ".type"),
		Text: []string{number.Serial + number.Year},
	}
	for _, f := range k.description.Schema.Fields(v) {
		value, filled := v[f.Path]
		if !filled {
			continue
		}
		switch f.Type.(type) {
		case field.Date, field.Decimal, field.Flag, directory.Country:
		default:
			index.Text = append(index.Text, value.Text, value.Label)
		}
		if strings.HasSuffix(f.Path, ".gln") {
			index.Tags = append(index.Tags, report.Tag{Name: PartyTag, Value: v.Get(f.Path)})
		}
	}
	for _, tag := range []report.Tag{
		{Name: nextTag, Value: referredBy(v, nextNote).Key()},
		{Name: originalTag, Value: referredBy(v, originalNote).Key()},
		{Name: aliasTag, Value: senderNumber(v).Key()},
	} {
		if tag.Value != "" {
			index.Tags = append(index.Tags, tag)
		}
	}
	// As its parent, the original is reported first and cannot be discarded from under its parts.
	original, err := find(ctx, s.Records, s.Tenant.ID, referredBy(v, originalNote))
	if s.Record.ID == 0 || original.ID < s.Record.ID {
		index.Parent = original.ID
	}
	return index, err
}
