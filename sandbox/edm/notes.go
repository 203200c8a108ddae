package edm

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"meldeportal/sandbox/rig"
)

// Note is a stored consignment note, in the bucket edm-notes under its GLN, a slash and its id.
type Note struct {
	Owner string `json:"owner"`
	// Parties are the GLNs that may fetch the note (4.5).
	Parties []string `json:"parties"`
	// Versions has the XML of every time that the note was stored, oldest first.
	Versions []string `json:"versions"`
}

// protocol is the Prüfprotokoll of a user's last attempt to store a number.
type protocol struct {
	Ready   time.Time
	Entries []entry
}

type entry struct{ Severity, Rule, Text, Path string }

// store takes all notes of a message or none (2.1.5).
func (s notes) store(tx *rig.Tx, w http.ResponseWriter, user string, request rig.Element, mode string) func() {
	message := request.At("EBSConsignmentNoteNotification")
	submitted := message.All("SpecifiedConsignmentNote")
	if len(submitted) == 0 || message.Get("NotifierPartyID") == "" {
		return func() {
			failure(w, "202", "NON_SCHEMA_CONFORMANT_REQUEST", "NotifierPartyID oder Begleitschein fehlt.")
		}
	}
	tx.Put("edm-users", user, message.Get("NotifierPartyID"))
	refused := false
	for i, note := range submitted {
		movement := note.At("WasteTransportMaterialMovement")
		entries := s.validate(movement)
		var held Note
		if tx.Get("edm-notes", numberOf(movement), &held) && held.Owner != user {
			entries = append(entries, entry{"ERROR", "S10", "Die Begleitscheinnummer wurde bereits von jemand anderem vergeben.", "TakeOverPartyID"})
		}
		if mode == modeReject && i == 0 {
			entries = append(entries, entry{"ERROR", "S99", "Die Masse wird zur Übung zurückgewiesen.", massPath})
		}
		for _, e := range entries {
			refused = refused || e.Severity == "ERROR"
		}
		tx.Put("edm-protocols", user+"/"+numberOf(movement), protocol{s.Clock().Add(s.Think), entries})
	}
	if refused {
		return func() { failure(w, "203", "WRONG_DATA", "Verletzung von Datenanforderungen.") }
	}
	for _, note := range submitted {
		number := numberOf(note.At("WasteTransportMaterialMovement"))
		held := Note{Owner: user}
		tx.Get("edm-notes", number, &held)
		held.Parties = partiesIn(note.At("WasteTransportMaterialMovement"))
		held.Versions = append(held.Versions, note.String())
		tx.Put("edm-notes", number, held)
	}
	return func() { rig.WriteSOAP(w, http.StatusOK, "<StoreEBSConsignmentResponse/>") }
}

func (s notes) get(tx *rig.Tx, w http.ResponseWriter, user string, request rig.Element) func() {
	var b strings.Builder
	var registered string // the sandbox takes a user to be the one for whom they last reported
	tx.Get("edm-users", user, &registered)
	for _, id := range request.All("EBSConsignmentTripleIdentifier") {
		gln := cmp.Or(
			id.Get("UnLoadingLocationInstallationID"), id.Get("UnLoadingLocationOperatingSiteID"), id.Get("TakeOverPartyGLN"),
			id.Get("LoadingLocationInstallationID"), id.Get("LoadingLocationOperatingSiteID"), id.Get("HandOverParty_GLN"))
		number := gln + "/" + cmp.Or(id.Get("TakeOverPartyID"), id.Get("HandOverPartyID"))
		var p protocol
		var held Note
		tx.Get("edm-protocols", user+"/"+number, &p)
		b.WriteString("<ConsignmentResult>")
		switch {
		case p.Ready.After(s.Clock()):
			p.Entries = nil
			b.WriteString("<ProcessingStatus>PENDING</ProcessingStatus>")
		case tx.Get("edm-notes", number, &held) && (held.Owner == user || registered != "" && slices.Contains(held.Parties, registered)):
			b.WriteString("<ProcessingStatus>STORED</ProcessingStatus>" + held.Versions[len(held.Versions)-1])
		default:
			b.WriteString("<ProcessingStatus>NOT_FOUND</ProcessingStatus>")
		}
		for _, e := range p.Entries {
			fmt.Fprintf(&b, "\n<ValidationEntry><Severity>%s</Severity><RuleID>%s</RuleID><Description>%s</Description>"+
				"<XPath>SpecifiedConsignmentNote/WasteTransportMaterialMovement/%s</XPath></ValidationEntry>", e.Severity, e.Rule, e.Text, e.Path)
		}
		b.WriteString("</ConsignmentResult>\n")
	}
	return func() {
		rig.WriteSOAP(w, http.StatusOK, "<GetEBSConsignmentResponse>\n"+b.String()+"</GetEBSConsignmentResponse>")
	}
}

func partiesIn(movement rig.Element) []string {
	parties := []string{movement.Get("EffectiveTransfer/HandOverParty/ID"), movement.Get("EffectiveTransfer/TakeOverParty/ID")}
	for _, leg := range movement.All("SubordinateMaterialMovement") {
		parties = append(parties, leg.Get("CarrierParty/ID"))
	}
	for _, party := range movement.All("IntermediateParty") {
		parties = append(parties, party.Get("ID"))
	}
	return parties
}

// numberOf puts a note's number together as 4.2 describes.
func numberOf(movement rig.Element) string {
	id, place, party := movement.Get("TakeOverPartyID"), movement.At("UnloadingLocation"), "TakeOverParty"
	if id == "" {
		id, place, party = movement.Get("HandOverPartyID"), movement.At("LoadingLocation"), "HandOverParty"
	}
	return cmp.Or(place.Get("MobileInstallationOperationLocationStationaryInstallationID"), place.Get("InstallationID"),
		place.Get("OperatingSiteID"), movement.Get("EffectiveTransfer/"+party+"/ID")) + "/" + id
}

const massPath = "PreliminaryCargoMaterial/MassQualifiedMeasurement/MeasurementMeasure"

// validate has rules of the sandbox's own making, numbered S1 and up: the
// EDM's document of data requirements was not at hand.
func (s notes) validate(movement rig.Element) []entry {
	var entries []entry
	for _, path := range []string{
		"LoadingLocation", "UnloadingLocation", "MovementPeriod/StartDateTime", "MovementPeriod/EndDateTime",
		"EffectiveTransfer/HandOverParty/ID", "EffectiveTransfer/TakeOverParty/ID", "PreliminaryCargoMaterial/ClassificationCode",
	} {
		if !movement.Has(path) {
			entries = append(entries, entry{"ERROR", "S1", "Eine verpflichtende Angabe fehlt.", path})
		}
	}
	switch mass, _ := strconv.ParseFloat(movement.Get(massPath), 64); {
	case mass <= 0:
		entries = append(entries, entry{"ERROR", "S2", "Die Masse muss größer als null sein.", massPath})
	case mass > 5_000_000:
		entries = append(entries, entry{"ERROR", "S3", "Mehr als 5.000 Tonnen sind für einen Transport nicht möglich.", massPath})
	case mass > 40_000:
		entries = append(entries, entry{"WARNING", "S4", "Die Masse ist für einen Transport ungewöhnlich hoch.", massPath})
	}
	if end, err := time.Parse(time.DateOnly, movement.Get("MovementPeriod/EndDateTime")); err == nil && s.Clock().After(end.AddDate(0, 0, 43)) {
		entries = append(entries, entry{"WARNING", "S5", "Die Meldung erfolgt mehr als sechs Wochen nach der Übernahme.", "MovementPeriod/EndDateTime"})
	}
	return entries
}
