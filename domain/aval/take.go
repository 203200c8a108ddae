package aval

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Action is a step that one of our users takes.
type Action struct {
	// ID is the record's, and 0 if the step opens one.
	ID int64
	// Revision, unless 0, is the one that the user saw. A change of state is refused if there is a newer one.
	Revision int
	// Move is the name of a row of the Table.
	Move string
	// Values are the move's fields. A new order also names its matching in avalId.
	Values field.Values
	// File is the document to send. With a report, it goes out first.
	File *File
	// Once makes a repeated request do nothing.
	Once string
}

// fingerprint covers the content too, so that a form that was changed after the back button is not taken for a repeat.
func (a Action) fingerprint() string {
	if a.Once == "" {
		return ""
	}
	content, _ := json.Marshal([]any{a.Once, a.Move, a.Values, a.File}) // plain data always marshals
	return audit.Sum(content)
}

// Take makes a move: it checks it, and stores the revision and the message to
// the partner in one transaction. The record has its new state at once; if the
// partner refuses the message, the step is taken back.
func (s *Service) Take(ctx context.Context, by account.Actor, a Action) (r report.Record, err error) {
	if err := by.Require(account.Clerk); err != nil {
		return r, err
	}
	err = s.Reports.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if a.ID == 0 {
			r, err = s.open(ctx, by, a)
		} else {
			r, err = s.proceed(ctx, by, a)
		}
		return err
	})
	return r, err
}

func (s *Service) proceed(ctx context.Context, by account.Actor, a Action) (report.Record, error) {
	r, err := s.Reports.Get(ctx, by, a.ID)
	once := a.fingerprint()
	switch {
	case err != nil:
		return r, err
	case SubjectOf(r.Values()) == "":
		return report.Record{}, fault.Missing()
	case once != "" && once == r.Values().Get("once"):
		return r, nil
	}
	m, err := MoveOn(r, a.Move)
	if err != nil {
		return r, err
	}
	if m.To != "" && a.Revision != 0 && a.Revision != r.Latest.Number {
		return r, report.Stale(r)
	}
	patch, err := entered(m, r.Values(), a.Values)
	if err != nil {
		return r, err
	}
	if a.File != nil || m.Name == Attach {
		return s.sayWithFile(ctx, by, r, m, patch, a)
	}
	delete(patch, "documentType")
	delete(patch, "documentNumber")
	return s.say(ctx, by, r, m, patch, once)
}

// entered returns what a user entered for a move on a record, or its first fault.
func entered(m Move, record, v field.Values) (field.Values, error) {
	for _, path := range slices.Sorted(maps.Keys(v)) {
		if !m.Takes(path) {
			return nil, fault.At(path, i18n.T("Diese Angabe gehört nicht zu diesem Schritt.", "This does not belong to this step."))
		}
	}
	form, patch := m.Form(record), field.Values{}
	for section, f := range form.Fields(v) {
		if v.Has(f.Path) && section.When.Holds(v) {
			patch[f.Path] = v[f.Path]
		}
	}
	if err := form.Check(patch, rule.Rule{}, rule.Rule{}).Err(); err != nil {
		return nil, err
	}
	if quantity, _ := patch.Decimal("materialAmount"); quantity.IsNegative() {
		return nil, fault.At("materialAmount", i18n.T("Die Menge darf nicht negativ sein.", "The quantity must not be negative."))
	}
	keys := column(patch, extended, "key")
	for i, key := range keys {
		if slices.Index(keys, key) < i {
			return nil, fault.At(field.Row(extended+".*.key", i+1), i18n.T("Jeder Schlüssel darf nur einmal vorkommen.", "Each key may occur only once."))
		}
	}
	return patch, nil
}

// say stores a move that travels as JSON.
func (s *Service) say(ctx context.Context, by account.Actor, r report.Record, m Move, patch field.Values, once string) (report.Record, error) {
	patch.Set("state", string(m.To))
	if err := s.judge(ctx, r, m, patch); err != nil {
		return r, err
	}
	var body object
	switch m.Name {
	case Inform:
		body = encodeExtended(patch)
	case RequestCancellation:
		body = withExtended(object{"reason": patch.Get("reason")}, patch)
	default:
		whole := field.Values{"id": r.Values()["id"], "avalId": r.Values()["avalId"]}
		maps.Copy(whole, patch)
		body = encode(m.Subject, whole)
	}
	return s.send(ctx, by, r, m, patch, once, content{"application/json", marshal(body)})
}

// content is the body of a message.
type content struct {
	mediaType string
	body      []byte
}

func (s *Service) send(ctx context.Context, by account.Actor, r report.Record, m Move, patch field.Values, once string, c content) (report.Record, error) {
	next := advance(r.Values(), m.Name, byUs, patch)
	next.Set("once", once)
	op := m.operation(r.ID == 0)
	return s.Reports.Apply(ctx, by, report.Step{
		Kind: m.Subject.Kind(), ID: r.ID, Values: next, Once: once, Route: route(next.Get("partner")),
		Parcel: report.Parcel{
			Reference: reference(next, patch), Operation: op.Name, Body: c.body,
			Memo: envelope{op.Method, op.address(next), c.mediaType, r.Latest.Number + 1}.String(),
		},
	})
}

// Change replaces a matching, which the standard cannot change (2.1.2): it
// ends the old one and proposes the new one, both or neither.
func (s *Service) Change(ctx context.Context, by account.Actor, id int64, proposal Action) (r report.Record, err error) {
	err = s.Reports.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		old, err := s.Reports.Get(ctx, by, id)
		if err != nil {
			return err
		}
		if r, err = s.Take(ctx, by, proposal); err != nil || StateOf(old.Values()) != Proposed && StateOf(old.Values()) != Confirmed {
			return err
		}
		end := Action{ID: id, Move: Cancel}
		if SubjectOf(old.Values()) == Contract {
			end.Move, end.Values = End, field.Of(map[string]string{"period.end": Stamp(s.SoonestEnd(old.Values()))})
		}
		_, err = s.Take(ctx, by, end)
		return err
	})
	return r, err
}
