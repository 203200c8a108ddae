package tdb

import (
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// The ARF is the EU's Recovery and Resilience Facility (4.2.2.5).

const contractor = "AUFTRAGNEHMER"

func arfTitle() i18n.Text {
	return i18n.T("EU-Aufbauplan (ARF)", "EU recovery plan (ARF)")
}

func whenARF() field.Condition { return field.Condition{Path: "arf.relevant", Is: []string{"true"}} }

// arfMark is what stands for yes in ErweiterterFoerderfallType and ErweiterterLeistungsdatenType.
const arfMark = "ARF"

func arfFlag(element string) field.Field {
	return field.Field{
		Path: "arf.relevant", Label: i18n.T("Aus ARF-Mitteln finanziert", "Financed from ARF funds"), Type: field.Flag{}, Wide: true,
		Columns: columns(arfMark, "ArfRelevant", element),
	}
}

func arfSections() []field.Section {
	share := field.Decimal{Digits: 10, Scale: 2, Fixed: true, Unit: "€"} // table 14
	shared := field.Condition{Path: "arf.cofinanced", Is: []string{"true"}}
	subcontractor := i18n.T("Unterauftragnehmer", "Subcontractor")
	parties := slices.Concat(organisationFields(true, numbered(60)), nameFields())
	for i, f := range parties {
		parties[i].Path, parties[i].Columns = "subcontractors.*."+f.Path, nil
		parties[i].Short, parties[i].Label = f.Label, i18n.Same("%s: %s").With(subcontractor, f.Label)
	}
	return []field.Section{
		{Title: arfTitle(), Rare: true, Fields: []field.Field{
			arfFlag("ErweiterterFoerderfallType"),
			{Path: "arf.recipientType", Label: i18n.T("Empfängertyp", "Type of recipient"), When: whenARF(), Type: field.Enum{
				{Value: "FOERDERUNGSEMPFAENGER", Label: i18n.T("Förderungsempfänger", "recipient of a grant")},
				{Value: contractor, Label: i18n.T("Auftragnehmer", "contractor")},
			}},
			{Path: "arf.cofinanced", Label: i18n.T("Kofinanzierung", "Co-financing"), When: whenARF(), Type: field.Flag{Optional: true}},
			{Path: "arf.share.arf", Label: i18n.T("ARF-Anteil", "ARF share"), When: shared, Type: share},
			{Path: "arf.share.national", Label: i18n.T("Nationaler Anteil", "National share"), When: shared, Type: share},
			{
				Path: "arf.share.union", Label: i18n.T("Anteil anderer Unionsfonds", "Share of other Union funds"), When: shared, Type: share,
				Columns: columns("AnteilAndereUnionsfonds"),
			},
		}},
		{
			Title: subcontractor, Rare: true, List: "subcontractors", MaxRows: 20, Fields: parties,
			When: field.Condition{Path: "arf.recipientType", Is: []string{contractor}},
			Hint: i18n.T("Entweder ein Unternehmen oder eine natürliche Person je Eintrag.", "Either an organisation or a natural person in each entry."),
		},
		{Title: i18n.T("Wirkungsindikator", "Indicator"), Rare: true, List: "indicators", MaxRows: 100, Fields: []field.Field{
			{
				Path: "indicators.*.code", Label: i18n.T("Wirkungsindikator", "Indicator"), Required: true, Wide: true, IfInvalid: numbered(63),
				Type: field.Code{Source: indicatorSource, Unlisted: field.Text{Max: 20}}, Columns: columns("Indikator"),
			},
			{Path: "indicators.*.value", Label: i18n.T("Wert des Indikators", "Value of the indicator"), Type: field.Decimal{Digits: 9, Scale: 2}, Required: true},
		}},
	}
}

// arfCase applies codes 51 to 62.
func (c *checker) arfCase() {
	v := c.Values
	detailed := v.Has("arf.recipientType") || v.Has("arf.cofinanced") || v.HasAny("arf.share") || v.HasAny("subcontractors")
	if !v.Bool("arf.relevant") {
		c.codeIf(detailed, 62, "arf.relevant")
		return
	}
	if Recipient.kind(v) == NaturalPerson {
		for i, part := range nameParts {
			c.codeIf(!v.Has(Recipient.At(part)), 52+i, Recipient.At(part))
		}
		c.doubt(sureInNames, "recipient.givenName", "recipient.familyName")
	}
	c.codeIf(!v.HasAny("indicators"), 61, "indicators.1.code")
	c.codeIf(!v.Has("arf.recipientType"), 51, "arf.recipientType")
	c.codeIf(!v.Has("arf.cofinanced"), 51, "arf.cofinanced")
	switch shares := v.HasAny("arf.share"); {
	case !v.Bool("arf.cofinanced"):
		c.codeIf(shares, 58, "arf.cofinanced")
	case !shares:
		c.code(56, "arf.share.arf")
	case !v.Has("arf.share.arf"):
		c.code(57, "arf.share.arf")
	default:
		c.codeIf(!v.Has("arf.share.national") && !v.Has("arf.share.union"), 57, "arf.share.national")
	}
	c.subcontractors()
}

func (c *checker) subcontractors() {
	v := c.Values
	rows, contracted := v.Rows("subcontractors"), v.Get("arf.recipientType") == contractor
	c.codeIf(rows > 0 && !contracted, 59, "arf.recipientType")
	if rows == 0 && contracted {
		c.found.Add(ruleNoSubcontractor, "arf.recipientType", i18n.T(
			"Zu einem Auftragnehmer sind die Unterauftragnehmer zu melden. Tragen Sie sie ein, wenn es welche gibt.",
			"A contractor's subcontractors are to be reported. Enter them, if there are any."))
	}
	for n := range rows {
		p := Party(field.Row("subcontractors.*", n+1))
		if p.kind(v) == NaturalPerson {
			c.require(p.At("givenName"), p.At("familyName"), p.At("birthDate"))
		} else {
			c.organisation(p, 60)
			c.unmixed(p, personParts)
		}
	}
}
