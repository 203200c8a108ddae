// Package ebsm reports hazardous-waste consignment notes (Begleitscheine) to
// Austria's EDM. Section numbers refer to the EBSM interface description 1.03.
package ebsm

// The official XSD and WSDL were not at hand. The table of assumptions in
// docs/consignment-notes.md has all that the description does not confirm.

// productionURL and the store operation's name were seen in a third-party client.
const productionURL = "https://secure.umweltbundesamt.at/ebsws/DeliveryService"

// The operations. Section 4.6 names only the request that fetches the protocol.
const (
	opStore = "StoreEBSConsignment"
	opGet   = "GetEBSConsignment"
)

// tokenHeader is the response header that section 4.7.4 leaves unnamed.
// Without a token in it, every call goes on using Basic.
const tokenHeader = "X-EDM-Token" //nolint:gosec // a header's name

// The lengths are those of a sister schema of the EDM; package directory has those of an address.
const (
	maxID     = 64
	maxRemark = 1024
	massScale = 5
)

// Our own limits; the description states none.
const (
	notesPerMessage = 100
	maxRows         = 20
)

// The names in the answer to opGet.
const (
	resultElement = "ConsignmentResult"
	statusPending = "PENDING"
	severityError = "ERROR"
)
