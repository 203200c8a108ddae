package report

import (
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// Kind is one sort of record, such as a consignment note.
type Kind interface {
	Describe() Description
	// Complete fills in what the portal proposes, such as the next number. It
	// runs in the transaction that saves, so two clerks never get the same.
	Complete(ctx context.Context, s Subject) error
	// Check returns all findings, not just the first.
	Check(ctx context.Context, s Subject) (rule.Findings, error)
	Index(ctx context.Context, s Subject) (Index, error)
}

// Description is what is fixed about a Kind.
type Description struct {
	// Name is stored with each record and never changes.
	Name string
	// Area is the area of the portal that a tenant switches on for the kind.
	Area string
	// Service is the Channel that delivers it.
	Service       string
	Title, Plural i18n.Text
	Schema        *field.Schema
	// Rules are all that Check can find, for the rule catalogue.
	Rules []rule.Rule
	// Transient are the paths of fields that hold for one transmission only.
	Transient []string
	// Deletable is set if the receiver takes deletions.
	Deletable bool
	// Conversational is set if records change only through Service.Apply.
	Conversational bool
}

// Subject is a record as a Kind sees it.
type Subject struct {
	Tenant account.Tenant
	// Record is what is stored so far; its ID is 0 for a new one.
	Record   Record
	Values   field.Values
	Deletion bool
	Today    civil.Date
	// OnlyErrors lets Check skip what is costly and yields only warnings.
	OnlyErrors bool
	// Records is nil when a file is checked offline; rules that need it are then left out.
	Records Reader
}

// Reader finds stored records.
type Reader interface {
	Record(ctx context.Context, tenant, id int64) (Record, error)
	Records(ctx context.Context, tenant int64, q Query) ([]Record, error)
	Revision(ctx context.Context, tenant, record int64, number int) (Revision, error)
	// LastKey returns the greatest key with a prefix, or "".
	LastKey(ctx context.Context, tenant int64, kind, prefix string) (string, error)
}

// Reported returns the values that were last accepted, in whichever environment, or nil.
func (s Subject) Reported(ctx context.Context) (field.Values, error) {
	if s.Records == nil || s.Record.AcceptedRevision == 0 {
		return nil, nil
	}
	revision, err := s.Records.Revision(ctx, s.Tenant.ID, s.Record.ID, s.Record.AcceptedRevision)
	return revision.Values, err
}

// Rival returns another record that has the better claim to a key: one that
// has been submitted, or else an older one. It is a cancelled one only if there is no other.
func (s Subject) Rival(ctx context.Context, kind, key string) (Record, bool, error) {
	if s.Records == nil || key == "" || s.Record.AcceptedRevision > 0 && s.Record.Key == key {
		return Record{}, false, nil
	}
	others, err := s.Records.Records(ctx, s.Tenant.ID, Query{Kind: kind, Key: key, Except: s.Record.ID})
	var cancelled Record
	for _, other := range others {
		submitted := other.State != Draft || other.AcceptedRevision > 0
		older := s.Record.Key != key || other.ID < s.Record.ID && s.Record.State == Draft
		switch {
		case other.State == Cancelled:
			cancelled = other
		case submitted || older:
			return other, true, nil
		}
	}
	return cancelled, cancelled.ID != 0, err
}
