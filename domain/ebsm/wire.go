package ebsm

import (
	"slices"
	"strings"
	"sync"

	"meldeportal/domain/field"
	"meldeportal/domain/soap"
)

// The elements around the notes, and around a note's content.
const (
	RootElement     = "EBSConsignmentNoteNotification"
	notifierElement = "NotifierPartyID"
	noteElement     = "SpecifiedConsignmentNote"
	movement        = "WasteTransportMaterialMovement/"
)

// mapping places a note's fields below noteElement. What the description's
// sample (3.2) does not show is at an assumed position, and the names of the
// successor and of the chain's end are assumed altogether.
var mapping = sync.OnceValue(func() soap.Mapping {
	return slices.Concat(
		soap.Mapping{
			{XML: movement + "HandOverPartyID", Field: "senderNumber"},
			{XML: movement + "TakeOverPartyID", Field: "number.serial"},
		},
		placeMapping(movement+"LoadingLocation/", "loading"),
		placeMapping(movement+"UnloadingLocation/", "unloading"),
		soap.Mapping{
			{XML: movement + "MovementPeriod/StartDateTime", Field: "start"},
			{XML: movement + "MovementPeriod/EndDateTime", Field: "received"},
			{XML: movement + "SubordinateMaterialMovement", Field: "carriers", Rows: slices.Concat(
				soap.Mapping{{XML: "TransportModeCode", Field: "carriers.*.mode"}, {XML: "TransportMeansID", Field: "carriers.*.vehicle"}},
				partyMapping("CarrierParty/", "carriers.*"),
			)},
			{XML: movement + "DesignatedPhysicalProcess/TypeCode", Field: "treatment"},
		},
		partyMapping(movement+"EffectiveTransfer/HandOverParty/", "sender"),
		partyMapping(movement+"EffectiveTransfer/TakeOverParty/", "receiver"),
		soap.Mapping{{XML: movement + "IntermediateParty", Field: "intermediates", Rows: partyMapping("", "intermediates.*")}},
		materialMapping(movement+"PreliminaryCargoMaterial/", "waste"),
		materialMapping(movement+"CorrectedCargoMaterial/", "corrected"),
		soap.Mapping{
			{XML: movement + "HandOverPartyRemark", Field: "remark"},
			{XML: "ReferredMaterialMovementPartyIdentificationID", Field: originalNote + ".issuer"},
			{XML: "ReferredMaterialMovementIdentificationID", Field: originalNote + ".number"},
			{XML: "SuccessorMaterialMovementPartyIdentificationID", Field: nextNote + ".issuer"},
			{XML: "SuccessorMaterialMovementIdentificationID", Field: nextNote + ".number"},
			{XML: "ChainEndIndicator", Field: chainEnd},
		},
	)
})

func placeMapping(xml, path string) soap.Mapping {
	return soap.Mapping{
		{XML: xml + "InstallationID", Field: path + ".installation"},
		{XML: xml + "MobileInstallationOperationLocationStationaryInstallationID", Field: path + ".stationary"},
		{XML: xml + "OperatingSiteID", Field: path + ".site"},
		{XML: xml + "PostalAddress/PostcodeCode", Field: path + ".postcode"},
		{XML: xml + "PostalAddress/CountryID", Field: path + ".country"},
	}
}

func partyMapping(xml, path string) soap.Mapping {
	address := xml + "SpecifiedOrganization/PostalAddress/"
	return soap.Mapping{
		{XML: xml + "ID", Field: path + ".gln"},
		{XML: xml + "SpecifiedOrganization/Name", Field: path + ".name"},
		{XML: address + "PostcodeCode", Field: path + ".postcode"},
		{XML: address + "StreetName", Field: path + ".street"},
		{XML: address + "CityName", Field: path + ".city"},
		{XML: address + "CountryID", Field: path + ".country"},
	}
}

func materialMapping(xml, path string) soap.Mapping {
	return soap.Mapping{
		{XML: xml + "ClassificationCode", Field: path + ".type"},
		{XML: xml + "MassQualifiedMeasurement/MeasurementMeasure", Field: path + ".mass"},
		{XML: xml + "MassQualifiedMeasurement/MeasurementMethodCode", Field: path + ".method"},
		{XML: xml + "ContaminationMaterial", Field: path + ".contamination", Rows: soap.Mapping{
			{XML: "ClassificationCode", Field: path + ".contamination.*.group"},
		}},
	}
}

// onWire returns a note as the EDM sees it, where serial and year are one value.
func onWire(v field.Values) field.Values {
	wire := v.Clone()
	wire.Set("number.serial", v.Get("number.serial")+v.Get("number.year"))
	return wire
}

func encodeNote(v field.Values, record int64) *soap.Node {
	return mapping().Encode(&soap.Node{Name: noteElement, Record: record}, onWire(v))
}

// decodeNote returns a note's texts by field, and the elements that have no field.
func decodeNote(n *soap.Node) (texts map[string]string, unknown []*soap.Node) {
	texts, unknown = mapping().Decode(n)
	texts["number.serial"], texts["number.year"] = splitID(texts["number.serial"])
	if strings.HasPrefix(texts["remark"], popMark) {
		texts["pop"] = "true"
	}
	return texts, unknown
}

// identifier returns a note's number as requests carry it (4.2).
func identifier(v field.Values, record int64) *soap.Node {
	id, place, party := "number.serial", "unloading", "receiver"
	names := [4]string{"TakeOverPartyID", "UnLoadingLocationInstallationID", "UnLoadingLocationOperatingSiteID", "TakeOverPartyGLN"}
	if !v.Has(id) {
		id, place, party = "senderNumber", "loading", "sender"
		names = [4]string{"HandOverPartyID", "LoadingLocationInstallationID", "LoadingLocationOperatingSiteID", "HandOverParty_GLN"}
	}
	holder := names[3]
	switch {
	case v.Has(place+".stationary") || v.Has(place+".installation"):
		holder = names[1]
	case v.Has(place + ".site"):
		holder = names[2]
	}
	n := soap.Element("EBSConsignmentTripleIdentifier", soap.Leaf(names[0], onWire(v).Get(id)), soap.Leaf(holder, numberGLN(v, place, party)))
	n.Record = record
	return n
}
