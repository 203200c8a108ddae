package ebsm

import (
	"context"
	"slices"
	"sync"

	"meldeportal/domain/account"
	"meldeportal/domain/codelist"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

const partsList = "parts"

// SplitSchema returns the form in which parts of a note's waste get other types.
func SplitSchema() *field.Schema { return splitSchema() }

var splitSchema = sync.OnceValue(func() *field.Schema {
	return field.NewSchema(
		field.Section{Title: i18n.T("Teilmenge", "Part"), List: partsList, MinRows: 1, MaxRows: maxRows, Fields: []field.Field{
			{Path: partsList + ".*.type", Label: i18n.T("Abfallart", "Waste type"), Type: code(codelist.WasteTypes), Required: true, Wide: true},
			{Path: partsList + ".*.mass", Label: i18n.T("Masse (kg)", "Mass (kg)"), Type: Mass(), Required: true},
			{Path: partsList + ".*.treatment", Label: i18n.T("Behandlungsverfahren", "Treatment operation"), Type: code(codelist.Treatments), Wide: true},
		}},
		field.Section{Title: i18n.T("Begründung", "Reason"), Fields: []field.Field{
			{Path: "reason", Label: i18n.T("Grund der Änderung", "Reason for the change"), Type: field.Text{Max: report.MaxReason}, Required: true, Wide: true},
		}})
})

// Split gives each part of a note's waste a note of its own, which refers to
// the original (4.3.3). It is assumed that the original is then corrected to
// the mass that remains. All of them are drafts until they are sent.
func (d *Desk) Split(ctx context.Context, by account.Actor, ref report.Ref, form field.Values) error {
	return d.Reports.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		original, err := d.Reports.Get(ctx, by, ref.ID)
		if err != nil {
			return err
		}
		if original.Latest.Number != ref.Revision {
			return report.Stale(original)
		}
		rest, parts, err := divide(original.Values(), form)
		if err != nil {
			return err
		}
		edit := report.Edit{Kind: KindName, ID: ref.ID, Revision: ref.Revision, Values: rest, Reason: form.Get("reason")}
		_, err = d.Reports.Save(ctx, by, edit)
		for i := 0; i < len(parts) && err == nil; i++ {
			_, err = d.Reports.Save(ctx, by, report.Edit{Kind: KindName, Values: parts[i]})
		}
		return err
	})
}

func divide(original, form field.Values) (rest field.Values, parts []field.Values, err error) {
	waste, number := effective(original), NumberOf(original)
	whole, weighed := original.Decimal(waste + ".mass")
	if !weighed || number.Key() == "" || original.Get(waste+".type") == "" {
		return nil, nil, fault.New(fault.Conflict, i18n.T("Zum Aufteilen braucht der Begleitschein Nummer, Abfallart und Masse.",
			"To be split, the note needs its number, waste type and mass."))
	}
	left, types := whole, map[string]bool{original.Get(waste + ".type"): true}
	for _, row := range rowsOf(form, partsList) {
		mass, _ := form.Decimal(row + ".mass")
		switch left = left.Sub(mass); {
		case types[form.Get(row+".type")]:
			return nil, nil, fault.At(row+".type", i18n.T("Diese Abfallart kommt schon vor. Jede hat genau einen Begleitschein.",
				"This waste type is there already. Each has just one note."))
		case !mass.IsPositive():
			return nil, nil, fault.At(row+".mass", i18n.T("Die Masse muss größer als null sein.", "The mass must be above zero."))
		case !left.IsPositive():
			return nil, nil, fault.At(row+".mass", i18n.T(
				"Die Teilmengen müssen zusammen unter %s bleiben. Ist alles von anderer Art, berichtigen Sie den Begleitschein.",
				"Together the parts must stay below %s. If all of it is of another type, correct the note.").With(Mass().Format(whole)))
		}
		types[form.Get(row+".type")] = true
		part := original.Without("number", "senderNumber", "waste", "corrected", "treatment", "chain", originalNote)
		graft(part, "waste", original, waste)
		graft(part, "waste", form, row)
		part = part.Without("waste.contamination")
		if form.Has(row + ".treatment") {
			part["treatment"] = form[row+".treatment"]
		}
		number.referIn(part, originalNote)
		parts = append(parts, part)
	}
	rest = original.Clone()
	graft(rest, "corrected", original, waste)
	rest.Set("corrected.mass", left.String())
	return rest, parts, nil
}

// SplitOf returns the original that a note belongs to, followed by its parts; or nothing.
func (d *Desk) SplitOf(ctx context.Context, note report.Record) ([]report.Record, error) {
	original, err := find(ctx, d.Reports.Store, note.Tenant, referredBy(note.Values(), originalNote))
	if err != nil {
		return nil, err
	}
	if original.ID == 0 {
		original = note
	}
	parts, err := referrers(ctx, d.Reports.Store, note.Tenant, originalTag, original.Values())
	if len(parts) == 0 {
		return nil, err
	}
	return append([]report.Record{original}, parts...), err
}

func checkSplit(ctx context.Context, s report.Subject, found *rule.Findings) error {
	const at = originalNote + ".number"
	number := referredBy(s.Values, originalNote)
	if slices.Contains(keysOf(s.Values), number.Key()) {
		found.Add(ruleSplit, at, i18n.T("Der Begleitschein nennt sich selbst als ursprünglichen.", "The note names itself as the original."))
		return nil
	}
	if number.Key() == "" || s.Record.ID == 0 {
		return nil
	}
	original, err := find(ctx, s.Records, s.Tenant.ID, number)
	switch {
	case original.ID == 0 || original.State == report.Cancelled:
		found.Add(ruleSplitOriginal, at, i18n.T("Begleitschein %s ist im Portal unbekannt oder storniert. Bitte prüfen Sie den Verweis.",
			"Note %s is unknown to the portal, or cancelled. Please check the reference.").With(number))
	case original.Category == s.Values.Get(effective(s.Values)+".type"):
		found.Add(ruleSplitOriginal, at, i18n.T("Begleitschein %s hat dieselbe Abfallart. Ein Splitting trennt verschiedene Abfallarten.",
			"Note %s has the same waste type. Splitting separates different waste types.").With(number))
	}
	return err
}
