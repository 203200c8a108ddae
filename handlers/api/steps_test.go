package api_test

import (
	"net/http"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
)

func TestTwoProgramsAgreeOnAMatchingAndPlaceAnOrder(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	waste, hauler := clientOf(t, p, demo.Waste), clientOf(t, p, demo.Hauler)
	waste.get("/steps").want(http.StatusOK, "items/0/name=propose")
	ours := waste.post("/steps", object{"step": "propose", "fields": object{"partner": demo.HaulerID, "role": "client", "client.material": "Altöl"}}).
		want(http.StatusCreated)
	theirs := hauler.until("/records?kind=aval-matching&key="+ours.at("key"), "items/#=1").at("items/0/id")
	hauler.get("/records/"+theirs).want(http.StatusOK, "steps/0/name=confirm")
	hauler.post("/records/"+theirs+"/discard", nil).want(http.StatusUnprocessableEntity).Want("/steps")
	confirmed := hauler.post("/steps", object{"record": theirs, "step": "confirm", "fields": object{"supplier.material": "Öl"}}).want(http.StatusOK)
	hauler.post("/steps", object{"record": theirs, "step": "confirm"}).want(http.StatusConflict)
	waste.until("/records/"+ours.at("id"), "status="+confirmed.at("status"))

	day := string(p.Clock.Today().AddDays(2))
	fields := object{"avalId": ours.at("key"), "operationPeriod.start": day + " 08:00", "operationPeriod.end": day + " 12:00"}
	waste.post("/steps", object{"step": "order", "fields": fields}).want(http.StatusUnprocessableEntity, "errors/0/field=serviceAmount")
	fields["serviceAmount"] = 1
	order := waste.post("/steps", object{"step": "order", "fields": fields}).want(http.StatusCreated, "parent="+ours.at("id"))
	hauler.until("/records?kind=aval-order", "items/0/key="+order.at("key"))
	clientOf(t, p, demo.Grants).get("/steps").want(http.StatusOK, "items/#=0")
}
