package ebsm

import (
	"slices"
	"sync"

	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Trip is a way in which waste passes between more than two parties (4.3). Its value is its name in URLs.
type Trip string

// The trips.
const (
	Drop         Trip = "drop-shipment"
	SimpleDrop   Trip = "simplified-drop-shipment"
	Round        Trip = "collection-round"
	RoundAndDrop Trip = "round-and-drop-shipment"
)

// Trips returns all trips.
func Trips() []Trip { return []Trip{Drop, SimpleDrop, Round, RoundAndDrop} }

// Label returns the trip's name for people.
func (t Trip) Label() i18n.Text {
	return map[Trip]i18n.Text{
		Drop:         i18n.T("Streckengeschäft", "Drop shipment (Streckengeschäft)"),
		SimpleDrop:   i18n.T("Streckengeschäft mit Erleichterung", "Simplified drop shipment"),
		Round:        i18n.T("Sammeltour", "Collection round (Sammeltour)"),
		RoundAndDrop: i18n.T("Sammeltour mit Streckengeschäft", "Collection round with drop shipment"),
	}[t]
}

// The lists in a trip's form: the senders at whom the waste is loaded, and the collectors whose sites it never touches.
const (
	stopsList      = "stops"
	collectorsList = "collectors"
)

// Schema returns the form in which a trip is entered.
func (t Trip) Schema() *field.Schema { return tripSchemas()[t] }

var tripSchemas = sync.OnceValue(func() map[Trip]*field.Schema {
	schemas := map[Trip]*field.Schema{}
	for _, t := range Trips() {
		schemas[t] = field.NewSchema(t.sections()...)
	}
	return schemas
})

func (t Trip) sections() []field.Section {
	sender, collector, receiver := i18n.T("Übergeber", "Sender"), i18n.T("Sammler", "Collector"), i18n.T("Letzter Übernehmer", "Final receiver")
	if t == Round {
		receiver = collector
	}
	ofNote := func(paths ...string) []field.Field {
		fields := make([]field.Field, len(paths))
		for i, path := range paths {
			fields[i], _ = noteSchema().Field(path)
			fields[i].Required = path == "waste.type"
		}
		return fields
	}
	number := func(path string, role i18n.Text) []field.Field {
		return within(path, role, []field.Field{{
			Path: ".number", Short: i18n.T("Begleitscheinnummer", "Note number"), Type: reference{}, Wide: true,
			Hint: i18n.T("Leer lassen für Ihre nächste freie Nummer.", "Leave empty for your next free number."),
		}})
	}
	stops := field.Section{Title: sender, List: stopsList, MinRows: 1, MaxRows: 1, Fields: slices.Concat(
		party(stopsList+".*", sender, true), unregistered(stopsList+".*", sender), within(stopsList+".*", sender, []field.Field{
			{Path: ".place.postcode", Short: i18n.T("Absendeort: PLZ", "Place of dispatch: Postcode"), Type: field.Text{Max: directory.MaxPostcode}},
			{Path: ".mass", Short: i18n.T("Masse (kg)", "Mass (kg)"), Type: Mass()},
			{Path: ".place.country", Short: i18n.T("Absendeort: Land", "Place of dispatch: Country"), Type: directory.Country{}, More: true},
			{Path: ".place.site", Short: i18n.T("Absendeort: Standort", "Place of dispatch: Site"), Type: code(Sites), More: true, Wide: true},
		}))}
	if t == Round || t == RoundAndDrop {
		stops.MinRows, stops.MaxRows = 2, maxRows
		stops.Hint = i18n.T("In der Reihenfolge der Abholung.", "In the order of collection.")
	}
	collectors := field.Section{
		Title: collector, List: collectorsList, MinRows: 1, MaxRows: maxRows, Fields: party(collectorsList+".*", collector, true),
		Hint: i18n.T("Sammler, die den Abfall nur rechtlich übernehmen, in der Reihenfolge der Weitergabe.",
			"Collectors who take over the waste only legally, in the order of hand-over."),
	}
	if t != SimpleDrop {
		collectors.Fields = append(collectors.Fields, number(collectorsList+".*", collector)...)
	}
	sections := []field.Section{{Title: i18n.T("Abfall", "Waste"), Fields: ofNote("waste.type", "waste.method", "treatment", "pop")}, stops}
	if t != Round {
		sections = append(sections, collectors)
	}
	last := slices.Concat(party("receiver", receiver, true), place("unloading", i18n.T("Empfangsort", "Place of receipt")))
	if t != Round {
		last = append(last, number("receiver", receiver)...)
	}
	return append(sections,
		field.Section{Title: receiver, Fields: last},
		field.Section{
			Title: i18n.T("Transport", "Transport"), Fields: ofNote("start", "received", "remark"),
			Hint: i18n.T("Transportbeginn, Empfang und Massen können Sie nach der Fahrt nachtragen.", "Dates and masses can be added after the trip."),
		},
		carrierSection())
}
