package ebsm_test

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/sandbox/edm"
	"meldeportal/sandbox/rig"
)

// The GLNs of fictional parties.
const (
	garage   = "9008399000107"
	painter  = "9008399000114"
	dealer   = "9008399000213"
	refinery = "9008399000220"
)

func trip(more apptest.Fill) apptest.Fill {
	fill := apptest.Fill{
		"waste.type": "54102", "stops.1.gln": garage, "stops.1.place.postcode": "4840", "stops.1.mass": "100,5",
		"carriers.1.gln": "9008390233214", "start": "1.3.2026", "received": "1.3.2026", "unloading.postcode": "4470",
	}
	maps.Copy(fill, more)
	return fill
}

// wantHeld waits for the sandbox to hold a version of one of our numbers, and checks parts of its XML.
func wantHeld(t *testing.T, p *apptest.Portal, id string, version int, parts ...string) {
	t.Helper()
	var versions []string
	p.Eventually("the EDM holds "+id, func() bool {
		versions = apptest.Held[edm.Note](p, "edm-notes")[demo.WasteGLN+"/"+id].Versions
		return len(versions) >= version
	})
	for _, part := range parts {
		if !strings.Contains(versions[version-1], part) {
			t.Errorf("%s lacks %s:\n%s", id, part, versions[version-1])
		}
	}
}

func handOver(from, to string) string {
	return "<HandOverParty><ID>" + from + "</ID></HandOverParty><TakeOverParty><ID>" + to + "</ID>"
}

func successor(id string) string { return "<SuccessorMaterialMovementIdentificationID>" + id + "<" }

const chainEnd = "<ChainEndIndicator>true<"

func TestCopyOfALinkLeavesTheChainsDestinationBehind(t *testing.T) {
	t.Parallel()
	b := apptest.New(t).Login(demo.Waste, account.Clerk)
	first := b.Get("/t/waste/chains/drop-shipment").Press("Begleitscheine anlegen", trip(apptest.Fill{"receiver.gln": refinery}))
	wantValues(t, first.Follow("Als neu kopieren"), apptest.Fill{"loading.postcode": "4840", "unloading.postcode": ""})
	wantValues(t, b.Get("/t/waste/notes/new?copy=2"), apptest.Fill{"unloading.postcode": "4470"})
}

func TestRoundWithDropShipmentIsEnteredOnce(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	form := p.Login(demo.Waste, account.Clerk).Get("/t/waste/chains").Follow("Sammeltour mit Streckengeschäft")
	fill := trip(apptest.Fill{"stops.2.gln": painter, "stops.2.place.postcode": "4810", "stops.2.mass": "20", "receiver.gln": refinery})
	form.Press("Begleitscheine anlegen", fill)
	// The second press is a double click.
	form.Press("Begleitscheine anlegen", fill).
		Want("Begleitschein 1/26", "Sammeltour mit Streckengeschäft 1/26", "3/26 Entwurf 120,5 kg", "Ende der Kette").
		Press("Ganze Kette senden", nil).Want("Zum Senden übergeben: 3", "Treffer: 3")
	wantHeld(t, p, "126", 1, handOver(garage, demo.WasteGLN), successor("226"), ">100.5<", ">4840<")
	wantHeld(t, p, "226", 1, handOver(painter, demo.WasteGLN), successor("326"), ">20<")
	wantHeld(t, p, "326", 1, handOver(demo.WasteGLN, refinery), "<HandOverPartyID>326<", chainEnd, ">120.5<")
}

func TestRoundAndBothDropShipments(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/chains/simplified-drop-shipment").Press("Begleitschein anlegen", trip(apptest.Fill{"collectors.1.gln": dealer})).
		Want("mit Erleichterung "+garage+" → "+dealer+" → "+demo.WasteGLN).Follow("Prüfen und senden").Press("Jetzt senden", nil)
	wantHeld(t, p, "126", 1, handOver(garage, demo.WasteGLN), "<IntermediateParty><ID>"+dealer)

	b.Get("/t/waste/chains/collection-round").Press("Begleitscheine anlegen", trip(apptest.Fill{"stops.2.gln": "9008399000115"})).
		WantStatus(http.StatusUnprocessableEntity).Want("Prüfziffer").
		Press("Begleitscheine anlegen", apptest.Fill{"stops.2.gln": painter}).Want("Sammeltour 2/26", "3/26").
		Press("Ganze Kette senden", nil).Want("Erledigt: 1, ausgelassen: 1", "Masse (kg)")

	b.Get("/t/waste/chains/drop-shipment").Press("Begleitscheine anlegen", trip(apptest.Fill{"collectors.1.gln": dealer, "receiver.gln": demo.WasteGLN})).
		Want("nicht beteiligt").Press("Begleitscheine anlegen", apptest.Fill{"collectors.1.number": "77/26"}).Want("Streckengeschäft 77/26", "4/26 Entwurf")
}

func TestRulesOfAChain(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)
	day := s.Day(-1)
	enter := func(serial string, changes map[string]string) report.Record {
		texts := demo.Note(0, day)
		texts["number.serial"], texts["number.year"] = serial, "26"
		maps.Copy(texts, changes)
		return s.Enter(ebsm.KindName, texts)
	}
	want := func(note report.Record, rules string) {
		t.Helper()
		found, err := p.Reports.Check(t.Context(), s.By.Tenant, note)
		p.Must(err)
		var got []string
		for _, f := range found {
			got = append(got, strings.TrimPrefix(f.Rule, "EBSM-"))
		}
		if strings.Join(got, " ") != rules {
			t.Errorf("%s: got %q, want %q", note.Title, got, rules)
		}
	}
	first := enter("1", map[string]string{"chain.next.number": "2/26"})
	want(first, "chain-broken")
	second := enter("2", nil)
	want(first, "chain-end")
	want(second, "chain-end")
	second = s.Change(second, "", map[string]string{"chain.next.number": "1/26"})
	want(first, "chain-cycle")
	p.Login(demo.Waste, account.Reader).Get("/t/waste/notes/2").Want("Die Kette läuft im Kreis")
	second = s.Change(second, "", map[string]string{"chain.next.issuer": refinery})
	want(first, "chain-unverified")
	second = s.Change(second, "", map[string]string{"chain.next.number": "", "chain.next.issuer": "", "chain.end": "ja"})
	want(first, "")
	want(second, "")

	want(enter("3", map[string]string{"chain.next.number": "2/26", "chain.next.issuer": demo.WasteGLN, "receiver.gln": dealer}), "chain-broken notifier")
	want(enter("4", map[string]string{"chain.next.number": "2/26", "waste.type": "35322"}), "chain-waste")
	want(enter("5", map[string]string{"split.number": "99/26"}), "split-original")

	_, err := p.Reports.RecordCancellation(t.Context(), s.By, s.Send(second)[0].ID, "irrtümlich")
	p.Must(err)
	want(first, "chain-broken")
}

func TestSplitRefersToTheOriginalAndKeepsTheMass(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	form := p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new").Press("Weiter zur Prüfung", sampleNote()).Press("Jetzt senden", nil).
		Until("Prüfprotokoll").Follow("Aufteilen")
	form.Press("Aufteilen", apptest.Fill{"parts.1.type": "54102", "parts.1.mass": "50"}).Want("unter 50 kg")
	form.Press("Aufteilen", apptest.Fill{"parts.1.type": "11102-77", "parts.1.mass": "5"}).Want("kommt schon vor")
	form = form.Press("+ Teilmenge hinzufügen", apptest.Fill{"parts.1.type": "54102", "parts.1.mass": "10,25"})
	second := apptest.Fill{"parts.2.type": "35322", "parts.2.mass": "5"}
	page := form.Press("Aufteilen", second).Want("1/13 (Original)", "34,75 kg Korrektur als Entwurf")
	form.Press("Aufteilen", second).Want("inzwischen geändert")
	page.Press("Alle Teile senden", nil).Want("Treffer: 3")

	wantHeld(t, p, "113", 2, ">50<", "<CorrectedCargoMaterial><ClassificationCode>9008390010037<", ">34.75<")
	for id, mass := range map[string]string{"213": ">10.25<", "313": ">5<"} {
		wantHeld(t, p, id, 1, mass, "<ReferredMaterialMovementPartyIdentificationID>"+demo.WasteGLN, "<ReferredMaterialMovementIdentificationID>113<")
	}
}

func TestCollisionIsMendedByRenumbering(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	p.Must(p.Sandbox.Store.Do(t.Context(), func(tx *rig.Tx) {
		tx.Put("edm-notes", demo.WasteGLN+"/226", edm.Note{Owner: "someone", Versions: []string{"<SpecifiedConsignmentNote/>"}})
	}))
	b := p.Login(demo.Waste, account.Clerk)
	b.Get("/t/waste/chains/collection-round").
		Press("Begleitscheine anlegen", trip(apptest.Fill{"stops.2.gln": painter, "stops.2.place.postcode": "4810", "stops.2.mass": "20"})).
		Press("Ganze Kette senden", nil)
	b.Get("/t/waste/notes/1").Until("Prüfprotokoll").Lack("Neu nummerieren")
	rejected := b.Get("/t/waste/notes/2").Until("von jemand anderem vergeben")
	page := rejected.Press("Nächste freie Nummer vergeben", nil).Want("jetzt die Nummer 3/26", "1/26 Korrektur als Entwurf")
	rejected.Press("Nächste freie Nummer vergeben", nil).Want("Begleitschein 3/26") // a double click draws no further number
	page.Press("Ganze Kette senden", nil)
	wantHeld(t, p, "126", 2, successor("326"))
	wantHeld(t, p, "326", 1, chainEnd)
}

func TestSeveralCarriersAreReportedInOrder(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	p.Login(demo.Waste, account.Clerk).Get("/t/waste/notes/new").Press("+ Transporteur hinzufügen", sampleNote()).
		Press("Weiter zur Prüfung", apptest.Fill{"carriers.2.gln": dealer, "carriers.2.mode": "9008390103760"}).Press("Jetzt senden", nil)
	wantHeld(t, p, "113", 1, fmt.Sprint("9008390233214</ID></CarrierParty></SubordinateMaterialMovement>",
		"<SubordinateMaterialMovement><TransportModeCode>9008390103760</TransportModeCode><CarrierParty><ID>", dealer))
}
