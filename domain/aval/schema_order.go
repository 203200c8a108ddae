package aval

import (
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

func orderHead() []field.Section {
	return []field.Section{{Title: i18n.T("Auftrag", "Order"), Fields: append(partnerAndRole(),
		wide(entry("avalId", "Vereinbarung", "Matching", field.Code{Source: MatchingSource})),
		entry("id", "Transaktions-ID", "Transaction id", identifier{}),
		entry("state", "Stand", "State", States(OrderKind)),
	)}}
}

// Quantity is the type of an amount of material, whose unit is the matching's.
func Quantity() field.Decimal { return field.Decimal{Digits: 9, Scale: 5} }

func orderSections() []field.Section {
	return []field.Section{
		period("operationPeriod", "Gewünschter Zeitraum", "Requested period"),
		period("plannedFulfillmentPeriod", "Avisierter Zeitraum", "Announced period"),
		{Title: i18n.T("Leistung", "Service"), Fields: []field.Field{
			hinted(entry("fulfillmentTimestamp", "Erbracht am", "Performed on", moment{}), "TT.MM.JJJJ hh:mm", "YYYY-MM-DD hh:mm"),
			entry("serviceAmount", "Anzahl der Leistungen", "Number of services", count{}),
			entry("containerAmount", "Anzahl der Behälter", "Number of containers", count{}),
			entry("materialAmount", "Menge", "Quantity", Quantity()),
			entry("measureNoteNumber", "Wiegescheinnummer", "Weighing slip number", line()),
			entry("serviceNoteNumber", "Leistungsscheinnummer", "Service note number", line()),
			wide(entry("orderNumberClient", "Auftragsnummer des Auftraggebers", "The client's order number", line())),
			wide(entry("orderNumberSupplier", "Auftragsnummer des Auftragnehmers", "The supplier's order number", line())),
			wide(entry("logisticComments", "Hinweis zur Logistik", "Logistics note", prose())),
			wide(entry("cancellationReason", "Grund", "Reason", prose())),
			more(entry("isUnderMeasureThreshold", "Unter der Wiegegrenze", "Below the weighing limit", field.Flag{Optional: true})),
			more(wide(entry("governmentalAssetNumber", "Behördliche Anlagennummer", "Official installation number", line()))),
			more(wide(entry("governmentalCarrierNumber", "Behördliche Beförderernummer", "Official carrier number", line()))),
		}},
		{Title: i18n.T("Abweichung", "Deviation"), Fields: []field.Field{
			wide(entry("complaintReason", "Art der Abweichung", "Kind of deviation", catalogued("AV"))),
			wide(entry("variationNotes", "Beschreibung der Abweichung", "Description of the deviation", prose())),
			more(wide(entry("alternateMatchedAvalId", "Besser passende Vereinbarung", "Matching that fits better", field.Code{Source: MatchingSource}))),
		}},
	}
}

func requestField() field.Field {
	return wide(entry("reason", "Grund der Stornoanfrage", "Reason for the cancellation request", prose()))
}

// orderExtras are what travels outside the transaction's own JSON.
func orderExtras() []field.Section {
	document := i18n.T("Dokument", "Document")
	return []field.Section{
		{Title: i18n.T("Stornoanfrage", "Cancellation request"), Fields: []field.Field{requestField()}},
		{Title: document, Fields: []field.Field{
			wide(entry("documentType", "Dokumentart", "Type of document", catalogued("AD"))),
			entry("documentNumber", "Dokumentnummer", "Document number", line()),
		}},
		{Title: document, List: documents, MaxRows: maxDocuments, Fields: below(documents+".*", document,
			entry("id", "ID", "Id", identifier{}), entry("name", "Dateiname", "File name", line()),
			entry("type", "Art", "Type", catalogued("AD")), entry("number", "Nummer", "Number", line()),
			entry("size", "Bytes", "Bytes", count{}), entry("by", "Von", "From", Roles()),
			entry("metadata", "Metadaten", "Metadata", prose()),
		)},
	}
}
