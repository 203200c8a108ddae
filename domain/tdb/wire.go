package tdb

import (
	"maps"
	"slices"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/soap"
)

const namespace = "http://transparenzportal.gv.at/foerderfallLeistungsdaten"

// The elements around the records, and around a record's content.
const (
	transmissionRoot = "UebermittlungFoerderfallLeistungsdaten"
	statusRoot       = "UpdateStatusFoerderfall"
	entryElement     = "FoerderfallLeistungsdaten"
	statusElement    = "StatusFoerderfall"
	caseElement      = "Foerderfall"
	paymentElement   = "Leistungsdaten"
	subjectElement   = "Foerdergegenstand"
	referenceAttr    = "AufruferReferenz"
)

// The actions of table 8.
const (
	actionEnter   = "E"
	actionCorrect = "K"
	actionDelete  = "L"
)

// mappings are by element and by the unit of the period, which is part of its elements' names.
var mappings = func() map[[2]string]soap.Mapping {
	all := map[[2]string]soap.Mapping{}
	for _, unit := range periodUnits {
		all[[2]string{caseElement, unit}], all[[2]string{paymentElement, unit}] = caseMapping(unit), paymentMapping(unit)
	}
	return all
}()

var periodUnits = []string{"Tag", "Monat", "Jahr"}

// places pairs each path of elements with the field that follows it.
func places(pairs ...string) soap.Mapping {
	var m soap.Mapping
	for pair := range slices.Chunk(pairs, 2) {
		m = append(m, soap.Place{XML: pair[0], Field: pair[1]})
	}
	return m
}

func caseMapping(unit string) soap.Mapping {
	const arf = "ArfFoerderfallFields/"
	return slices.Concat(
		places("VorgangsId", "process", "FoerderfallId", "id", "AntragsId", "application", "LeistungsangebotID", "programme", subjectElement, "subjects"),
		statusPlaces(), bodyPlaces(), partyPlaces("Foerdernehmer/", Recipient),
		places(
			"Foerdernehmer/@updateAllLeistungsempfaenger", "updatePayments",
			"Kontaktinfo/Kontakt", "contact.name", "Kontaktinfo/KontaktEmail", "contact.email", "Kontaktinfo/KontaktTel", "contact.phone",
			"GueltigBis", "validUntil",
			"ErweiterterFoerderfallType", "arf.relevant",
			arf+"FoerdernehmerNatPersVorname", "recipient.givenName",
			arf+"FoerdernehmerNatPersZuname", "recipient.familyName",
			arf+"FoerdernehmerNatPersGeburtsdatum", "recipient.birthDate",
			arf+"Kofinanzierung", "arf.cofinanced",
			arf+"KofinanzierungAnteil/ArfAnteil", "arf.share.arf",
			arf+"KofinanzierungAnteil/NationalerAnteil", "arf.share.national",
			arf+"KofinanzierungAnteil/AnteilAndereUnionsfonds", "arf.share.union",
			arf+"Empfaengertyp", "arf.recipientType",
		),
		soap.Mapping{
			{XML: arf + "Unterauftragnehmer", Field: "subcontractors", Rows: slices.Concat(places(
				"AuftragnehmerNatPers/Vorname", "subcontractors.*.givenName",
				"AuftragnehmerNatPers/Nachname", "subcontractors.*.familyName",
				"AuftragnehmerNatPers/Geburtsdatum", "subcontractors.*.birthDate",
			), organisationPlaces("AuftragnehmerNichtNatPers/", "subcontractors.*"))},
			{XML: "Wirkungsindikator", Field: "indicators", Rows: places("Indikator", "indicators.*.code", "Wert", "indicators.*.value")},
		},
		places(
			"VerpflichtendeLeistungAnDritte", "thirdParty", "Bedarfsgemeinschaft", "community", "DeminimisRelevant", "deMinimis",
			unit+"Von", "period.from", unit+"Bis", "period.to", "Foerderfallbeschreibung", "description",
		),
	)
}

// paymentMapping follows the example in 4.2.2.8, because table 18 is empty in
// our copy. The body and the payee are assumed to stand in the example's gap.
func paymentMapping(unit string) soap.Mapping {
	return slices.Concat(
		places(
			"FoerderfallId", "case", "LeistungsdatenId", "id", "Leistungsbezeichnung", "label", "Betrag", "amount",
			unit+"Von", "period.from", unit+"Bis", "period.to", "DatumAuszahlung", "date", "CoFinanziert", "cofinancing",
			"VerpflichtungLeistungAnDritte", "thirdParty", "Bedarfsgemeinschaft", "community", "FremdSchluessel", "reference",
		),
		bodyPlaces(), partyPlaces("Leistungsempfaenger/", Payee),
		places(
			"Leistungsempfaenger/@updateFoerdernehmer", "updateCase",
			"ErweiterterLeistungsdatenType", "arf.relevant", "ArfAuszahlungFields/Anteil", "arf.share",
		),
	)
}

func statusPlaces() soap.Mapping {
	return places("Status/Datum", "status.date", "Status/Status", "status.value", "Status/Betrag", "status.amount")
}

// statusMapping is that of a status update (table 27).
func statusMapping() soap.Mapping {
	return append(places("FoerderfallId", "id", "OkzLst", "body.okz"), statusPlaces()...)
}

func bodyPlaces() soap.Mapping {
	return places("Foerdergeber/OkzLst", "body.okz", "Foerdergeber/NameLst", "body.name")
}

func partyPlaces(xml string, p Party) soap.Mapping {
	return append(
		places(xml+"FoerdernehmerNatPers/vbPK_ZP_TD", p.At("vbpkTD"), xml+"FoerdernehmerNatPers/vbPK_AS", p.At("vbpkAS")),
		organisationPlaces(xml+"FoerdernehmerNichtNatPers/", p)...)
}

func organisationPlaces(xml string, p Party) soap.Mapping {
	return places(xml+"IdentifikationTyp", p.At("idType"), xml+"IdentifikationValue", p.At("id"), xml+"Unternehmensname", p.At("name"))
}

func elementOf(kind string) string {
	if kind == PaymentKind {
		return paymentElement
	}
	return caseElement
}

// travelling returns a record without what stays in the portal. A person's name travels only with an ARF case.
func travelling(kind string, v field.Values) field.Values {
	wire, party := v.Clone(), partyOf(kind)
	for _, part := range partyParts {
		named := kind == CaseKind && v.Bool("arf.relevant") && slices.Contains(nameParts, part)
		if !named && !strings.HasPrefix(part, "vbpk") && !slices.Contains(organisationParts, part) {
			delete(wire, party.At(part))
		}
	}
	delete(wire, "account")
	party.pad(wire)
	for n := range v.Rows("subcontractors") {
		Party(field.Row("subcontractors.*", n+1)).pad(wire)
	}
	return wire
}

// encode returns the element of a case or a payment.
func encode(kind string, v field.Values) *soap.Node {
	wire, name := travelling(kind, v), elementOf(kind)
	if v.Bool("arf.relevant") {
		wire.Set("arf.relevant", arfMark)
	}
	if Payee.kind(wire) != "" && !v.Has("updateCase") { // the attribute is required (table 20)
		wire.Set("updateCase", "false")
	}
	n := mappings[[2]string{name, unitOf(v.Get("period.from"))}].Encode(soap.Element(name), wire)
	if i := slices.Index(n.Children, n.Child(subjectElement)); i >= 0 {
		var each []*soap.Node
		for _, code := range Split(v.Get("subjects")) {
			each = append(each, &soap.Node{Name: subjectElement, Text: code, Field: "subjects"})
		}
		n.Children = slices.Replace(n.Children, i, i+1, each...)
	}
	return n
}

// encodeDeletion returns the element that carries only a record's ids (table 10).
func encodeDeletion(kind string, v field.Values) *soap.Node {
	ids := maps.Clone(v)
	maps.DeleteFunc(ids, func(path string, _ field.Value) bool { return path != "id" && path != "case" })
	return encode(kind, ids)
}

// decode returns the texts of a case or a payment by field, and the elements that have no field.
func decode(n *soap.Node) (texts map[string]string, unknown []*soap.Node) {
	unit := periodUnits[0]
	for _, u := range periodUnits {
		if n.Child(u+"Von") != nil {
			unit = u
		}
	}
	texts, unknown = mappings[[2]string{n.Name, unit}].Decode(n)
	for _, further := range n.All(subjectElement) {
		if i := slices.Index(unknown, further); i >= 0 && n.Name == caseElement {
			texts["subjects"] += ", " + further.Text
			unknown = slices.Delete(unknown, i, i+1)
		}
	}
	if texts["arf.relevant"] == arfMark {
		texts["arf.relevant"] = "true"
	}
	return texts, unknown
}

// onlyStatusChanged reports whether a status update says all that a correction of a case would.
func onlyStatusChanged(reported, now field.Values) bool {
	before, after := travelling(CaseKind, reported), travelling(CaseKind, now)
	if !now.Has("updatePayments") { // it was an instruction, which the TDB does not keep
		delete(before, "updatePayments")
	}
	// A status update is not known to take an amount away.
	if before.Equal(after) || before.Has("status.amount") && !after.Has("status.amount") {
		return false
	}
	for _, place := range statusPlaces() {
		delete(before, place.Field)
		delete(after, place.Field)
	}
	return before.Equal(after)
}
