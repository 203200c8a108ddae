package tdb

import (
	"cmp"
	"context"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
)

// Name is how the TDB knows a record.
type Name struct{ Kind, OKZ, ID string }

// nameOf goes by the reported key, which a draft correction cannot change.
func nameOf(r report.Record) Name {
	id, okz := splitKey(r.Key)
	return Name{r.Kind, okz, id}
}

// Comparison sets what the portal has reported against what the TDB holds.
type Comparison struct {
	Name
	// Record has the ID 0 if the portal has none of that name.
	Record report.Record
	// Ours and Theirs are nil for the side by whose account the TDB has no such record.
	Ours, Theirs field.Values
	Changes      []field.Change
}

// UnderWay reports whether a message about the record is open, so that a difference means nothing.
func (c Comparison) UnderWay() bool {
	return c.Record.State.UnderWay() || c.Record.State == report.Downloaded
}

// Agrees reports whether there is no difference.
func (c Comparison) Agrees() bool { return (c.Ours == nil) == (c.Theirs == nil) && len(c.Changes) == 0 }

// comparer makes the comparisons of one request.
type comparer struct {
	*Client
	by   account.Actor
	link connection.Link
}

func (c *Client) comparer(ctx context.Context, by account.Actor) (comparer, error) {
	link, err := c.ready(ctx, by)
	return comparer{c, by, link}, cmp.Or(by.Require(account.Clerk), err)
}

// Compare fetches records from the TDB (4.7), and each case's payments with it.
// It stops at MaxAtOnce, and says how many it left out.
func (c *Client) Compare(ctx context.Context, by account.Actor, ids ...int64) (all []Comparison, leftOut int, err error) {
	k, err := c.comparer(ctx, by)
	if err != nil {
		return nil, 0, err
	}
	records, err := c.writable(ctx, by, ids)
	if err != nil {
		return nil, 0, err
	}
	for _, r := range records {
		if r.Kind == CaseKind && r.Key != "" {
			payments, err := paymentsOf(ctx, c.Reports.Store, r)
			if err != nil {
				return nil, 0, err
			}
			records = append(records, payments...)
		}
	}
	seen := map[Name]bool{}
	for _, r := range records {
		switch name := nameOf(r); {
		case r.Key == "" || seen[name]:
		case len(all) == MaxAtOnce:
			leftOut++
		default:
			one, err := k.fetch(ctx, name, r)
			if err != nil {
				return nil, 0, err
			}
			all, seen[name] = append(all, one), true
		}
	}
	return all, leftOut, nil
}

// CompareByName fetches one record, which the portal need not have.
func (c *Client) CompareByName(ctx context.Context, by account.Actor, name Name) (Comparison, error) {
	k, err := c.comparer(ctx, by)
	if err != nil {
		return Comparison{}, err
	}
	return k.fetch(ctx, name, report.Record{})
}

// CompareTransmission fetches all records of a message in one call.
func (c *Client) CompareTransmission(ctx context.Context, by account.Actor, m report.Message) ([]Comparison, error) {
	link, err := c.linkTo(ctx, by, m, 43)
	if err = cmp.Or(by.Require(account.Clerk), err); err != nil {
		return nil, err
	}
	answer, err := c.query(ctx, link, opRecords, transmissionQuestion(senderOf(m), m.Reference))
	if err != nil {
		return nil, err
	}
	items, err := c.Reports.Items(ctx, m)
	if err != nil {
		return nil, err
	}
	k, held, again := comparer{c, by, link}, recordsIn(answer), 0
	all := make([]Comparison, len(items))
	for i, item := range items {
		name := nameOf(item.Record)
		if all[i], err = k.compare(ctx, name, item.Record, held[[2]string{name.Kind, name.ID}]); err != nil {
			return nil, err
		}
		// The answer may show a record as this transmission left it, so a difference is confirmed by its id.
		if !all[i].Agrees() && again < MaxAtOnce && by.MayWrite(name.OKZ) {
			again++
			if all[i], err = k.fetch(ctx, name, item.Record); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

// recordsIn returns the elements of an answer by kind and id. All are of one body.
func recordsIn(answer *soap.Node) map[[2]string]*soap.Node {
	held := map[[2]string]*soap.Node{}
	for _, kind := range []string{CaseKind, PaymentKind} {
		for _, n := range answer.Find(elementOf(kind)) {
			held[[2]string{kind, n.Value(n.Name + "Id")}] = n
		}
	}
	return held
}

func (k comparer) fetch(ctx context.Context, name Name, fallback report.Record) (Comparison, error) {
	switch {
	case name.OKZ == "" || !k.by.MayWrite(name.OKZ):
		return Comparison{}, fault.Denied()
	case !entitled(k.link, name.OKZ):
		return Comparison{}, fault.New(fault.Forbidden, codes[44].text)
	}
	answer, err := k.query(ctx, k.link, opRecords, recordQuestion(name.Kind, name.OKZ, name.ID))
	if err != nil {
		return Comparison{}, err
	}
	return k.compare(ctx, name, fallback, recordsIn(answer)[[2]string{name.Kind, name.ID}])
}

// compare sets an element, or nil, against the record that now has its name. fallback stands in where that was deleted.
func (k comparer) compare(ctx context.Context, name Name, fallback report.Record, held *soap.Node) (Comparison, error) {
	c := Comparison{Name: name}
	r, err := byKey(ctx, k.Reports.Store, k.by.Tenant.ID, name.Kind, key(name.ID, name.OKZ))
	if err != nil {
		return c, err
	}
	if c.Record = r; r.ID == 0 {
		c.Record = fallback
	}
	item, err := k.Reports.Item(ctx, r, k.link.Environment)
	if c.Ours = item.Reported; err != nil || held == nil {
		return c, err
	}
	kind, err := k.Reports.Kind(name.Kind)
	if err != nil {
		return c, err
	}
	if c.Theirs, err = k.read(ctx, kind.Describe().Schema, name, held); err != nil {
		return c, err
	}
	ours := c.Ours
	if ours == nil {
		ours = r.Values()
	}
	if err := k.dropDefaults(ctx, r, ours, c.Theirs); err != nil {
		return c, err
	}
	keepLocal(name.Kind, ours, c.Theirs)
	c.Changes = kind.Describe().Schema.Diff(travelling(name.Kind, Spent(ours)), travelling(name.Kind, c.Theirs))
	return c, nil
}

func (k comparer) read(ctx context.Context, schema *field.Schema, name Name, held *soap.Node) (field.Values, error) {
	texts, _ := decode(held) // what the portal has no field for cannot differ
	texts["body.okz"] = cmp.Or(texts["body.okz"], name.OKZ)
	if k.link.Environment == connection.Test && name.Kind == CaseKind {
		programmes, err := k.Store.Programmes(ctx, k.by.Tenant.ID)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(programmes, func(p Programme) bool { return p.Values.Get("testNumber") == texts["programme"] }); i >= 0 {
			texts["programme"] = programmes[i].Number
		}
	}
	v, err := field.Parser{Schema: schema, Sources: Sources(k.Store, k.Reports), Tenant: k.by.Tenant.ID, Notation: field.Machine()}.Parse(ctx, texts)
	return Spent(v), err
}

// dropDefaults takes out of theirs what the TDB fills in by itself: the
// programme's attributes (4.2.2.8), and the case's recipient as the payee (4.2.2.10).
func (k comparer) dropDefaults(ctx context.Context, r report.Record, ours, theirs field.Values) error {
	for _, f := range attributeFields() {
		if !ours.Has(f.Path) && theirs.Has(f.Path) {
			programme, err := k.Store.Programme(ctx, k.by.Tenant.ID, cmp.Or(theirs.Get("programme"), r.Category))
			if unlessMissing(err) != nil {
				return err
			}
			if theirs.Bool(f.Path) == programme.Values.Bool(f.Path) {
				delete(theirs, f.Path)
			}
		}
	}
	if Payee.kind(ours) != "" || Payee.kind(theirs) == "" {
		return nil
	}
	grant, err := CaseOf(ctx, k.Reports.Store, k.by.Tenant.ID, theirs)
	if err != nil {
		return err
	}
	revisions, err := k.Reports.Revisions(ctx, grant)
	if slices.ContainsFunc(revisions, func(was report.Revision) bool { return Payee.same(theirs, Recipient, was.Values) }) {
		for _, part := range partyParts {
			delete(theirs, Payee.At(part))
		}
	}
	return err
}

// keepLocal gives theirs what stays in the portal, so that taking them over loses nothing.
func keepLocal(kind string, ours, theirs field.Values) {
	party := partyOf(kind)
	theirs.Set("account", ours.Get("account"))
	if party.same(ours, party, theirs) {
		for _, part := range personParts {
			if !theirs.Has(party.At(part)) && (kind == PaymentKind || !theirs.Bool("arf.relevant") || !slices.Contains(nameParts, part)) {
				theirs.Set(party.At(part), ours.Get(party.At(part)))
			}
		}
	}
	theirs.Set(party.At("kind"), party.kind(theirs))
	party.pad(theirs)
}
