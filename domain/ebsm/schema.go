package ebsm

import (
	"slices"
	"sync"

	"meldeportal/domain/codelist"
	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Partners and Sites are the field.Sources of master data. Without them, GLNs are typed.
const (
	Partners = string(directory.Partners)
	Sites    = string(directory.Sites)
)

// Mass is the type of a mass in kilograms.
func Mass() field.Decimal { return field.Decimal{Digits: 9, Scale: massScale, Unit: "kg"} }

func gs1() field.Type { return field.Digits{Length: 13} }

func code(source string) field.Code { return field.Code{Source: source, Unlisted: gs1()} }

func fewCodes(source string) field.Code {
	return field.Code{Source: source, Unlisted: gs1(), Few: true}
}

// TenantSettings returns what a tenant that reports notes says about itself.
func TenantSettings() field.Section {
	return field.Section{Title: i18n.T("Begleitscheine", "Consignment notes"), Fields: []field.Field{
		{
			Path: "ebsm.gln", Label: i18n.T("Eigene Personen-GLN", "Own party GLN"), Type: gs1(),
			Hint: i18n.T("Damit ist Ihre Organisation im EDM registriert.", "Your organisation is registered with it in the EDM."),
		},
		{Path: "ebsm.postcode", Label: i18n.T("PLZ des üblichen Empfangsorts", "Postcode of the usual place of receipt"), Type: field.Digits{Length: 4}, Wide: true},
	}}
}

// noteSchema returns the fields of a note.
var noteSchema = sync.OnceValue(newSchema)

func newSchema() *field.Schema {
	sender, receiver := i18n.T("Übergeber", "Sender"), i18n.T("Übernehmer", "Receiver")
	return field.NewSchema(
		field.Section{Title: i18n.T("Abfall", "Waste"), Fields: slices.Concat(material("waste", i18n.Same("%s"), true), []field.Field{
			{Path: "treatment", Label: i18n.T("Behandlungsverfahren", "Treatment operation"), Type: code(codelist.Treatments), Wide: true},
			{Path: "pop", Label: i18n.T("POP-Abfall", "POP waste"), Type: field.Flag{}, Columns: []string{"POP"}},
		})},
		field.Section{Title: sender, Fields: slices.Concat(
			party("sender", sender, true), unregistered("sender", sender), place("loading", i18n.T("Absendeort", "Place of dispatch")),
		)},
		field.Section{Title: i18n.T("Transport", "Transport"), Fields: []field.Field{
			{Path: "start", Label: i18n.T("Transportbeginn", "Start of transport"), Type: field.Date{}, Required: true},
			{Path: "received", Label: i18n.T("Empfang", "Received on"), Type: field.Date{}, Required: true, Columns: []string{"Empfangsdatum"}},
		}},
		carrierSection(),
		field.Section{Title: receiver, Fields: slices.Concat(
			party("receiver", receiver, true), place("unloading", i18n.T("Empfangsort", "Place of receipt")),
		)},
		field.Section{Title: i18n.T("Nummer und Bemerkung", "Number and remark"), Fields: []field.Field{
			{Path: "number.serial", Label: i18n.T("Laufende Nummer", "Serial number"), Type: field.Text{Max: maxID - 2}, Columns: []string{"Nummer", "Number"}},
			{Path: "number.year", Label: i18n.T("Jahr (zweistellig)", "Year (two digits)"), Type: year{}, Columns: []string{"Jahr", "Year"}},
			{Path: "remark", Label: i18n.T("Bemerkung", "Remark"), Type: field.Text{Max: maxRemark, Lines: true}, Wide: true},
			{
				Path: "senderNumber", Label: i18n.T("Nummer des Übergebers", "Sender's number"), Type: reference{}, More: true,
				Hint: i18n.T("Laufende Nummer und Jahr, etwa 17/26.", "Serial and year, such as 17/26."),
			},
			{Path: "notifier", Label: i18n.T("GLN des Meldenden", "Notifier's GLN"), Type: gs1(), Required: true, More: true},
		}},
		field.Section{
			Title: i18n.T("Berichtigung nach der Übernahme", "Correction after receipt"), Rare: true,
			Hint:   i18n.T("Nur wenn Abfallart oder Masse von den Angaben vor dem Transport abweichen.", "Only if type or mass differ from what was stated before the transport."),
			Fields: material("corrected", i18n.T("%s (berichtigt)", "%s (corrected)"), false),
		},
		field.Section{
			Title: i18n.T("Kette (Strecke oder Tour)", "Chain of notes"), Rare: true,
			Hint: i18n.T("Jeder Begleitschein einer Kette nennt den nächsten, der letzte ihr Ende.", "Each note of a chain names the next, and the last marks its end."),
			Fields: append(referring(nextNote, i18n.T("Nachfolgender Begleitschein", "Next note")),
				field.Field{Path: chainEnd, Label: i18n.T("Ende der Kette", "End of the chain"), Type: field.Flag{}}),
		},
		field.Section{
			Title: i18n.T("Streckengeschäftspartner", "Intermediate collector"), Rare: true, List: "intermediates", MaxRows: maxRows,
			Hint: i18n.T("Erleichterung Streckengeschäft: alle Sammler, die den Abfall nur rechtlich übernehmen, der Reihe nach mit Personen-GLN.",
				"Simplified drop shipment: every collector who takes the waste over only in law, in order, by party GLN."),
			Fields: party("intermediates.*", i18n.T("Streckengeschäftspartner", "Intermediate collector"), true),
		},
		field.Section{Title: i18n.T("Aufteilung (Splitting)", "Splitting"), Rare: true, Fields: referring(originalNote, i18n.T("Ursprünglicher Begleitschein", "Original note"))},
		contamination("waste", i18n.T("Kontamination", "Contamination")),
		contamination("corrected", i18n.T("Kontamination (berichtigt)", "Contamination (corrected)")),
	)
}

// The paths of a note's references to others. Each reference has a number and its issuer.
const (
	nextNote     = "chain.next"
	chainEnd     = "chain.end"
	originalNote = "split"
)

func carrierSection() field.Section {
	return field.Section{Title: i18n.T("Transporteur", "Carrier"), List: "carriers", MinRows: 1, MaxRows: maxRows, Fields: slices.Concat(
		party("carriers.*", i18n.T("Transporteur", "Carrier"), false), []field.Field{
			{Path: "carriers.*.mode", Label: i18n.T("Transportart", "Mode of transport"), Type: fewCodes(codelist.TransportModes), Required: true},
			{Path: "carriers.*.vehicle", Label: i18n.T("Kennzeichen", "Vehicle"), Type: field.Text{Max: maxID}, More: true},
		},
	)}
}

func referring(path string, role i18n.Text) []field.Field {
	return []field.Field{
		{Path: path + ".number", Label: role, Type: reference{}, Wide: true, Hint: i18n.T("Seine Nummer, etwa 17/26.", "Its number, such as 17/26.")},
		{
			Path: path + ".issuer", Label: i18n.T("%s: Aussteller-GLN", "%s: Issuer's GLN").With(role), Short: i18n.T("Aussteller-GLN", "Issuer's GLN"),
			Columns: []string{role.DE + ": GLN der Nummer", role.EN + ": GLN of the number"},
			Type:    gs1(), Hint: i18n.T("Leer: wie bei diesem Begleitschein.", "Empty: the same as this note's."),
		},
	}
}

func unregistered(path string, role i18n.Text) []field.Field {
	return within(path, role, []field.Field{{
		Path: ".unregistered", Short: i18n.T("Nicht im EDM registriert (Sammel-GLN)", "Not registered in the EDM (collective GLN)"),
		Type: field.Flag{}, More: true, Wide: true,
	}})
}

func material(path string, label i18n.Text, required bool) []field.Field {
	fields := []field.Field{
		{Path: ".type", Label: i18n.T("Abfallart", "Waste type"), Type: code(codelist.WasteTypes), Wide: true},
		{Path: ".mass", Label: i18n.T("Masse (kg)", "Mass (kg)"), Type: Mass()},
		{Path: ".method", Label: i18n.T("Bestimmungsart", "How the mass was found"), Type: fewCodes(codelist.QuantificationTypes)},
	}
	for i, f := range fields {
		fields[i].Path, fields[i].Label, fields[i].Required = path+f.Path, label.With(f.Label), required
	}
	return fields
}

func contamination(path string, label i18n.Text) field.Section {
	list := path + ".contamination"
	return field.Section{Title: label, Rare: true, List: list, MaxRows: maxRows, Fields: []field.Field{
		{Path: list + ".*.group", Label: label, Type: fewCodes(codelist.Contaminations), Wide: true},
	}}
}

func party(path string, role i18n.Text, required bool) []field.Field {
	gln := field.Field{
		Path: path + ".gln", Label: role, Short: i18n.T("Name oder GLN", "Name or GLN"), Type: code(Partners),
		Required: required, Wide: true, Columns: []string{role.DE + "-GLN", role.EN + " GLN"},
	}
	return append([]field.Field{gln}, within(path, role, []field.Field{
		{Path: ".name", Short: i18n.T("Name", "Name"), Type: field.Text{Max: directory.MaxName}, More: true, Wide: true},
		{Path: ".street", Short: i18n.T("Straße", "Street"), Type: field.Text{Max: directory.MaxStreet}, More: true, Wide: true},
		{Path: ".postcode", Short: i18n.T("PLZ", "Postcode"), Type: field.Text{Max: directory.MaxPostcode}, More: true},
		{Path: ".city", Short: i18n.T("Ort", "Town"), Type: field.Text{Max: directory.MaxCity}, More: true},
		{Path: ".country", Short: i18n.T("Land", "Country"), Type: directory.Country{}, More: true},
	})...)
}

func place(path string, role i18n.Text) []field.Field {
	fields := within(path, role, []field.Field{
		{Path: ".postcode", Short: i18n.T("PLZ", "Postcode"), Type: field.Text{Max: directory.MaxPostcode}},
		{Path: ".country", Short: i18n.T("Land", "Country"), Type: directory.Country{}},
		{Path: ".site", Short: i18n.T("Standort", "Site"), Type: code(Sites), More: true, Wide: true},
		{Path: ".installation", Short: i18n.T("Anlage", "Installation"), Type: code(Sites), More: true, Wide: true},
		{Path: ".stationary", Short: i18n.T("Ortsfeste Anlage bei mobiler Anlage", "Stationary installation of a mobile one"), Type: code(Sites), More: true, Wide: true},
	})
	// The section is the party's, so these need their whole label.
	for i := range fields {
		fields[i].Short = i18n.Text{}
	}
	return fields
}

// within puts fields below a path, and names them after a role.
func within(path string, role i18n.Text, fields []field.Field) []field.Field {
	for i, f := range fields {
		fields[i].Path, fields[i].Label = path+f.Path, i18n.Same("%s: %s").With(role, f.Short)
	}
	return fields
}
