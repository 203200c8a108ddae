package demo

import (
	"cmp"
	"context"
	"fmt"

	"github.com/google/uuid"

	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/report"
)

type texts = map[string]string

// tellOrders plays both tenants. Each round of steps is made at once and then
// awaited, so that the deliveries run side by side.
func (d *Demo) tellOrders(ctx context.Context) error {
	waste, hauler := d.Story(ctx, Waste, account.Clerk), d.Story(ctx, Hauler, account.Clerk)
	for _, s := range []*Story{waste, hauler} {
		s.Do(func() error { return d.AvaL.Catalogues.Synchronise(ctx, s.By.Tenant.ID) })
	}
	d.matchOutsider(waste)
	oil, packaging := tellMatchings(waste, hauler)

	var orders []report.Record
	for i, days := range []int{-7, -4, -2, -1, 0, 0, 0, 1, 2, 3, -1, -5, -6} {
		orders = append(orders, waste.Order([]report.Record{oil, packaging}[i%2], days, fmt.Sprint("A-", 1001+i)))
	}
	theirs := make([]report.Record, len(orders))
	for i, order := range orders {
		theirs[i] = hauler.Counterpart(waste.Delivered(order))
	}
	announce := func(i, days int) {
		hauler.Step(theirs[i], aval.Announce, texts{
			"plannedFulfillmentPeriod.start": hauler.Day(days) + " 08:00", "plannedFulfillmentPeriod.end": hauler.Day(days) + " 12:00",
		})
	}
	announce(0, -7)
	hauler.Step(theirs[0], aval.Report, texts{
		"fulfillmentTimestamp": hauler.Day(-7) + " 09:40", "serviceAmount": "1", "materialAmount": "1,24",
		"measureNoteNumber": "WS-0815", "documentType": "AD.1.101",
	}, hauler.weighingSlip("WS-0815", "1240"))
	announce(1, -4)
	hauler.Step(theirs[1], aval.ReportDeviation, texts{
		"fulfillmentTimestamp": hauler.Day(-4) + " 10:15", "complaintReason": "AV.1.104", "variationNotes": "Nur einer von zwei Behältern war zugänglich.",
	})
	hauler.Step(theirs[2], aval.Reject, texts{"cancellationReason": "Das Saugfahrzeug ist in der Werkstatt."})
	waste.Step(orders[3], aval.Cancel, texts{"cancellationReason": "Doppelt beauftragt."})
	announce(4, 0)
	hauler.Step(theirs[5], aval.Accept, nil)
	announce(7, 1)
	hauler.Step(theirs[8], "acknowledge", nil)
	announce(10, -1)
	hauler.Step(theirs[10], "perform", texts{"fulfillmentTimestamp": hauler.Day(-1) + " 11:05"})
	hauler.Step(theirs[11], "reject-technically", texts{"cancellationReason": "Der Standort ist nicht angelegt."})
	waste.Step(orders[12], "abort", nil)
	for _, order := range theirs {
		hauler.Delivered(order)
	}
	waste.Delivered(waste.Step(orders[7], aval.RequestCancellation, texts{"reason": "Der Behälter ist erst halb voll."}))
	return cmp.Or(waste.Err, hauler.Err)
}

func tellMatchings(waste, hauler *Story) (oil, packaging report.Record) {
	oil = waste.Step(report.Record{}, aval.Propose, texts{
		"partner": HaulerID, "role": "client", "client.contractPartner": "Autohaus Beispiel GmbH", "client.material": "Altöl",
		"client.performancePlace": "Musterstraße 12, Vöcklabruck", "client.containerType": "Tank 1.500 l", "client.serviceType": "Absaugen", "client.materialUnit": "t",
	})
	packaging = waste.Step(report.Record{}, aval.ProposeContract, texts{
		"partner": HaulerID, "role": "client", "taskSite.name": "Probe Metallbau KG", "taskSite.street": "Testgasse 8", "taskSite.postalCode": "4600",
		"taskSite.city": "Wels", "taskSite.country": "AT", "taskSite.referenceSource": "SENDER", "taskSite.siteReference": "1017",
		"service": "AL.1.13.19.0", "serviceUom": "AE.1.400", "materialUom": "AE.1.103", "ewc": "150106", "containerAmount": "2", "cycleInterval": "AZ.1.02.0.0.0",
		"period.start": waste.Day(-30), "period.end": waste.Day(335), "needPurchaseOrder": "ja", "needServiceResponse": "ja",
		"price": "85", "priceCurrency": "EUR", "priceReference": "SERVICE", "requiredDocuments.1.type": "AD.1.101",
	})
	hauler.Step(report.Record{}, aval.Propose, texts{
		"partner": WasteID, "role": "supplier", "supplier.contractPartner": "Lackiererei Müller & Muster OG", "supplier.material": "Lösemittel, halogenfrei",
		"supplier.performancePlace": "Beispielweg 3, Gmunden", "supplier.containerType": "Fass 200 l", "supplier.serviceType": "Tausch", "supplier.materialUnit": "kg",
	})
	confirmed := []report.Record{
		hauler.Step(hauler.Counterpart(waste.Delivered(oil)), aval.Confirm, texts{
			"supplier.contractPartner": "AH Beispiel", "supplier.material": "Altöle (SN 54102)", "supplier.performancePlace": "4840 Vöcklabruck, Musterstr. 12",
			"supplier.containerType": "IBC", "supplier.serviceType": "Saugwagen", "supplier.materialUnit": "t",
		}),
		hauler.Step(hauler.Counterpart(waste.Delivered(packaging)), aval.Accept, nil),
	}
	for _, matching := range confirmed {
		hauler.Delivered(matching)
	}
	return oil, packaging
}

// matchOutsider makes the two matchings that demo.json offers to an outside program.
func (d *Demo) matchOutsider(waste *Story) {
	for _, theirs := range []aval.Side{aval.Client, aval.Supplier} {
		id := uuid.NewString()
		material := map[aval.Side]string{aval.Client: "Bleiakkumulatoren", aval.Supplier: "Altpapier"}[theirs]
		waste.hear("createAvalMatching", "", fmt.Sprintf(
			`{"id": %q, "state": 1, %q: {"material": %q, "performancePlace": "Am Musterplatz 1, Seewalchen", "materialUnit": "t"}}`, id, theirs, material))
		waste.Step(waste.Counterpart(report.Record{Kind: aval.MatchingKind, Index: report.Index{Key: id}}), aval.Confirm,
			texts{string(theirs.Other()) + ".material": material})
		d.Info.AvaL["matching_as_"+string(theirs)] = id
	}
}
