package ebsm

import (
	"context"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Collides reports whether a note needs another number, by the EDM's word or by our own records (4.2).
func (d *Desk) Collides(ctx context.Context, t account.Tenant, note report.Record) (bool, error) {
	if note.AcceptedRevision > 0 || !note.State.Editable() {
		return false, nil
	}
	atNumber := func(f rule.Finding) bool { return f.Field == "number.serial" || f.Field == "senderNumber" }
	if note.State == report.Rejected && slices.ContainsFunc(note.Remarks.Of(rule.Error), atNumber) {
		return true, nil
	}
	_, taken, err := d.Reports.Subject(t, note, note.Values()).Rival(ctx, KindName, note.Key)
	return taken, err
}

// Renumber gives a note that the EDM does not hold the next free number. The
// notes that refer to it follow; one that is reported becomes a draft correction.
func (d *Desk) Renumber(ctx context.Context, by account.Actor, ref report.Ref) (note report.Record, err error) {
	store := d.Reports.Store
	err = store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if note, err = d.Reports.Get(ctx, by, ref.ID); err != nil {
			return err
		}
		old, v := NumberOf(note.Values()), note.Values().Clone()
		if note.AcceptedRevision > 0 || old.Key() == "" {
			return fault.New(fault.Conflict, i18n.T("Neu nummerieren lässt sich nur ein Begleitschein, der eine Nummer hat und noch nicht gemeldet ist.",
				"Only a note that has a number and is not yet reported can be renumbered."))
		}
		next, err := NextNumber(ctx, d.Reports.Subject(by.Tenant, note, v))
		if err != nil {
			return err
		}
		next.giveTo(v)
		was, reason := note.Values(), "Nummer "+old.String()+" → "+next.String()
		if note, err = d.Reports.Save(ctx, by, report.Edit{Kind: KindName, ID: ref.ID, Revision: ref.Revision, Values: v, Reason: reason}); err != nil {
			return err
		}
		// If another of our notes keeps the old number, the references stay with that one.
		if keeper, err := find(ctx, store, by.Tenant.ID, old); err != nil || keeper.ID != 0 {
			return err
		}
		return d.redirect(ctx, by, was, next, reason)
	})
	return note, err
}

// redirect points the references to a note's former number at its new one.
func (d *Desk) redirect(ctx context.Context, by account.Actor, was field.Values, to Number, reason string) error {
	for tag, path := range map[string]string{nextTag: nextNote, originalTag: originalNote} {
		others, err := referrers(ctx, d.Reports.Store, by.Tenant.ID, tag, was)
		if err != nil {
			return err
		}
		for _, other := range others {
			v := other.Values().Clone()
			to.referIn(v, path)
			if _, err := d.Reports.Save(ctx, by, report.Edit{Kind: KindName, ID: other.ID, Revision: other.Latest.Number, Values: v, Reason: reason}); err != nil {
				return err
			}
		}
	}
	return nil
}
