package aval_test

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/connection"
	"meldeportal/domain/report"
	sandbox "meldeportal/sandbox/aval"
	"meldeportal/sandbox/rig"
)

// sent returns what the sandbox's partner has taken, in order.
func (o *outsider) sent() (messages []sandbox.Message) {
	held := apptest.Held[sandbox.Message](o.Portal, "aval-messages")
	for _, key := range slices.Sorted(maps.Keys(held)) {
		messages = append(messages, held[key])
	}
	return messages
}

func (o *outsider) page(r report.Record) *apptest.Page {
	return o.Login(demo.Waste, account.Admin).Get(fmt.Sprint("/t/waste/records/", r.ID))
}

func (o *outsider) trouble(mode string, count int) {
	o.Sandbox.Switches.Set(rig.Switch{Service: sandbox.PartnerService, Mode: mode, Count: count})
}

// settled returns a new order of the outsider's, once all before it is delivered.
func (o *outsider) settled() report.Record {
	matching := o.match(aval.Client)
	o.waste.Delivered(o.record(matching))
	return o.record(o.open(matching, 1))
}

func TestStepsWaitInOrderWhileThePartnerIsDown(t *testing.T) {
	o := newOutsider(t)
	order := o.settled()
	o.trouble(rig.Down, 0)
	for _, state := range []int{4, 7, 8, 9} {
		o.move(order, state)
	}
	o.page(order).Until("Störung (HTTP 503)").Want("Rückgemeldet", "noch nicht zugestellt", "von selbst weiter")
	o.Restart()
	o.waste = o.Tell(demo.Waste, account.Clerk)
	o.waste.Delivered(order)

	var got []string
	for _, m := range o.sent()[1:] {
		_, state, _ := strings.Cut(string(m.Body), `"state": `)
		got = append(got, state[:1])
	}
	if !slices.Equal(got, []string{"4", "7", "8", "9"}) {
		t.Errorf("the partner got the states %v", got)
	}
}

func TestPracticeDoesNotFollowAPartnerIntoProduction(t *testing.T) {
	o := newOutsider(t)
	order, admin := o.settled(), o.As(demo.Waste, account.Admin)
	o.trouble(rig.Down, 0)
	o.move(order, 4)
	values, err := o.Connections.Visible(t.Context(), admin.Tenant.ID, connection.Route{Service: aval.ServiceName, Name: demo.Outsider})
	o.Must(err)
	for path, text := range map[string]string{
		"environment": "production", "url": o.SandboxURL + "/aval/partner", "secret": sandbox.Secret(demo.WasteID),
		"tokenUrl": o.Info.AvaL["token_url"], "issuer": o.SandboxURL + "/aval/realms/central",
	} {
		values.Set(path, text)
	}
	o.Must(o.AvaL.Partners.Save(t.Context(), admin, demo.Outsider, values, true))
	o.page(order).Until("inzwischen verlassen").Want("Der Schritt „Angenommen“ gilt nicht")
}

func TestLostAnswers(t *testing.T) {
	o := newOutsider(t)
	matching := o.waste.Delivered(o.record(o.match(aval.Supplier)))
	o.trouble(rig.Lose, 1)
	o.trouble(rig.Drop, 1)
	order := o.waste.Delivered(o.waste.Order(matching, 1, "A-1"))
	if order.State != report.Accepted || len(o.sent()) != 2 {
		t.Fatalf("a 409 for the repeat leaves the order %s, and the partner has %d messages", order.State, len(o.sent()))
	}

	o.trouble(rig.Drop, 1)
	o.waste.Step(order, aval.Cancel, nil)
	o.waste.Step(order, aval.Attach, map[string]string{"documentType": "AD.1.101"}, aval.File{Name: "a.pdf", Content: []byte(pdf)})
	page := o.page(order).Until("Wahrscheinlich ist der erste angekommen")
	page.Follow("Eingang").Want("unklarer Zustellung", "A-1")
	if len(o.sent()) != 3 {
		t.Errorf("the document did not wait: the partner has %d messages", len(o.sent()))
	}
	page.Follow("Zur Übermittlung").Press("Ist angekommen", nil)
	if order = o.waste.Delivered(order); order.Status != string(aval.Cancelled) || len(o.sent()) != 4 {
		t.Errorf("the order is %s, and the partner has %d messages", order.Status, len(o.sent()))
	}
}

func TestRefusedStepIsTakenBackAndShown(t *testing.T) {
	o := newOutsider(t)
	order := o.settled()
	o.trouble("reject", 2)
	o.Must(o.DB.InTx(t.Context(), order.Tenant, func(ctx context.Context) error {
		both := o.Story(ctx, demo.Waste, account.Clerk)
		both.Step(order, aval.Accept, map[string]string{"orderNumberSupplier": "LFS-1"})
		both.Step(order, aval.Announce, map[string]string{"plannedFulfillmentPeriod.start": someTime, "plannedFulfillmentPeriod.end": someTime})
		return both.Err
	}))
	if v := o.waste.Delivered(order).Values(); aval.StateOf(v) != aval.Ordered || v.Has("orderNumberSupplier") || v.HasAny("plannedFulfillmentPeriod") {
		t.Errorf("the order is %v", v)
	}
	page := o.page(order).Want("Der Schritt „Avisiert“ gilt nicht", "HTTP 422", "Das Zielsystem lehnt", "Annehmen")
	page.Follow("Eingang").Want("abgewiesenem Schritt")
	page.Press("Zur Kenntnis genommen", nil).Want("Avisiert abgewiesen").Follow("Eingang").Lack("abgewiesenem Schritt")

	matching := o.waste.Delivered(o.record(o.match(aval.Supplier)))
	o.trouble("reject", 1)
	void := o.waste.Delivered(o.waste.Order(matching, 1, "A-2"))
	o.page(void).Want("Nicht zustande gekommen").Lack("Stornieren")
	o.get("/avalmatchings/" + matching.Key + "/avaltransactions/" + void.Key).want(http.StatusNotFound)
}

func TestTokensAreCachedAndARefusedSecretPauses(t *testing.T) {
	o := newOutsider(t)
	issued := func() int { return apptest.Held[int](o.Portal, "aval-tokens")[demo.WasteID+" "+aval.UMATicket] }
	order := o.settled()
	o.move(order, 2)
	if o.waste.Delivered(order); issued() != 1 {
		t.Errorf("two messages took %d tokens", issued())
	}
	o.Advance(5 * time.Minute)
	o.move(order, 4)
	if o.waste.Delivered(order); issued() != 2 {
		t.Errorf("after five minutes, %d tokens were issued", issued())
	}

	o.trouble("stranger", 0)
	o.move(order, 7)
	page := o.page(order).Until("nimmt unser Token nicht an")
	o.Sandbox.Switches.Set(rig.Switch{Service: sandbox.TokenService, Operation: "token", Mode: "refuse-login"})
	o.Advance(5 * time.Minute)
	page = page.Until("Zugangsdaten aktualisieren")
	o.Sandbox.Switches.Clear()
	page.Follow("Zugangsdaten aktualisieren").Want("Angehalten").Press("Einwilligen und speichern", apptest.Fill{"consent": "true"}).Want("Avisiert", "Verlauf")
	if o.waste.Delivered(order).State != report.Accepted || strings.Contains(o.Log(), sandbox.Secret(demo.WasteID)) {
		t.Error("the step did not go out, or the secret is in the log")
	}
}

// Both connections are paused while each side takes its step, so the two
// really cross. They are then let go one after the other, in both orders.
func TestCrossingStepsEndInOneState(t *testing.T) {
	o := newOutsider(t)
	client, supplier := o, *o
	supplier.waste = o.Tell(demo.Hauler, account.Clerk)
	matching := client.waste.Match(supplier.waste)
	sides := []*outsider{client, &supplier}
	routes := []connection.Route{{Service: aval.ServiceName, Name: demo.HaulerID}, {Service: aval.ServiceName, Name: demo.WasteID}}

	crossings := [][2]int{{6, 4}, {6, 5}, {6, 6}, {6, 7}, {-1, 7}, {6, -1}, {-1, -1}}
	for first := range sides {
		var orders [][2]report.Record
		for range crossings {
			orders = append(orders, [2]report.Record{client.waste.Order(matching, 1, "")})
		}
		for i := range orders {
			orders[i][1] = supplier.waste.Counterpart(client.waste.Delivered(orders[i][0]))
		}
		for n, side := range sides {
			link, err := o.Connections.Get(t.Context(), side.waste.By.Tenant.ID, routes[n])
			o.Must(err)
			o.Must(o.Connections.Pause(t.Context(), link))
			for i, steps := range crossings {
				if !side.move(orders[i][n], steps[n]) {
					t.Fatalf("side %d cannot send %d", n, steps[n])
				}
			}
		}
		for _, n := range []int{first, 1 - first} {
			o.Must(o.Connections.Try(t.Context(), o.As(sides[n].waste.By.Tenant.Slug, account.Admin), routes[n]))
			for i := range orders {
				sides[n].waste.Delivered(orders[i][n])
			}
		}
		for i, steps := range crossings {
			ends := [2]report.Record{client.waste.Delivered(orders[i][0]), supplier.waste.Delivered(orders[i][1])}
			if ends[0].Status != ends[1].Status {
				t.Errorf("%v, side %d first: the client has %s and the supplier %s", steps, first, ends[0].Status, ends[1].Status)
			}
			for n, end := range ends {
				overtaken := steps[n] != -1 && steps[1-n] == -1 || steps[n] == 4
				if end.Status != fmt.Sprint(steps[n]) && !overtaken && aval.Refusal(end.Values()).IsZero() {
					t.Errorf("%v, side %d first: side %d lost its step without being told", steps, first, n)
				}
			}
		}
	}
}
