package tdb

import (
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// TenantSettings returns what a tenant that reports grants says about itself.
func TenantSettings() field.Section {
	return field.Section{Title: i18n.T("Transparenzdatenbank", "Transparenzdatenbank"), Fields: []field.Field{
		{
			Path: "tdb.sender.okz", Label: i18n.T("OKZ der übermittelnden Stelle", "OKZ of the sender"), Type: OKZ{}, Wide: true,
			Hint: i18n.T("Leer: Jede Abwicklungsstelle übermittelt selbst.", "Empty: each processing body sends for itself."),
		},
		{Path: "tdb.sender.name", Label: i18n.T("Name der übermittelnden Stelle", "Name of the sender"), Type: field.Text{Max: maxName}, Wide: true},
		{
			Path: "tdb.deadline", Label: i18n.T("Meldefrist in Tagen", "Deadline in days"), Type: field.Decimal{Digits: 3},
			Hint: i18n.T("Ab Gewährung oder Auszahlung. Leer: %d.", "From the award or the payment. Empty: %d.").With(usualDeadlineDays),
		},
	}}
}

// BodySchema returns the fields of a processing body.
func BodySchema() *field.Schema {
	return field.NewSchema(
		field.Section{Title: i18n.T("Abwicklungsstelle", "Processing body"), Fields: []field.Field{
			{
				Path: "okz", Label: i18n.Same("OKZ"), Type: OKZ{}, Required: true, Wide: true,
				Hint: i18n.T("Organisationskennzeichen, etwa XFN-261480f.", "The body's official code, such as XFN-261480f."),
			},
			{Path: "name", Label: i18n.T("Name", "Name"), Type: field.Text{Max: maxName}, Required: true, Wide: true},
		}},
		field.Section{
			Title: i18n.T("Kontakt für Empfänger", "Contact for recipients"), Fields: contactFields(),
			Hint: i18n.T("Gilt, wenn weder Fall noch Leistungsangebot einen Kontakt nennen.", "Used if neither the case nor the programme names a contact."),
		},
	)
}

// ProgrammeSchema returns the fields of a programme.
func ProgrammeSchema() *field.Schema {
	free := i18n.T("Leer: Jeder Fall gibt es selbst an.", "Empty: each case states it.")
	return field.NewSchema(
		field.Section{Title: i18n.T("Leistungsangebot", "Programme"), Fields: []field.Field{
			{Path: "name", Label: i18n.T("Bezeichnung", "Name"), Type: field.Text{Max: maxName}, Required: true, Wide: true},
			{Path: "number", Label: i18n.T("ID im Echtbetrieb", "Id in production"), Type: field.Digits{Length: 7}, Required: true},
			{Path: "testNumber", Label: i18n.T("ID im Testsystem", "Id in the test system"), Type: field.Digits{Length: 7}},
			{
				Path: "bodies", Label: i18n.T("Berechtigte OKZ", "Entitled OKZ"), Type: OKZ{Patterns: true}, Wide: true,
				Hint: i18n.T("Durch Beistrich getrennt. Leer: alle Ihre Stellen.", "Separated by commas. Empty: all your bodies."),
			},
		}},
		field.Section{Title: i18n.T("Förderungsgegenstand", "Subject"), List: "subjects", MinRows: 1, MaxRows: 300, Fields: []field.Field{
			{
				Path: "subjects.*.code", Label: i18n.Same("Code"), Type: field.Text{Max: 50}, Required: true,
				Hint: i18n.T("Die „Kombination“ im Katalog, etwa F0024Q0001.", "The catalogue's “Kombination”, such as F0024Q0001."),
			},
			{Path: "subjects.*.name", Label: i18n.T("Name des Gegenstands", "Name of the subject"), Type: field.Text{Max: maxName}, Wide: true},
		}},
		field.Section{Title: i18n.T("Merkmale laut Katalog der TDB", "Attributes in the TDB's catalogue"), Fields: []field.Field{
			{Path: "sensitivity", Label: i18n.T("Sensibilität", "Sensitivity"), Wide: true, Type: field.Enum{
				{Value: NaturalPerson, Label: i18n.T("sensibel: nur natürliche Personen", "sensitive: natural persons only")},
				{Value: legalPerson, Label: i18n.T("sensibel für Unternehmen: nur nicht natürliche Personen", "sensitive for companies: legal persons only")},
			}},
			{Path: "thirdParty", Label: i18n.T("Erbringer von Sachleistungen", "Providers of benefits in kind"), Type: field.Flag{Optional: true}, Wide: true, Hint: free},
			{Path: "community", Label: i18n.T("Personengemeinschaft", "Group of persons"), Type: field.Flag{Optional: true}, Hint: free},
			{Path: "sport", Label: i18n.T("Sportzahlungskette", "Sports payment chain"), Type: field.Flag{}},
		}},
		field.Section{
			Title: i18n.T("Kontakt für Empfänger", "Contact for recipients"), Fields: contactFields(),
			Hint: i18n.T("Leer lassen für den Kontakt der Abwicklungsstelle.", "Leave empty for the processing body's contact."),
		},
	)
}
