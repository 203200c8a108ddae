package tdb

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// maxRecords is the most records in one transmission (table 6).
const maxRecords = 2000

const stampLayout = "2006-01-02T15:04:05"

// Sender is who transmits (OkzUeb and NameUeb).
type Sender struct{ OKZ, Name string }

func (s Sender) header(reference string, now time.Time, trial bool) *soap.Node {
	// The time must lie in the past by the TDB's clock too, which may be behind ours.
	created := now.Add(-2 * time.Minute).In(civil.Vienna())
	return soap.Element("Header", soap.Leaf("OkzUeb", s.OKZ), soap.Leaf("NameUeb", s.Name), soap.Leaf("UebermittlungsId", reference),
		soap.Leaf("TsErstellung", created.Format(stampLayout)), soap.Leaf("Test", strconv.FormatBool(trial)))
}

func entry(action string, reference int, content *soap.Node) *soap.Node {
	return soap.Element(entryElement, content).With("Aktion", action).With(referenceAttr, strconv.Itoa(reference))
}

// lane is what the records of one transmission have in common. They are of
// one body, so that whoever may read that body may read the transmission.
type lane struct{ operation, sender, body string }

// packing sorts one batch into transmissions.
type packing struct {
	report.Batch
	store Store
	// trial holds nothing back, because a test transmission changes nothing.
	trial bool

	lanes      []lane
	items      map[lane][]report.Item
	senders    map[string]Sender
	placed     map[int64]lane
	cases      map[string]report.Record
	programmes map[string]Programme
	misfits    soap.Misfit
}

// Capacity implements report.Packer.
func (c *Client) Capacity() int { return maxRecords }

// Pack implements report.Packer.
func (c *Client) Pack(ctx context.Context, b report.Batch) ([]report.Parcel, error) {
	return c.pack(ctx, b, false)
}

func (c *Client) pack(ctx context.Context, b report.Batch, trial bool) ([]report.Parcel, error) {
	contract, err := c.Contracts.For(ctx, b.Tenant.ID, Service)
	if err != nil {
		return nil, err
	}
	p := &packing{
		Batch: b, store: c.Store, trial: trial, items: map[lane][]report.Item{}, senders: map[string]Sender{},
		placed: map[int64]lane{}, cases: map[string]report.Record{}, programmes: map[string]Programme{}, misfits: soap.Misfit{},
	}
	for _, item := range slices.SortedStableFunc(slices.Values(b.Items), func(a, b report.Item) int { return cmp.Compare(rank(a), rank(b)) }) {
		if err := p.place(ctx, item); err != nil {
			return nil, err
		}
	}
	if len(p.misfits) > 0 {
		return nil, p.misfits
	}
	bind := contract.Bind
	if b.ByHand() {
		bind = contract.BindFile
	}
	parcels := make([]report.Parcel, len(p.lanes))
	for i, l := range p.lanes {
		parcels[i] = report.Parcel{Reference: uuid.NewString(), Operation: l.operation, Memo: l.sender, Items: p.items[l]}
		header := p.senders[l.sender].header(parcels[i].Reference, c.Clock(), trial)
		if parcels[i].Body, err = bind(ctx, p.root(l, header)); err != nil {
			return nil, err
		}
	}
	return parcels, nil
}

// rank puts cases before their payments, and deletions first and in reverse (table 8).
func rank(item report.Item) int {
	payment := item.Record.Kind == PaymentKind
	switch {
	case item.Revision.Deletion && payment:
		return 0
	case item.Revision.Deletion:
		return 1
	case payment:
		return 3
	}
	return 2
}

// IsStatusUpdate reports whether an item goes by the operation for a changed status (4.2.3).
func IsStatusUpdate(item report.Item) bool {
	return item.Record.Kind == CaseKind && item.Reported != nil && !item.Revision.Deletion && onlyStatusChanged(item.Reported, item.Revision.Values)
}

func (p *packing) laneOf(item report.Item) lane {
	v := item.Revision.Values
	body := Sender{v.Get("body.okz"), cmp.Or(v.Get("body.name"), v.Get("body.okz"))}
	l, sender := lane{operation: opTransmit, body: body.OKZ}, body
	if !p.ByHand() && IsStatusUpdate(item) { // the upload takes no status update
		l.operation = opStatus
	}
	if p.Records == nil { // a file that is converted offline stays in one piece, with the first row's sender
		first := p.Items[0].Revision.Values
		l.body, sender = "", Sender{first.Get("body.okz"), cmp.Or(first.Get("body.name"), first.Get("body.okz"))}
	}
	if own := p.Tenant.Settings; own.Has("tdb.sender.okz") {
		sender = Sender{own.Get("tdb.sender.okz"), cmp.Or(own.Get("tdb.sender.name"), p.Tenant.Name, sender.Name)}
	}
	if item.Revision.Deletion {
		sender = senderOfDeletion(body)
	}
	if l.sender = sender.OKZ; p.senders[l.sender] == (Sender{}) {
		p.senders[l.sender] = sender
	}
	return l
}

// place puts an item into its lane, unless it must wait or cannot go at all.
func (p *packing) place(ctx context.Context, item report.Item) error {
	l := p.laneOf(item)
	switch {
	case !entitled(p.Link, item.Revision.Values.Get("body.okz")):
		p.refuse(item, 37)
	case !entitled(p.Link, l.sender):
		p.refuse(item, 1)
	case item.Revision.Deletion && item.Reported == nil && p.Records != nil:
		// It was reported to another environment. Here, its id may be that of a record from elsewhere.
		p.refuse(item, map[string]int{CaseKind: codeNoCase, PaymentKind: 18}[item.Record.Kind])
	}
	if err := p.loadProgramme(ctx, item); err != nil {
		return err
	}
	if p.Records != nil && !p.trial {
		if wait, err := p.mustWait(ctx, item, l); wait || err != nil {
			return err
		}
	}
	if p.items[l] == nil {
		p.lanes = append(p.lanes, l)
	}
	p.items[l], p.placed[item.Record.ID] = append(p.items[l], item), l
	return nil
}

func (p *packing) refuse(item report.Item, n int) {
	p.misfits[item.Record.ID] = rule.Findings{numbered(n).At(codes[n].at(item.Record.Kind), codes[n].text)}
}

// entitled reports whether a login covers an OKZ, as far as the connection says (chapter 3).
func entitled(link connection.Link, okz string) bool {
	return !link.Values.Has("okz") || account.Scopes(Split(link.Values.Get("okz"))).Cover(okz)
}

// loadProgramme finds the id that a case's programme has in the test system (4.2.2).
func (p *packing) loadProgramme(ctx context.Context, item report.Item) error {
	number := item.Revision.Values.Get("programme")
	if p.Link.Environment != connection.Test || number == "" || item.Revision.Deletion {
		return nil
	}
	if _, loaded := p.programmes[number]; !loaded {
		programme, err := p.store.Programme(ctx, p.Tenant.ID, number)
		if unlessMissing(err) != nil {
			return err
		}
		p.programmes[number] = programme
	}
	if !p.programmes[number].Values.Has("testNumber") {
		p.misfits[item.Record.ID] = rule.Findings{ruleTestID.At("programme", i18n.T(
			"Das Testsystem hat eigene Leistungsangebots-IDs. Ihre Administration muss sie beim Angebot eintragen.",
			"The test system has programme ids of its own. Your administrator must enter it with the programme."))}
	}
	return nil
}

func (p *packing) root(l lane, header *soap.Node) *soap.Node {
	root := soap.Element(map[string]string{opTransmit: transmissionRoot, opStatus: statusRoot}[l.operation], header)
	for i, item := range p.items[l] {
		kind, v := item.Record.Kind, item.Revision.Values
		if programme, ok := p.programmes[v.Get("programme")]; ok {
			v = maps.Clone(v)
			v["programme"] = field.Value{Text: programme.Values.Get("testNumber")}
		}
		var n *soap.Node
		switch {
		case l.operation == opStatus:
			n = statusMapping().Encode(soap.Element(statusElement).With(referenceAttr, strconv.Itoa(i+1)), v)
		case item.Revision.Deletion:
			n = entry(actionDelete, i+1, encodeDeletion(kind, v))
		case item.Reported != nil:
			n = entry(actionCorrect, i+1, encode(kind, v))
		default:
			n = entry(actionEnter, i+1, encode(kind, v))
		}
		n.Record = item.Record.ID
		root.Add(n)
	}
	return root
}
