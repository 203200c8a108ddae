// Package tdb reports grant cases (Förderungsfälle) and payments (Leistungsdaten)
// to Austria's Transparenzdatenbank. Section and table numbers refer to its
// interface description 2.2.
package tdb

// The official XSD and WSDL were not at hand. The table of assumptions in
// docs/tdb.md has all that the description does not confirm.

// The operations. The first was seen in a third-party client; the other names are assumed.
const (
	opTransmit   = "FoerderfallLeistungsdatenUebermittlung"
	opStatus     = "UpdateStatusFoerderfall"
	opProtocol   = "VerarbeitungsprotokollAbfrage"
	opRecords    = "FoerderfallLeistungsdatenAbfrage"
	opIndicators = "MoeglicheWirkungsindikatorenAbfrage"
)

// uspSpace is the namespace of the USP's header, as seen in a third-party client.
const uspSpace = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"

// The description states no length for these.
const (
	maxPaymentLabel = 150
	maxDescription  = 1000
	maxReference    = 150
)

// usualDeadlineDays is our reading of § 26 TDBG. A tenant can set another number.
const usualDeadlineDays = 14

// The description's character classes are garbled. What they surely allow is
// letters, digits and these; anything else gets a warning.
const (
	sureLetters   = "äöüÄÖÜß"
	sureInIDs     = "-"
	sureInPhones  = "+/()- "
	sureInNames   = ` ()-_,;'.+"&ŠČŽščřžě`
	sureInContact = ` ()/-_,;:.'"&ÁÂÈÉÍÓÙÑÝáâèéíóôòùñýŠČŽščž`
)

// paddedLength is the length to which company and association register numbers are filled with zeros.
const paddedLength = 10

// senderOfDeletion returns the OkzUeb for a deletion. That carries no OkzLst
// (table 10), so the TDB can only take the body from the header.
func senderOfDeletion(body Sender) Sender { return body }
