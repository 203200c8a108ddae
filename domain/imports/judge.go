package imports

import (
	"context"
	"errors"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/sheet"
)

// judge says what an import's rows would do to the stored records.
type judge struct {
	*Service
	by  account.Actor
	imp Import
	// whole is set once all rows are stored, and can be taken into account.
	whole bool
	// free has keys that no record has.
	free freeKeys
}

func (s *Service) judge(by account.Actor, imp Import) judge {
	return judge{Service: s, by: by, imp: imp}
}

func (j judge) amongRows() judge {
	j.whole = true
	return j
}

// Comparison is a stored record, and its values as a row would leave them.
type Comparison struct {
	Stored report.Record
	Values field.Values
}

// identify finds a row's key. One that the portal would draw is none.
func (j judge) identify(ctx context.Context, row *Row) error {
	kind, err := j.Reader.Kind(row.Kind)
	if err != nil {
		return err
	}
	indexWith := func(records report.Reader) (report.Index, error) {
		s := report.Subject{Tenant: j.by.Tenant, Values: row.Values.Clone(), Today: j.Reports.Clock.Today(), Records: records}
		if err := kind.Complete(ctx, s); err != nil {
			return report.Index{}, err
		}
		return kind.Index(ctx, s)
	}
	index, err := indexWith(nil)
	if err == nil && index.Key == "" {
		// Master data may supply a part of the key. A number that is drawn shows by depending on the last one.
		first, err1 := indexWith(lastNumber{j.Reports.Store, "000001"})
		second, err2 := indexWith(lastNumber{j.Reports.Store, "000002"})
		if err = errors.Join(err1, err2); first.Key == second.Key {
			index = first
		}
	}
	row.Key, row.Title, row.Scope = index.Key, index.Title, index.Scope
	rank := 2 * slices.IndexFunc(j.Reader.Kinds, func(k report.Kind) bool { return k.Describe().Name == row.Kind })
	if row.Key == "" {
		rank++
	}
	row.Sequence = int64(rank*2*sheet.MaxRows + row.Position)
	return err
}

// assess sets the outcome and the findings of a row that has been identified.
func (j judge) assess(ctx context.Context, row *Row) (c Comparison, err error) {
	kind, err := j.Reader.Kind(row.Kind)
	if err != nil {
		return c, err
	}
	row.Findings, row.Changes, row.Lookup = slices.Clone(row.Flaws), nil, false
	if c, err = j.compare(ctx, row); err != nil {
		return c, err
	}
	row.RecordID, row.Revision = c.Stored.ID, c.Stored.Latest.Number
	if !j.by.Read.Cover(c.Stored.Scope) {
		row.RecordID, row.Revision = 0, 0
		row.refuse(intake.RulesOf(j.imp.Layout.Area).Forbidden, fault.Denied())
		return Comparison{Values: row.Values}, nil
	}
	if err := j.weigh(ctx, kind, row, &c); err != nil {
		return c, err
	}
	if j.whole && row.Key != "" {
		twins, err := j.Store.ImportRows(ctx, j.imp, RowQuery{Kind: row.Kind, Key: row.Key, Limit: 2})
		if err != nil {
			return c, err
		}
		if i := slices.IndexFunc(twins, func(r Row) bool { return r.Position != row.Position }); i >= 0 {
			row.Findings = append(row.Findings, j.Reader.Twice(kind.Describe(), j.imp.Layout, twins[i].Line))
		}
	}
	if row.Step, row.Findings = Ready, row.Findings.Sorted(); row.Findings.HasErrors() {
		row.Outcome, row.Step = Faulty, Unfit
	}
	return c, nil
}

// refuse makes a row faulty for a reason that lies outside its content.
func (r *Row) refuse(broken rule.Rule, err error) {
	r.Outcome, r.Step = Faulty, Unfit
	r.Findings = append(rule.Findings{broken.At(fault.From(err).Field, fault.From(err).Message)}, r.Findings...)
}

// compare finds the stored record that a row is about, and lays the row over it.
func (j judge) compare(ctx context.Context, row *Row) (Comparison, error) {
	if j.free[[2]string{row.Kind, row.Key}] {
		return Comparison{Values: row.Values}, nil
	}
	stored, err := j.shelf(row.Kind).find(ctx, j.imp.Tenant, row)
	switch {
	case err != nil || stored.ID == 0:
		return Comparison{Values: row.Values}, err
	case row.Key == "" || row.Deletion:
		return Comparison{stored, stored.Values()}, nil
	}
	merged, err := j.Reader.Merge(ctx, j.imp.Tenant, j.imp.Layout, row.Item, j.Reports.Editable(stored))
	return Comparison{stored, merged}, err
}

func (j judge) weigh(ctx context.Context, kind report.Kind, row *Row, c *Comparison) error {
	if row.Deletion {
		j.weighDeletion(kind.Describe(), row, c.Stored)
		return nil
	}
	subject := j.Reports.Subject(j.by.Tenant, c.Stored, c.Values.Clone())
	subject.Records = knowing{subject.Records, j.free}
	if subject.Deletion = false; j.whole {
		subject.Records = foresight{subject.Records, j, row.Position}
	}
	same := func() bool {
		return c.Stored.ID != 0 && (subject.Values.Equal(c.Stored.Values()) || subject.Values.Equal(j.Reports.Editable(c.Stored)))
	}
	if !same() {
		if err := kind.Complete(ctx, subject); err != nil {
			return err
		}
	}
	if c.Values = subject.Values; same() {
		row.Outcome, row.Title = Unchanged, c.Stored.Title
		return nil
	}
	if c.Stored.State == report.Cancelled {
		subject.Record, c.Stored, row.RecordID, row.Revision = report.Record{}, report.Record{}, 0, 0
	}
	if row.Outcome = New; c.Stored.ID != 0 {
		row.Outcome = Changed
		for _, change := range kind.Describe().Schema.Diff(c.Stored.Values(), c.Values) {
			row.Changes = append(row.Changes, change.Field.Path)
		}
	}
	j.permit(row, c.Stored)
	found, err := kind.Check(ctx, subject)
	for _, f := range found {
		if lookup := j.Lookups[row.Kind]; lookup != nil && lookup.Awaits(c.Values, f) {
			row.Lookup = true
		} else {
			row.Findings = append(row.Findings, f)
		}
	}
	return err
}

func (j judge) weighDeletion(d report.Description, row *Row, stored report.Record) {
	switch {
	case stored.Latest.Deletion:
		row.Outcome = Unchanged
	case stored.AcceptedRevision == 0 || !d.Deletable:
		row.Findings.Add(intake.RulesOf(d.Area).Locked, "", i18n.T(
			"Die Datei löscht einen Eintrag, der nicht über das Portal gemeldet ist.",
			"The file deletes a record that has not been reported through the portal."))
	default:
		row.Outcome = Changed
		j.permit(row, stored)
	}
}

// permit finds what would keep the row from being saved.
func (j judge) permit(row *Row, stored report.Record) {
	if !j.by.MayWrite(row.Scope) || !j.by.MayWrite(stored.Scope) {
		row.Findings.Add(intake.RulesOf(j.imp.Layout.Area).Forbidden, "", fault.From(fault.Denied()).Message)
	}
	if stored.ID != 0 && !stored.State.Editable() {
		row.Findings.Add(intake.RulesOf(j.imp.Layout.Area).Locked, "", i18n.T(
			"Der gespeicherte Eintrag weicht ab, lässt sich im Stand „%s“ aber nicht ändern. Importieren Sie die Zeile nach der Antwort noch einmal.",
			"The stored record differs, but cannot be changed in the state “%s”. Import the row again once it has its answer.").With(stored.State.Label()))
	}
}
