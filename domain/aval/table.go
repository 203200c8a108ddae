package aval

import (
	"slices"

	"meldeportal/domain/i18n"
)

// The names of the moves that code refers to.
const (
	Propose             = "propose"
	ProposeContract     = "propose-contract"
	Confirm             = "confirm"
	End                 = "end"
	Order               = "order"
	Accept              = "accept"
	Reject              = "reject"
	Cancel              = "cancel"
	Announce            = "announce"
	Report              = "report"
	ReportDeviation     = "report-deviation"
	RequestCancellation = "request-cancellation"
	Attach              = "document"
	Inform              = "inform"
)

// Move is one row of the state machine.
type Move struct {
	Subject Subject
	Name    string
	// Label is the button's.
	Label i18n.Text
	By    Side
	// Opens is set if the move can begin a record.
	Opens bool
	// From are the states in which we make the move. From a partner we also take it in the Tolerated ones.
	From, Tolerated []State
	// To is empty for a move that leaves the state as it is.
	To State
	// Needs are the attributes that the standard requires, Asks what we also
	// require of our own users, and Offers what they may add. A path stands for all below it.
	Needs, Asks, Offers []string
	// Rare moves are tucked away on the page.
	Rare bool
}

// Table is the state machine: who may send what, when, with which fields. The
// API, the buttons, the forms and the tables in docs/aval.md all come from it.
func Table() []Move {
	return slices.Concat(about(Matching, matchingMoves()), about(Contract, contractMoves()), about(Transaction, orderMoves()))
}

func about(s Subject, moves []Move) []Move {
	for i := range moves {
		moves[i].Subject = s
	}
	return moves
}

func inform(from ...State) Move {
	return Move{
		Name: Inform, Label: i18n.T("Zusatzinformation senden", "Send extended information"), By: Either, From: from,
		Asks: []string{extended}, Rare: true,
	}
}

func matchingMoves() []Move {
	wording := []string{"client", "supplier", extended}
	material := []string{"client.material", "supplier.material"}
	return []Move{
		{
			Name: Propose, Label: i18n.T("Vorschlagen", "Propose"), By: Either, Opens: true, To: Proposed,
			Asks: append([]string{"partner", "role"}, material...), Offers: wording,
		},
		{Name: Confirm, Label: i18n.T("Bestätigen", "Confirm"), By: Invited, From: []State{Proposed}, To: Confirmed, Offers: wording},
		{Name: Cancel, Label: i18n.T("Ablehnen", "Reject"), By: Invited, From: []State{Proposed}, To: Ended},
		{Name: Cancel, Label: i18n.T("Beenden", "End"), By: Either, From: []State{Proposed, Confirmed}, To: Ended, Rare: true},
		inform(Proposed, Confirmed, Ended),
	}
}

func contractMoves() []Move {
	return []Move{
		{
			Name: ProposeContract, Label: i18n.T("Vorschlagen", "Propose"), By: Either, Opens: true, To: Proposed,
			Needs: []string{
				"taskSite", "groupId", "period", "service", "cycleInterval", "serviceUom",
				"requiredDocuments", "requiredDeviationDocuments", "needServiceResponse", "needPurchaseOrder",
			},
			Asks: append([]string{"partner", "role", "period.start"}, siteNeeds("taskSite")...),
			Offers: []string{
				"custSite", "billSite", "disposalSite", "baseContract", "material", "ewc", "localEwc", "materialUom", "container",
				"containerAmount", "cyclePeriod", "gracePeriod", "priceReference", "price", "priceCurrency", "logisticComment", extended,
			},
		},
		{Name: Accept, Label: i18n.T("Bestätigen", "Confirm"), By: Invited, From: []State{Proposed}, To: Confirmed, Offers: []string{"role"}},
		{Name: Reject, Label: i18n.T("Ablehnen", "Reject"), By: Invited, From: []State{Proposed}, To: Declined},
		{Name: End, Label: i18n.T("Beenden", "End"), By: Either, From: []State{Proposed, Confirmed}, To: Ended, Asks: []string{"period.end"}, Rare: true},
		{Name: End, Label: i18n.T("Früher beenden", "End earlier"), By: Either, From: []State{Ended}, To: Ended, Asks: []string{"period.end"}, Rare: true},
		inform(Proposed, Confirmed, Declined, Ended),
	}
}

func orderMoves() []Move {
	early := []State{Ordered, Acknowledged, Accepted}
	late := []State{Announced, Performed}
	running := slices.Concat(early, late)
	known := append([]State{Unreadable, Rejected, Cancelled, Reported, Deviated}, running...)

	why, own, done := []string{"cancellationReason"}, []string{"orderNumberSupplier"}, []string{"fulfillmentTimestamp"}
	results := []string{
		"containerAmount", "materialAmount", "isUnderMeasureThreshold", "serviceNoteNumber", "measureNoteNumber",
		"governmentalAssetNumber", "governmentalCarrierNumber", "orderNumberSupplier", "documentType", "documentNumber", extended,
	}
	announce := Move{
		Name: Announce, Label: i18n.T("Avisieren", "Announce"), By: Supplier, Opens: true, From: early, To: Announced,
		Needs: []string{"plannedFulfillmentPeriod"}, Asks: []string{"plannedFulfillmentPeriod.start", "plannedFulfillmentPeriod.end"},
		Offers: []string{"orderNumberSupplier", extended},
	}
	again := announce
	again.Label, again.Opens, again.From = i18n.T("Neu avisieren", "Announce anew"), false, []State{Announced}

	return []Move{
		{
			Name: Order, Label: i18n.T("Beauftragen", "Order"), By: Client, Opens: true, To: Ordered,
			Needs: []string{"operationPeriod", "serviceAmount"}, Asks: []string{"operationPeriod.start", "operationPeriod.end"},
			Offers: []string{"containerAmount", "orderNumberClient", "logisticComments", extended},
		},
		{Name: "acknowledge", Label: i18n.T("Technisch akzeptieren", "Accept technically"), By: Supplier, From: early[:1], To: Acknowledged, Offers: own, Rare: true},
		{Name: "reject-technically", Label: i18n.T("Technisch ablehnen", "Reject technically"), By: Supplier, From: early[:2], To: Unreadable, Offers: why, Rare: true},
		{Name: Accept, Label: i18n.T("Annehmen", "Accept"), By: Supplier, From: early[:2], To: Accepted, Offers: own},
		announce,
		{
			Name: Report, Label: i18n.T("Rückmelden", "Report back"), By: Supplier, From: late, Tolerated: early, To: Reported,
			Needs: done, Asks: []string{"serviceAmount"}, Offers: results,
		},
		{
			Name: ReportDeviation, Label: i18n.T("Mit Abweichung rückmelden", "Report a deviation"), By: Supplier, From: late, Tolerated: early, To: Deviated,
			Needs: []string{"fulfillmentTimestamp", "complaintReason"}, Offers: append([]string{"serviceAmount", "variationNotes", "alternateMatchedAvalId"}, results...),
		},
		again,
		{Name: "perform", Label: i18n.T("Leistung erbracht", "Performed"), By: Supplier, From: late[:1], Tolerated: early, To: Performed, Needs: done, Rare: true},
		{Name: Reject, Label: i18n.T("Ablehnen", "Reject"), By: Supplier, From: early, To: Rejected, Offers: why},
		{Name: Cancel, Label: i18n.T("Stornieren", "Cancel"), By: Client, From: early, To: Cancelled, Offers: why},
		{Name: Cancel, Label: i18n.T("Stornieren", "Cancel"), By: Supplier, From: running, To: Cancelled, Offers: why, Rare: true},
		{
			Name: RequestCancellation, Label: i18n.T("Storno anfragen", "Request cancellation"), By: Client, From: late[:1], Tolerated: early,
			Needs: []string{"reason"}, Offers: []string{extended},
		},
		{
			Name: Attach, Label: i18n.T("Dokument senden", "Send a document"), By: Either, From: known,
			Asks: []string{"documentType"}, Offers: []string{"documentNumber", extended},
		},
		inform(running...),
		{Name: "abort", Label: i18n.T("Datenaustausch beenden", "End the data exchange"), By: Either, From: known, To: Aborted, Rare: true},
	}
}
