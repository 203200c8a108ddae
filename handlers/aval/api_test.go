package aval_test

import (
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/report"
)

func with(base, changes object) object {
	changed := maps.Clone(base)
	maps.Copy(changed, changes)
	return changed
}

func TestDemoFileLetsAProgramPlayAPartner(t *testing.T) {
	o := newOutsider(t, apptest.WithStories)
	o.get("/info").want(http.StatusOK, `"level": "comfort"`, `"version": "1.7.1"`)
	o.open("/avalmatchings/"+o.Info.AvaL["matching_as_client"], 1)
	o.open("/avalmatchings/"+o.Info.AvaL["matching_as_supplier"], 7)
	b := o.Login(demo.Waste, account.Reader)
	b.Get("/t/waste").Want("Neue Aufträge", "Vorgeschlagene Vereinbarungen")
	b.Get("/t/waste/orders").Want("Storno angefragt", "1,24 t").Lack("Schritt abgewiesen")
	for _, state := range states() {
		b.Get(fmt.Sprint("/t/waste/orders?status=", state)).Want("Treffer")
	}
}

func TestBadRequestsAreRefusedWithTheirCause(t *testing.T) {
	o := newOutsider(t)
	matching := o.match(aval.Client)
	orders := matching + "/avaltransactions"
	good := object{"id": uuid.NewString(), "state": 1, "operationPeriod": object{"start": someTime}, "serviceAmount": 1}
	for cause, change := range map[string]object{
		"id must be a UUID":              {"id": "4711"},
		"state must be one of":           {"state": 0},
		"state must be one":              {"state": "1"},
		"serviceAmount is missing":       {"serviceAmount": nil},
		"serviceAmount must be a whole":  {"serviceAmount": 1.5},
		"operationPeriod is missing":     {"operationPeriod": object{}},
		"operationPeriod must be an obj": {"operationPeriod": "morgen"},
		"RFC 3339":                       {"operationPeriod": object{"start": "06.05.2030"}},
		"ends before it starts":          {"operationPeriod": object{"start": someTime, "end": "2030-05-06T08:59:00+02:00"}},
		"avalId differs":                 {"avalId": uuid.NewString()},
		"materialAmount must be":         {"materialAmount": 1e300},
		"logisticComments must be":       {"logisticComments": 7},
		"extendedInformation.a must be":  {"extendedInformation": object{"a": "b"}},
	} {
		o.post(orders, with(good, change)).want(http.StatusBadRequest, cause)
	}
	for _, body := range []string{"", "[]", "null", "{", "{}{}", strings.Repeat("[", 100_000)} {
		o.post(orders, body).want(http.StatusBadRequest, "not a JSON object")
	}
	o.post(orders, with(good, object{"logisticComments": strings.Repeat("x", 1<<20)})).want(http.StatusRequestEntityTooLarge)
	o.post("/avalmatchings/"+uuid.NewString()+"/avaltransactions", good).want(http.StatusNotFound)
	o.get(orders).want(http.StatusOK, "[]")
	o.get("/nothing").want(http.StatusNotFound)
	o.send(http.MethodPut, matching, good).want(http.StatusMethodNotAllowed)

	o.post(orders, good).want(http.StatusOK)
	o.post(orders, good).want(http.StatusConflict)
	o.post("/avalmatchings", object{"id": strings.ToUpper(idOf(matching)), "state": 1}).want(http.StatusConflict)
	o.post("/avalmatchings", object{"id": uuid.NewString(), "state": 2}).want(http.StatusBadRequest)
	o.patch(orders+"/"+good["id"].(string), object{"id": uuid.NewString(), "state": 6}).want(http.StatusBadRequest, "id differs")
	o.post(orders+"/"+good["id"].(string)+"/cancellationRequest", object{"reason": ""}).want(http.StatusBadRequest, "reason is missing")

	o.patch(matching, object{"id": idOf(matching), "state": 3}).want(http.StatusOK)
	o.post(orders, good).want(http.StatusConflict)
	o.post(orders, with(good, object{"id": uuid.NewString()})).want(http.StatusBadRequest, "not confirmed")

	o.Login(demo.Waste, account.Reader).Get("/t/waste/orders").Follow(good["id"].(string)[:8]).
		Want("Nachricht abgewiesen", "id weicht von der ID im Pfad ab", "Probe Entsorgung KG")
}

func TestStatesNeedTheirAttributes(t *testing.T) {
	o := newOutsider(t)
	order := o.open(o.match(aval.Supplier), 7)
	for state, needs := range map[int][]string{
		7: {"plannedFulfillmentPeriod"}, 8: {"fulfillmentTimestamp"}, 9: {"fulfillmentTimestamp"}, 10: {"fulfillmentTimestamp", "complaintReason"},
	} {
		for _, name := range needs {
			o.patch(order, with(transaction(idOf(order), state), object{name: nil})).want(http.StatusBadRequest, name+" is missing")
		}
	}
	o.patch(order, object{"id": idOf(order), "state": 9, "fulfillmentTimestamp": someTime}).want(http.StatusOK)
}

func TestOlderFormsAndWhatAPatchChanges(t *testing.T) {
	o := newOutsider(t)
	matching, id, long := o.match(aval.Supplier), uuid.NewString(), strings.Repeat("lang\x00<b> ", 9000)
	order := matching + "/avaltransactions/" + id
	o.post("/v1"+matching+"/avaltransactions/", object{
		"id": id, "avalId": "", "state": 7, "plannedFulfillmentPeriod": object{"start": "2030-05-06T09:00:00+02:00", "end": someTime},
		"orderNumberSupplier": long, "serviceNoteNumber": "DL-1", "measureNoteNumber": "WS-1", "variationNotes": nil,
		"alternateMatchedAvalId": "", "alternateInitialAvalId": "", "somethingNew": object{"a": 1},
		"extendedInformation": object{"b": object{"type": "Nummer", "content": "1"}, "a": object{"content": ""}},
	}).want(http.StatusOK)
	o.post(order+"/extendedInformation", object{"b": object{"content": "2"}}).want(http.StatusOK)
	o.patch(order, object{"id": id, "state": 7, "plannedFulfillmentPeriod": object{"start": "2030-06-01T00:00:00Z", "end": nil}}).want(http.StatusOK)
	o.patch("/v1"+order, `{"id": "`+strings.ToUpper(id)+`", "state": 9, "fullfillmentTimestamp": "`+someTime+`",
		"serviceNoteNumber": null, "measureNoteNumber": "", "materialAmount": 2.56e-1, "isUnderMeasureThreshold": false}`).want(http.StatusOK)

	want := object{
		"id": id, "avalId": idOf(matching), "state": 9.0, "plannedFulfillmentPeriod": object{"start": "2030-06-01T00:00:00Z"},
		"fulfillmentTimestamp": someTime, "orderNumberSupplier": long, "serviceNoteNumber": "DL-1", "measureNoteNumber": "",
		"materialAmount": 0.256, "isUnderMeasureThreshold": false, "extendedInformation": object{"a": object{"content": ""}, "b": object{"content": "2"}},
	}
	if got := o.get(order).object(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %.60v", got)
	}
	o.get("/v1"+matching+"/avaltransactions/").want(http.StatusOK, id)

	o.upload("/v1"+order, pdf, "documentType", "", "fileType", "2", "fileFormat", "PDF", "filename", "Wiegeschein").want(http.StatusOK)
	o.post(o.open(o.match(aval.Client), 1)+"/cancellation-request", object{"reason": "zu spät"}).want(http.StatusOK)
	o.Login(demo.Waste, account.Clerk).Get("/t/waste/search?q=wiegeschein").Follow("lang").Want("Wiegeschein.pdf", "0,256 to").Lack("<b>")
}

func TestContracts(t *testing.T) {
	o := newOutsider(t)
	o.Must(o.AvaL.Catalogues.Synchronise(t.Context(), o.waste.By.Tenant.ID))
	id := uuid.NewString()
	good, path := contract(id), "/aval2matchings/"+id
	for _, name := range []string{
		"taskSite", "groupId", "period", "service", "cycleInterval", "serviceUom",
		"requiredDeviationDocuments", "requiredDocuments", "needServiceResponse", "needPurchaseOrder",
	} {
		o.post("/aval2matchings", with(good, object{name: nil})).want(http.StatusBadRequest, name+" is missing")
	}
	o.post("/aval2matchings", with(good, object{"billSite": object{"name": "Probe"}})).want(http.StatusBadRequest, "billSite.street")
	o.post("/aval2matchings", with(good, object{"taskSite": with(good["taskSite"].(object), object{"geoLatitude": 91})})).want(http.StatusBadRequest, "-90")
	o.post("/aval2matchings", with(good, object{"priceReference": "HOUR"})).want(http.StatusBadRequest, "priceReference")
	o.post("/aval2matchings", good).want(http.StatusOK)
	o.patch("/avalmatchings/"+id, object{"id": id, "state": 3}).want(http.StatusNotFound)

	// The partner is the supplier here, which only the person who confirms can know.
	o.Login(demo.Waste, account.Clerk).Get("/t/waste/aval/inbox").Follow(id[:8]).Want("Stück (AE.1.400)", "Pauschale", "12,5", "Leistungsschein").
		Follow("Bestätigen").Press("Bestätigen", apptest.Fill{"role": "client"}).Want("Bestätigt")
	order := o.open("/avalmatchings/"+id, 7)
	o.patch(order, transaction(idOf(order), 9)).want(http.StatusUnprocessableEntity, "Leistungsschein")
	o.upload(order, pdf, "documentType", "AD.1.9.901").want(http.StatusOK)
	o.patch(order, transaction(idOf(order), 9)).want(http.StatusUnprocessableEntity)
	o.upload(order, pdf).want(http.StatusOK)
	o.patch(order, transaction(idOf(order), 9)).want(http.StatusOK)
	order = o.open("/avalmatchings/"+id, 7)
	o.patch(order, transaction(idOf(order), 10)).want(http.StatusOK)

	end := func(at string) answer {
		return o.patch(path, object{"id": id, "state": "ENDED", "period": object{"end": at}})
	}
	o.patch(path, with(good, object{"state": "ENDED", "price": 99})).want(http.StatusBadRequest, "not price")
	end("2099-01-01T00:00:01Z").want(http.StatusUnprocessableEntity)
	o.patch(path, with(good, object{"state": "ENDED"})).want(http.StatusOK)
	end("2019-01-01T00:00:00Z").want(http.StatusBadRequest)
	end("2098-01-01T00:00:00Z").want(http.StatusOK)
	end("2098-01-01T00:00:00Z").want(http.StatusOK)
	end("2098-06-01T00:00:00Z").want(http.StatusUnprocessableEntity)
	o.open("/avalmatchings/"+id, 7) // it runs until its end
	end(aval.Stamp(o.Clock().Add(-time.Hour))).want(http.StatusOK)
	o.post("/avalmatchings/"+id+"/avaltransactions", transaction(uuid.NewString(), 7)).want(http.StatusBadRequest, "has ended")
}

func TestDocumentsAreCheckedAndOnlyDownloaded(t *testing.T) {
	o := newOutsider(t)
	order, id := o.open(o.match(aval.Client), 1), uuid.NewString()
	largest := pdf + strings.Repeat("x", aval.MaxDocument-len(pdf))
	o.upload(order, largest+"x").want(http.StatusRequestEntityTooLarge)
	o.upload(order, "<html><body>Seite</body></html>").want(http.StatusBadRequest, "allowed formats")
	o.upload(order, pdf, "documentId", "").want(http.StatusBadRequest, "documentId is missing")
	o.upload(order, pdf, "metadata", "[1]").want(http.StatusBadRequest, "metadata")
	o.post(order+"/avaldocuments", object{}).want(http.StatusBadRequest, "multipart")
	o.upload(order, largest, "documentId", id, "filename", `..\ordner/Groß "1".html`, "metadata", `{"vertrag": {"content": "LO-7"}}`).want(http.StatusOK)
	o.upload(order, pdf, "documentId", id).want(http.StatusConflict)
	o.upload(order, "<Rechnung/>", "filename", "Rechnung.xml").want(http.StatusOK)

	b := o.Login(demo.Waste, account.Reader)
	page := b.Get("/t/waste/orders").Follow(idOf(order)[:8]).Want("vertrag: LO-7")
	for name, want := range map[string][2]string{`Groß "1".html.pdf`: {"application/pdf", largest}, "Rechnung.xml": {"application/octet-stream", "<Rechnung/>"}} {
		file := page.Follow(name)
		if h := file.Header; file.Body != want[1] || h.Get("Content-Type") != want[0] || !strings.HasPrefix(h.Get("Content-Disposition"), "attachment") ||
			h.Get("X-Content-Type-Options") != "nosniff" || !strings.Contains(h.Get("Content-Security-Policy"), "sandbox") {
			t.Errorf("%s has %d bytes and the headers %v", name, len(file.Body), h)
		}
	}
	other := o.record(o.open(o.match(aval.Client), 1))
	if _, _, err := o.AvaL.Open(t.Context(), other, id); err == nil {
		t.Error("another order gives out the document")
	}
}

func TestEveryMessageIsKept(t *testing.T) {
	o := newOutsider(t)
	matching := o.match(aval.Client)
	o.post("/avalmatchings", `{"kaputt`).want(http.StatusBadRequest)
	o.waste.Delivered(o.record(matching))
	messages, err := o.Reports.Messages(t.Context(), o.waste.By, report.MessageQuery{Service: aval.ServiceName})
	o.Must(err)
	var got []string
	for _, m := range messages {
		got = append(got, m.Sender+" "+m.Operation+" "+string(m.State))
	}
	want := []string{
		"Probe Entsorgung KG createAvalMatching received", "Demo Sachbearbeitung updateAvalMatching done", "Probe Entsorgung KG createAvalMatching received",
	}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %q", got)
	}
	o.Login(demo.Waste, account.Reader).Get("/t/waste/transmissions/3").Want(`{"kaputt`, "abgewiesen (HTTP 400)", "POST /avalmatchings")
}
