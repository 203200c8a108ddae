package aval_test

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/report"
	sandbox "meldeportal/sandbox/aval"
	"meldeportal/sandbox/rig"
	"meldeportal/web/templates/records"
)

func TestFromProposalToConsignmentNote(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	waste, hauler := p.Login(demo.Waste, account.Clerk), p.Login(demo.Hauler, account.Clerk)

	form := waste.Get("/t/waste/matchings/new").Press("Vorschlagen", apptest.Fill{"partner": demo.HaulerID, "client.performancePlace": "Wels"}).
		WantStatus(http.StatusUnprocessableEntity).Want("Auftraggeber: Stoff")
	matching := form.Press("Vorschlagen", apptest.Fill{"client.material": "Altöl", "supplier.material": "nicht unser Wort"}).Want("Vorgeschlagen").Lack("Bestätigen", "nicht unser")
	form.Press("Vorschlagen", apptest.Fill{"client.material": "Altöl", "supplier.material": "nicht unser Wort"}).Follow("Vereinbarungen").Want("Treffer: 1")
	short := strings.Fields(strings.Split(matching.Text(), "Vereinbarung ")[1])[0]
	hauler.Get("/t/hauler/aval/inbox").Until("Altöl · Wels").Follow(short).Follow("Bestätigen").
		Press("Bestätigen", apptest.Fill{"supplier.material": "Altöle 54102", "supplier.materialUnit": "t"})

	form = matching.Until("Stoff Altöl Altöle 54102").Follow("Aufträge").Follow("Neuer Auftrag").Press("Weiter", apptest.Fill{"avalId": "Gibt es nicht"}).
		Want("passt zu keinem").Press("Weiter", apptest.Fill{"avalId": "altoel"}).
		Press("Beauftragen", apptest.Fill{"operationPeriod.start": "6.5.2030", "operationPeriod.end": "5.5.2030", "orderNumberClient": "A-7"}).Want("Das Ende liegt vor dem Beginn")
	order := form.Press("Beauftragen", apptest.Fill{"operationPeriod.end": "6.5.2030"}).Want("Auftrag A-7", "06.05.2030 23:59", "Stornieren").Lack("Annehmen", "Begleitschein beginnen")

	theirs := hauler.Get("/t/hauler/aval/inbox").Until("Neue Aufträge (1)").Follow("A-7").Lack("Rückmelden").Follow("Annehmen").Press("Annehmen", nil).
		Follow("Avisieren").Press("Avisieren", apptest.Fill{"plannedFulfillmentPeriod.start": "6.5.2030 8:00"})
	stale := theirs.Follow("Rückmelden")
	order.Until("06.05.2030 08:00").Lack("Stornieren").Follow("Storno anfragen").Press("Storno anfragen", apptest.Fill{"reason": "halb leer"}).
		Want("Sie haben um Storno gebeten: halb leer", "Weitere Schritte Storno anfragen").Lack("bittet um Storno")
	theirs = theirs.Until("bittet um Storno: halb leer")
	if again := stale.Press("Rückmelden", apptest.Fill{"materialAmount": "9"}).Want("inzwischen geändert", "halb leer"); again.Value("materialAmount") != "9" {
		t.Error("what was typed is lost")
	}
	form = theirs.Follow("Neuen Termin nennen").Press("Neu avisieren", nil).Lack("bittet um Storno").Follow("Rückmelden")

	fill := apptest.Fill{"fulfillmentTimestamp": "6.5.2030 9:40", "materialAmount": "1,24", "documentType": "AD.1.101"}
	form.Press("Rückmelden", fill, apptest.File{Field: "file", Name: "Schein.pdf", Content: []byte("MZ")}).Want("keines der erlaubten Formate")
	for range 2 { // a double click
		form.Press("Rückmelden", fill, apptest.File{Field: "file", Name: "Schein.pdf", Content: []byte(pdf)}).Want("Rückgemeldet", "Verlauf")
	}
	order = order.Until("Rückgemeldet").Want("1,24 t", "Beispiel Transporte GmbH").Lack("um Storno gebeten")
	if slip := order.Follow("Schein.pdf"); slip.Body != pdf || strings.Count(order.Text(), "kB") != 1 {
		t.Errorf("the slip is %q, on %s", slip.Body, order.Text())
	}
	if note := order.Follow("Begleitschein beginnen"); note.Value("waste.mass") != "1240" || note.Value("received") != "06.05.2030" || note.Value("start") != "06.05.2030" {
		t.Errorf("the note has %q kg on %q", note.Value("waste.mass"), note.Value("received"))
	}

	matching.Reload().Follow("Zusatzinformation senden").Press("Zusatzinformation senden", apptest.Fill{"extendedInformation.1.key": "Tor", "extendedInformation.1.content": "3"}).
		Follow("Ändern").Press("Vorschlagen", apptest.Fill{"client.material": "Emulsion"}).Want("Vorgeschlagen", "Wels", "Tor 3")
	hauler.Get("/t/hauler/matchings").Until("Emulsion").Follow(short).Until("Beendet").Want("Tor 3").Lack("Neuer Auftrag")
}

func TestContractFromTheBrowser(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	waste, hauler := p.Login(demo.Waste, account.Clerk), p.Tell(demo.Hauler, account.Clerk)
	waste.Get("/t/waste/aval/catalogues").Press("Jetzt aktualisieren", nil)
	waste.Post("/t/waste/choices", url.Values{"_form": {aval.MatchingKind}, "_field": {"serviceUom"}, "serviceUom": {"stu"}}).Want("Stück (AE.1.400)").Lack("Tonnen")
	page := waste.Get("/t/waste/matchings/new").Follow("Mit Vertragsdaten").Press("Vorschlagen", apptest.Fill{
		"partner": demo.HaulerID, "taskSite.name": "Probe KG", "taskSite.street": "Testgasse 8", "taskSite.postalCode": "4600", "taskSite.city": "Wels",
		"taskSite.siteReference": "17", "service": "al.1.77", "serviceUom": "Stück", "cycleInterval": "wöchentlich", "period.end": "31.12.2090",
		"requiredDocuments.1.type": "Leistungsschein", "price": "1.240,5",
	}).Want("„wöchentlich“ passt zu keinem").Press("Vorschlagen", apptest.Fill{"cycleInterval": "AZ.1.02.0.0.0"}).Want("AL.1.77", "1.240,5")

	client := p.Tell(demo.Waste, account.Clerk)
	found, err := p.Reports.List(t.Context(), client.By, report.Query{Kind: aval.MatchingKind})
	p.Must(err)
	matching := client.Delivered(found.Records[0])
	hauler.Delivered(hauler.Step(hauler.Counterpart(matching), aval.Accept, nil))
	order := hauler.Counterpart(client.Delivered(client.Order(matching, 0, "A-1")))

	b := p.Login(demo.Hauler, account.Clerk)
	b.Get("/t/hauler/orders/new?avalId="+matching.Key).Press("Avisieren", nil).Want("mit der Beauftragung")
	b.Get(fmt.Sprint("/t/hauler/orders/", order.ID)).Follow("Avisieren").Press("Avisieren", nil).Follow("Rückmelden").Want("verlangt dazu noch").
		Press("Rückmelden", nil).Want("verlangt zuvor").
		Press("Rückmelden", nil, apptest.File{Field: "file", Name: "a.pdf", Content: []byte(pdf)}).Want("Rückgemeldet")
	if order = hauler.Delivered(order); order.State != report.Accepted {
		t.Errorf("the report is %s", order.State)
	}
	page.Reload().Follow("Beenden").Press("Beenden", apptest.Fill{"period.end": "1.1.2091"}).Want("kann nur früher").
		Press("Beenden", apptest.Fill{"period.end": "1.1.2080"}).Want("Beendet", "noch bis 01.01.2080", "Früher beenden")
}

func TestDayList(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	client, supplier := p.Tell(demo.Waste, account.Clerk), p.Tell(demo.Hauler, account.Clerk)
	matching := client.Match(supplier)
	var orders []report.Record
	for i, days := range []int{-1, 0, 0, 1} {
		orders = append(orders, client.Order(matching, days, fmt.Sprint("A-", i)))
	}
	b := p.Login(demo.Hauler, account.Clerk)
	work := func(form url.Values, which ...int) *apptest.Page {
		for _, i := range which {
			form.Add("id", records.TickValue(supplier.Counterpart(client.Delivered(orders[i]))))
		}
		return b.Post("/t/hauler/aval/day", form)
	}
	client.Delivered(orders[3])
	today := client.Day(0)
	work(url.Values{"move": {"announce"}, "plannedFulfillmentPeriod.start": {today + " 09:00"}, "plannedFulfillmentPeriod.end": {today + " 11:00"}}, 1, 2).
		Want("Avisiert: 2", "09:00 – 11:00").Until("A-0").Lack("A-3").Follow("Folgetag").Want("A-3").Lack("A-1")
	b.Get("/t/hauler/aval/day").Press("Auswahl rückmelden", nil).Want("haken Sie zuerst")

	supplier.Step(supplier.Counterpart(orders[1]), "perform", map[string]string{"fulfillmentTimestamp": today + " 09:12"})
	input := func(i int) string { return fmt.Sprint("materialAmount-", supplier.Counterpart(orders[i]).ID) }
	page := work(url.Values{"move": {"report"}, "fulfillmentTimestamp": {today + " 10:00"}, input(1): {"0,8"}, input(2): {"viel"}}, 0, 1, 2).
		Want("Rückgemeldet: 1", "Ausgelassen: 2", "„viel“ ist keine Zahl", "Im Stand „Beauftragt“")
	if page.Value(input(2)) != "viel" {
		t.Error("what was typed is lost")
	}
	p.Login(demo.Waste, account.Reader).Get("/t/waste/orders?status=9").Until("0,8 t").Lack("A-2").Follow("A-1").Want("09:12").Lack(" 10:00 Anzahl")
}

func TestCataloguesSurviveABadDelivery(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	tenant := p.As(demo.Hauler, account.Clerk).Tenant.ID
	page := p.Login(demo.Hauler, account.Clerk).Get("/t/hauler/aval/catalogues")
	p.Must(p.AvaL.Catalogues.Refresh(t.Context(), tenant))
	page = page.Until("Tonnen (AE.1.103)").Want("Sandbox")
	page.Press("Filtern", apptest.Fill{"q": "ae.1.4"}).Want("Stück").Lack("Tonnen")

	p.Sandbox.Switches.Set(rig.Switch{Service: sandbox.CatalogueService, Operation: "entries", Mode: "empty"})
	page.Press("Jetzt aktualisieren", nil).Want("auf dem neuesten Stand") // nothing has changed, so no entries are fetched
	p.Must(p.DB.SaveCatalogueSync(t.Context(), tenant, aval.Sync{SyncedAt: p.Clock()}))
	page.Press("Jetzt aktualisieren", nil).Want("gelten weiter", "Tonnen (AE.1.103)")
}

func TestDemoFollowsItsPort(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	p.Must(err)
	p.Stop()
	d, err := demo.Start(t.Context(), listener, p.App.Log, demo.Options{Config: p.Config})
	p.Must(err)
	defer func() { p.Must(d.Stop(t.Context())) }()
	client := d.Story(t.Context(), demo.Waste, account.Clerk)
	if matching := client.Match(d.Story(t.Context(), demo.Hauler, account.Clerk)); client.Err != nil || matching.Status != string(aval.Confirmed) {
		t.Errorf("the matching is %s: %v", matching.Status, client.Err)
	}
	if !strings.HasPrefix(d.Info.AvaL["base_url"], d.URL) || !strings.HasPrefix(d.Info.AvaL["token_url"], d.URL) {
		t.Errorf("demo.json has %v", d.Info.AvaL)
	}
}
