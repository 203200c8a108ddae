package tdb

import (
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// The names under which records, their area and their connection are stored.
const (
	CaseKind    = "tdb-case"
	PaymentKind = "tdb-payment"
	Area        = "tdb"
	Service     = "tdb"
)

// The lengths of tables 10, 23 and 25.
const (
	maxID   = 45
	maxName = 250
)

func columns(names ...string) []string { return names }

func idField(label i18n.Text, headings ...string) field.Field {
	return field.Field{
		Path: "id", Label: label, Type: field.Text{Max: maxID}, Columns: headings,
		Hint: i18n.T("Leer lassen für die nächste freie.", "Leave empty for the next free one."),
	}
}

func bodyField() field.Field {
	return field.Field{
		Path: "body.okz", Label: i18n.T("Abwicklungsstelle", "Processing body"), Type: field.Code{Source: Bodies, Unlisted: OKZ{}, Few: true},
		Required: true, Wide: true, Columns: columns("OkzLst", "OKZ"),
	}
}

func bodyNameField() field.Field {
	return field.Field{
		Path: "body.name", Label: i18n.T("Name der Abwicklungsstelle", "Name of the processing body"), Type: field.Text{Max: maxName},
		Required: true, Wide: true, Columns: columns("NameLst"), Hint: i18n.T(
			"Wird beim Speichern von der Abwicklungsstelle übernommen.", "It is taken from the processing body when you save."),
	}
}

func contactFields() []field.Field {
	return []field.Field{
		{Path: "contact.name", Label: i18n.T("Kontakt", "Contact"), Type: field.Text{Max: 200}, Wide: true},
		{Path: "contact.email", Label: i18n.T("Kontakt: E-Mail", "Contact: e-mail"), Type: field.Text{Max: 50}, Wide: true},
		{Path: "contact.phone", Label: i18n.T("Kontakt: Telefon", "Contact: phone"), Type: field.Text{Max: 20}, Columns: columns("KontaktTel")},
	}
}

// periodFields serve all three kinds of period: what is entered says which it is.
func periodFields(missing, invalid rule.Rule) []field.Field {
	required := missing != rule.Rule{}
	return []field.Field{
		{
			Path: "period.from", Label: i18n.T("Zeitraum von", "Period from"), Type: bound{}, Columns: columns("TagVon", "MonatVon", "JahrVon"),
			Required: required, IfMissing: missing, IfInvalid: invalid,
			Hint: i18n.T("Jahr, Monat (03.2026) oder Tag.", "A year, month (2026-03) or day."),
		},
		{
			Path: "period.to", Label: i18n.T("Zeitraum bis", "Period to"), Type: bound{}, Columns: columns("TagBis", "MonatBis", "JahrBis"),
			Required: required, IfMissing: missing, IfInvalid: invalid,
		},
	}
}

func attributeFields() []field.Field {
	return []field.Field{
		{
			Path: "thirdParty", Label: i18n.T("Leistung an Dritte", "Service to third parties"), Type: field.Flag{Optional: true},
			Columns: columns("VerpflichtendeLeistungAnDritte", "VerpflichtungLeistungAnDritte"),
		},
		{Path: "community", Label: i18n.T("Bedarfsgemeinschaft", "Community of need"), Type: field.Flag{Optional: true}},
	}
}

func registers(foreign bool) field.Enum {
	all := field.Enum{
		{Value: "XFN", Label: i18n.T("Firmenbuch", "Company register")},
		{Value: "XZVR", Label: i18n.T("Vereinsregister", "Associations (ZVR)")},
		{Value: "XERSB", Label: i18n.T("Ergänzungsregister (ERsB)", "Supplementary register (ERsB)")},
		{Value: "KUR", Label: i18n.T("Unternehmensregister (KUR)", "Business register (KUR)")},
		{Value: "XGKZ", Label: i18n.T("Gemeindekennziffer", "Municipality code")},
		{Value: "XGLN", Label: i18n.T("GLN", "GLN")},
	}
	if foreign {
		return append(all, field.Option{Value: "SONST", Label: i18n.T("Ausländische Kennnummer", "Foreign number")})
	}
	return all
}

func nameFields() []field.Field {
	return []field.Field{
		{Path: "givenName", Label: i18n.T("Vorname", "Given name"), Type: field.Text{Max: maxName}, Personal: true},
		{Path: "familyName", Label: i18n.T("Familienname", "Family name"), Type: field.Text{Max: maxName}, Personal: true, Columns: columns("Nachname", "Zuname")},
		{Path: "birthDate", Label: i18n.T("Geburtsdatum", "Date of birth"), Type: field.Date{}, Personal: true},
	}
}

func organisationFields(foreign bool, invalid rule.Rule) []field.Field {
	return []field.Field{
		{Path: "name", Label: i18n.T("Unternehmensname", "Name of the organisation"), Type: field.Text{Max: maxName}, Wide: true},
		{Path: "idType", Label: i18n.T("Register", "Register"), Type: registers(foreign), IfInvalid: invalid, Columns: columns("IdentifikationTyp")},
		{Path: "id", Label: i18n.T("Stammzahl", "Register number"), Type: field.Text{Max: 30}, IfInvalid: invalid, Columns: columns("IdentifikationValue")},
	}
}

// fields returns the inputs for either kind of person.
func (p Party) fields() []field.Field {
	text := field.Text{Max: 100}
	lookUp := []field.Field{
		{Path: "postcode", Label: i18n.T("PLZ", "Postcode"), Type: text},
		{Path: "city", Label: i18n.T("Ort", "Town"), Type: text},
		{Path: "street", Label: i18n.T("Straße", "Street"), Type: text},
		{Path: "number", Label: i18n.T("Hausnummer", "House number"), Type: text},
		{
			Path: "vbpkTD", Label: i18n.Same("vbPK ZP-TD"), Type: vbpk{}, Wide: true,
			Hint: i18n.T("Verschlüsseltes Personenkennzeichen. „Im Register suchen“ trägt beide ein.", "Encrypted personal identifier. “Search the register” fills in both."),
		},
		{Path: "vbpkAS", Label: i18n.Same("vbPK AS"), Type: vbpk{}, Wide: true},
		{
			Path: "foundAs", Label: i18n.T("Im Register gefunden als", "Found in the register as"), Type: field.Text{Max: 3 * maxName}, Wide: true,
			Hint: i18n.T("Leeren, wenn Sie die vbPK selbst einfügen.", "Empty it if you paste the vbPK yourself."),
		},
	}
	for i := range lookUp {
		lookUp[i].More, lookUp[i].Personal = true, true
	}
	only := func(kind string, fields []field.Field) []field.Field {
		for i, f := range fields {
			fields[i].Path, fields[i].When = p.At(f.Path), field.Condition{Path: p.At("kind"), Is: []string{kind}}
		}
		return fields
	}
	kind := field.Field{Path: p.At("kind"), Label: i18n.T("Art der Person", "Kind of person"), Type: field.Enum{
		{Value: NaturalPerson, Label: i18n.T("natürliche Person", "natural person")},
		{Value: legalPerson, Label: i18n.T("Organisation", "organisation")},
	}}
	return slices.Concat([]field.Field{kind},
		only(NaturalPerson, nameFields()), only(legalPerson, organisationFields(false, numbered(30))), only(NaturalPerson, lookUp))
}

func paymentSchema() *field.Schema {
	reference := field.Text{Max: maxReference}
	return field.NewSchema(
		field.Section{Title: i18n.T("Auszahlung", "Payment"), Fields: slices.Concat([]field.Field{
			{
				Path: "case", Label: i18n.T("Förderungsfall", "Grant case"), Type: field.Code{Source: caseSource, Unlisted: field.Text{Max: maxID}},
				Required: true, Wide: true, Columns: columns("FoerderfallId", "Förderungsfall-ID"),
			},
			{
				Path: "amount", Label: i18n.T("Betrag", "Amount"), Type: Money(), Required: true, IfMissing: numbered(20),
				Hint: i18n.T("Negativ bei Rückzahlung.", "Negative for a repayment."),
			},
			{
				Path: "date", Label: i18n.T("Ausgezahlt am", "Paid on"), Type: field.Date{}, Required: true,
				IfMissing: numbered(23), IfInvalid: numbered(24), Columns: columns("DatumAuszahlung", "Auszahlungsdatum"),
			},
			{
				Path: "label", Label: i18n.T("Bezeichnung", "Designation"), Type: field.Text{Max: maxPaymentLabel}, Required: true, Wide: true,
				IfMissing: numbered(19), Columns: columns("Leistungsbezeichnung"),
			},
		}, periodFields(numbered(21), numbered(22)), []field.Field{bodyField()})},
		field.Section{Title: i18n.T("Kennung", "Identification"), Rare: true, Fields: []field.Field{
			idField(i18n.T("Auszahlungs-ID", "Payment id"), "LeistungsdatenId", "LeistungsId"), bodyNameField(),
		}},
		field.Section{Title: i18n.T("Buchung und Merkmale", "Booking and attributes"), Rare: true, Fields: slices.Concat([]field.Field{
			{Path: "reference", Label: i18n.T("Fremdschlüssel", "Own reference"), Type: reference, Hint: i18n.T("Etwa Ihre Belegnummer.", "Such as your voucher number.")},
			{Path: "account", Label: i18n.T("Buchungskonto", "Account"), Type: reference, Hint: i18n.T("Wird nicht gemeldet.", "It is not reported.")},
			{Path: "cofinancing", Label: i18n.T("Kofinanzierung", "Co-financing"), Type: reference, Columns: columns("CoFinanziert")},
		}, attributeFields())},
		field.Section{
			Title: i18n.T("Abweichender Empfänger", "Different payee"), Rare: true,
			Hint: i18n.T("Nur wenn nicht an den Förderungsempfänger des Falls gezahlt wurde.", "Only if the money did not go to the case's recipient."),
			Fields: append(Payee.fields(), field.Field{
				Path: "updateCase", Label: i18n.T("Auch im Förderungsfall übernehmen", "Make them the case's recipient too"), Type: field.Flag{},
				Wide: true, Columns: columns("updateFoerdernehmer"),
			}),
		},
		field.Section{Title: arfTitle(), Rare: true, Fields: []field.Field{
			arfFlag("ErweiterterLeistungsdatenType"),
			{Path: "arf.share", Label: i18n.T("Anteil", "Share"), When: whenARF(), Type: field.Enum{
				{Value: "ARF_ANTEIL", Label: i18n.T("ARF-Mittel", "ARF funds")},
				{Value: "NATIONALER_ANTEIL", Label: i18n.T("nationale Mittel", "national funds")},
				{Value: "ANDERER_UNIONSFONDS_ANTEIL", Label: i18n.T("andere Unionsfonds", "other Union funds")},
			}},
		}},
	)
}

func caseSchema() *field.Schema {
	return field.NewSchema(slices.Concat([]field.Section{
		{Title: i18n.T("Förderung", "Grant"), Fields: []field.Field{
			{
				Path: "programme", Label: i18n.T("Leistungsangebot", "Programme"), Type: field.Code{Source: Programmes, Unlisted: programmeID{}},
				Required: true, Wide: true, IfMissing: numbered(7), IfInvalid: numbered(8), Columns: columns("LeistungsangebotID"),
			},
			{
				Path: "subjects", Label: i18n.T("Förderungsgegenstand", "Subject"), Type: field.Code{Source: subjectSource, Unlisted: subjectList{}},
				Required: true, Wide: true, IfMissing: numbered(10), IfInvalid: numbered(11), Columns: columns("Foerdergegenstand"),
			},
			{Path: "status.value", Label: i18n.T("Status", "Status"), Type: Statuses(), Required: true, IfMissing: numbered(33), IfInvalid: numbered(35)},
			{Path: "status.date", Label: i18n.T("Statusdatum", "Date of the status"), Type: field.Date{}, Required: true, IfMissing: numbered(33)},
			{
				Path: "status.amount", Label: i18n.T("Betrag", "Amount"), Type: Money(),
				Hint: i18n.T("Nötig bei „gewährt“ und „zurückgefordert“.", "Needed if granted or reclaimed."),
			},
			{
				Path: "description", Label: i18n.T("Beschreibung", "Description"), Type: field.Text{Max: maxDescription}, Wide: true,
				Columns: columns("Foerderfallbeschreibung"),
			},
			bodyField(),
		}},
		{Title: i18n.T("Förderungsempfänger", "Recipient"), Fields: append(Recipient.fields(), field.Field{
			Path: "updatePayments", Label: i18n.T("Auch in allen Auszahlungen übernehmen", "Make them the payee of all payments too"), Type: field.Flag{},
			Wide: true, More: true, Columns: columns("updateAllLeistungsempfaenger"),
		}), Hint: i18n.T(
			"Zum Senden nötig. Eine Person suchen Sie mit Name und Geburtsdatum im Register; ein Unternehmen braucht Name, Register und Stammzahl.",
			"Needed for sending. Look a person up in the register by name and date of birth; an organisation needs its name, register and number.")},
		{Title: i18n.T("Kennung und Kontakt", "Identification and contact"), Rare: true, Fields: slices.Concat(
			[]field.Field{idField(i18n.T("Förderungsfall-ID", "Case id"), "FoerderfallId"), bodyNameField()}, contactFields(),
		)},
		{Title: i18n.T("Zeitraum und Merkmale", "Period and attributes"), Rare: true, Fields: slices.Concat(
			periodFields(rule.Rule{}, numbered(64)),
			[]field.Field{{Path: "deMinimis", Label: i18n.Same("De-minimis"), Type: field.Flag{Optional: true}, Columns: columns("DeminimisRelevant")}},
			attributeFields(),
		)},
		{Title: i18n.T("Vorgang und Antrag", "Process and application"), Rare: true, Fields: []field.Field{
			{
				Path: "process", Label: i18n.T("Vorgangs-ID", "Process id"), Type: field.Text{Max: maxID},
				Hint: i18n.T("Verknüpft Fälle, etwa eines Konsortiums.", "Links cases, such as a consortium's."),
			},
			{
				Path: "validUntil", Label: i18n.T("Gültig bis", "Valid until"), Type: field.Date{},
				Hint: i18n.T("Tag, an dem der Empfänger ausschied.", "The day on which the recipient left."),
			},
			{Path: "application", Label: i18n.T("Antrags-ID", "Application id"), Type: field.Text{Max: 40}},
		}},
	}, arfSections())...)
}
