// Package codelist keeps each tenant's local copies of the EDM's code lists:
// waste types, transport modes and the like. Section numbers refer to the
// description of the code list service 1.00.
package codelist

import "meldeportal/domain/i18n"

// The lists that the portal uses, by their names in URLs and as field.Sources.
const (
	WasteTypes          = "waste-types"
	Treatments          = "treatments"
	TransportModes      = "transport-modes"
	QuantificationTypes = "quantification-types"
	Contaminations      = "contaminations"
	Countries           = "countries"
	Postcodes           = "postcodes"
)

// Definition is what is fixed about a list.
type Definition struct {
	Name string
	// Number is the EDM's. That of the treatment operations is not known, and so a setting.
	Number string
	Title  i18n.Text
	// GTIN is set if the codes are GTINs, and Keyless if people know the entries by name alone.
	GTIN, Keyless bool
	Relation      bool
}

// Catalogue returns the lists that the portal uses. That 2939, 7299 and 7835
// are the ones for consignment notes is assumed.
func Catalogue() []Definition {
	return []Definition{
		{Name: WasteTypes, Number: "5174", Title: i18n.T("Abfallarten", "Waste types"), GTIN: true},
		{Name: Treatments, Title: i18n.T("Behandlungsverfahren", "Treatment operations"), GTIN: true},
		{Name: TransportModes, Number: "2939", Title: i18n.T("Transportarten", "Modes of transport"), GTIN: true, Keyless: true},
		{Name: QuantificationTypes, Number: "7299", Title: i18n.T("Bestimmungsarten", "Methods of determining mass"), GTIN: true, Keyless: true},
		{Name: Contaminations, Number: "7835", Title: i18n.T("Kontaminationsgruppen", "Contamination groups"), GTIN: true, Keyless: true},
		{Name: Countries, Number: "3862", Title: i18n.T("Länder", "Countries")},
		{Name: Postcodes, Number: "8168", Title: i18n.T("Postleitzahlen der Ortschaften", "Postcodes of localities"), Relation: true},
	}
}

// Define returns the catalogue's list of a name, and false for one that a tenant added.
func Define(name string) (Definition, bool) {
	for _, d := range Catalogue() {
		if d.Name == name {
			return d, true
		}
	}
	return Definition{Name: name}, false
}
