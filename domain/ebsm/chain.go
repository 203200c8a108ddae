package ebsm

import (
	"context"
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// maxChain bounds a walk along references.
const maxChain = 500

// Link is how one note of a chain follows on from another (4.3).
type Link int

// The links.
const (
	NoLink Link = iota
	// DropLink: the receiver hands the waste on.
	DropLink
	// RoundLink: the receiver collects from a further sender.
	RoundLink
)

func linkBetween(from, to field.Values) Link {
	switch from.Get("receiver.gln") {
	case to.Get("receiver.gln"):
		return RoundLink
	case to.Get("sender.gln"):
		return DropLink
	}
	return NoLink
}

// Chain is stored notes that refer to one another, first to last.
type Chain struct {
	Notes []report.Record
	// Gap is the next note that the last one names, if the portal lacks it or it is Cancelled.
	Gap       Number
	Cancelled bool
	// Cycle is set if the last note refers to an earlier one.
	Cycle bool
}

func (c Chain) last() report.Record {
	if len(c.Notes) == 0 {
		return report.Record{}
	}
	return c.Notes[len(c.Notes)-1]
}

// Ended reports whether the last note marks the chain's end.
func (c Chain) Ended() bool { return c.last().Values().Bool(chainEnd) }

// LinkTo returns how the note at a position, from 1, follows on from the one before it.
func (c Chain) LinkTo(i int) Link { return linkBetween(c.Notes[i-1].Values(), c.Notes[i].Values()) }

// Label says what sort of chain the links make.
func (c Chain) Label() i18n.Text {
	links := map[Link]bool{}
	for i := 1; i < len(c.Notes); i++ {
		links[c.LinkTo(i)] = true
	}
	switch {
	case links[DropLink] && links[RoundLink]:
		return RoundAndDrop.Label()
	case links[DropLink]:
		return Drop.Label()
	case links[RoundLink]:
		return Round.Label()
	}
	return i18n.T("Kette", "Chain")
}

// onward follows the references from a note's values.
func onward(ctx context.Context, records report.Reader, tenant, id int64, v field.Values) (Chain, error) {
	var c Chain
	seen := map[int64]bool{id: true}
	for number := referredBy(v, nextNote); number.Key() != ""; {
		next, err := find(ctx, records, tenant, number)
		switch {
		case err != nil:
			return c, err
		case next.ID == 0 || next.State == report.Cancelled || len(c.Notes) == maxChain:
			c.Gap, c.Cancelled = number, next.State == report.Cancelled
			return c, nil
		case seen[next.ID]:
			c.Cycle = true
			return c, nil
		}
		c.Notes, seen[next.ID], number = append(c.Notes, next), true, referredBy(next.Values(), nextNote)
	}
	return c, nil
}

// referrers returns the notes that refer to one in the way that a tag stands for, but none that is cancelled.
func referrers(ctx context.Context, records report.Reader, tenant int64, tag string, v field.Values) ([]report.Record, error) {
	var all []report.Record
	for _, key := range keysOf(v) {
		found, err := records.Records(ctx, tenant, report.Query{Kind: KindName, Tags: []report.Tag{{Name: tag, Value: key}}, Sort: report.Oldest, Limit: maxChain})
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return slices.DeleteFunc(all, func(r report.Record) bool { return r.State == report.Cancelled }), nil
}

// ChainOf returns the chain that a note is part of. It has no notes if there is none.
func (d *Desk) ChainOf(ctx context.Context, note report.Record) (Chain, error) {
	c, err := onward(ctx, d.Reports.Store, note.Tenant, note.ID, note.Values())
	if err != nil {
		return c, err
	}
	c.Notes = slices.Insert(c.Notes, 0, note)
	for queue := []report.Record{note}; len(queue) > 0 && len(c.Notes) < maxChain; queue = queue[1:] {
		before, err := referrers(ctx, d.Reports.Store, note.Tenant, nextTag, queue[0].Values())
		if err != nil {
			return c, err
		}
		before = slices.DeleteFunc(before, func(r report.Record) bool {
			return slices.ContainsFunc(c.Notes, func(known report.Record) bool { return known.ID == r.ID })
		})
		c.Notes, queue = slices.Concat(before, c.Notes), append(queue, before...)
	}
	if len(c.Notes) == 1 && !note.Values().HasAny("chain") {
		return Chain{}, nil
	}
	return c, nil
}
