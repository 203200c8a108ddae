package aval

import (
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

func matchingHead() []field.Section {
	return []field.Section{{Title: i18n.T("Vereinbarung", "Matching"), Fields: append(partnerAndRole(),
		entry("id", "AvaL-ID", "AvaL id", identifier{}),
		entry("state", "Stand", "State", States(MatchingKind)),
	)}}
}

// Wording returns the fields in which one side describes a matching in its own words.
func Wording(side Side) []field.Field {
	rhythm := wide(entry("cycleRhythm", "Rhythmus", "Rhythm", line()))
	return below(string(side), Roles().Label(string(side)),
		wide(entry("contractPartner", "Kunde", "Customer", line())),
		wide(entry("performancePlace", "Leistungsort", "Place of service", line())),
		wide(entry("material", "Stoff", "Material", line())),
		hinted(entry("materialUnit", "Mengeneinheit", "Unit of material", line()), "Etwa t oder kg.", "Such as t or kg."),
		entry("containerType", "Behälter", "Container", line()),
		entry("serviceType", "Leistung", "Service", line()),
		entry("serviceUnit", "Leistungseinheit", "Unit of service", line()),
		entry("cycleInformation", "Regelmäßig", "Recurring", field.Flag{Optional: true}),
		rhythm,
	)
}

func wordingSections() []field.Section {
	section := func(side Side, de, en string) field.Section {
		return field.Section{Title: i18n.T(de, en), When: field.Condition{Path: "role", Is: []string{string(side)}}, Fields: Wording(side)}
	}
	return []field.Section{
		section(Client, "Wortlaut des Auftraggebers", "The client's wording"),
		section(Supplier, "Wortlaut des Auftragnehmers", "The supplier's wording"),
	}
}

func contractSections() []field.Section {
	amount := field.Decimal{Digits: 9, Scale: 4}
	cycle := period("cyclePeriod", "Zeitraum des Zyklus", "Period of the cycle")
	cycle.Rare = true
	return []field.Section{
		site("taskSite", "Leistungsort", "Place of service"),
		{Title: i18n.T("Leistung", "Service"), Fields: []field.Field{
			wide(entry("service", "Leistung", "Service", catalogued("AL"))),
			wide(entry("serviceUom", "Leistungseinheit", "Unit of service", catalogued("AE"))),
			wide(entry("material", "Stoff", "Material", catalogued("AS"))),
			wide(entry("materialUom", "Mengeneinheit", "Unit of material", catalogued("AE"))),
			wide(entry("container", "Behälter", "Container", catalogued("AB"))),
			wide(entry("cycleInterval", "Zyklus", "Cycle", catalogued("AZ"))),
			entry("containerAmount", "Anzahl der Behälter", "Number of containers", count{}),
			entry("ewc", "EWC-Code", "EWC code", shaped{`\d{6}`, "150106"}),
			hinted(entry("localEwc", "Nationaler Abfallcode", "National waste code", shaped{`[A-Z]{2}-.{1,60}`, "AT-54102"}), "Etwa AT-54102.", "Such as AT-54102."),
			wide(entry("logisticComment", "Hinweis zur Logistik", "Logistics note", prose())),
		}},
		period("period", "Laufzeit", "Term"),
		{Title: i18n.T("Konditionen", "Conditions"), Fields: []field.Field{
			entry("needPurchaseOrder", "Beauftragung nötig", "Order needed", field.Flag{Optional: true}),
			entry("needServiceResponse", "Rückmeldung nötig", "Report needed", field.Flag{Optional: true}),
			entry("gracePeriod", "Frist in Werktagen", "Working days allowed", count{}),
			entry("baseContract", "Rahmenvertrag", "Base contract", line()),
			entry("price", "Preis", "Price", amount),
			entry("priceCurrency", "Währung", "Currency", shaped{`[A-Z]{3}`, "EUR"}),
			entry("priceReference", "Preis je", "Price per", field.Enum{
				{Value: "SERVICE", Label: i18n.T("Leistung", "Service")}, {Value: "MATERIAL", Label: i18n.T("Mengeneinheit", "Unit of material")},
				{Value: "CONTAINER", Label: i18n.T("Behälter", "Container")}, {Value: "FLAT", Label: i18n.T("Pauschale", "Flat rate")},
			}),
			wide(hinted(entry("groupId", "Gruppen-ID", "Group id", identifier{}),
				"Zusammengehörige Vereinbarungen tragen dieselbe.", "Matchings that belong together have the same one.")),
		}},
		documentTypes("requiredDocuments", "Pflichtdokument zur Rückmeldung", "Document required with a report"),
		documentTypes("requiredDeviationDocuments", "Pflichtdokument bei Abweichung", "Document required with a deviation"),
		site("custSite", "Kunde", "Customer"),
		site("billSite", "Rechnungsempfänger", "Invoice to"),
		site("disposalSite", "Entsorgungsanlage", "Disposal site"),
		cycle,
	}
}

func documentLists() []string { return []string{"requiredDocuments", "requiredDeviationDocuments"} }

func documentTypes(list, de, en string) field.Section {
	return field.Section{Title: i18n.T(de, en), List: list, MaxRows: maxDocuments, Rare: true, Fields: []field.Field{
		wide(entry(list+".*.type", de, en, catalogued("AD"))),
	}}
}

func sites() []string { return []string{"taskSite", "custSite", "billSite", "disposalSite"} }

// siteNeeds returns the attributes that a site must have if it has any.
func siteNeeds(site string) []string {
	needs := []string{"name", "street", "postalCode", "city", "country", "referenceSource", "siteReference"}
	for i, name := range needs {
		needs[i] = site + "." + name
	}
	return needs
}

func site(path, de, en string) field.Section {
	degrees := field.Decimal{Digits: 3, Scale: 7}
	return field.Section{Title: i18n.T(de, en), Rare: path != "taskSite", Fields: below(path, i18n.T(de, en),
		wide(entry("name", "Name", "Name", line())),
		wide(entry("street", "Straße", "Street", line())),
		entry("postalCode", "PLZ", "Postcode", line()),
		entry("city", "Ort", "Town", line()),
		entry("country", "Land", "Country", shaped{`[A-Z]{2}`, "AT"}),
		entry("referenceSource", "Art der Standortnummer", "Kind of site number", field.Enum{
			{Value: "SENDER", Label: i18n.T("Interne Nummer", "Internal number")},
			{Value: "GLN", Label: i18n.Same("GLN")}, {Value: "AVAL", Label: i18n.Same("AvaL")},
		}),
		entry("siteReference", "Standortnummer", "Site number", line()),
		more(wide(entry("siteDescription", "Beschreibung", "Description", line()))),
		more(entry("governmentNumber", "Behördliche Nummer", "Official number", line())),
		more(entry("geoLatitude", "Breitengrad", "Latitude", degrees)),
		more(entry("geoLongitude", "Längengrad", "Longitude", degrees)),
	)}
}
