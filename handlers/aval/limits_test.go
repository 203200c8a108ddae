package aval_test

import (
	"net/http"
	"testing"

	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
)

func TestAClientsAbortKeepsOurReportAndARemovedPartnerGetsNoSteps(t *testing.T) {
	o := newOutsider(t)
	matching := o.match(aval.Client)
	reported, open := o.orderIn(matching, aval.Client, 9), o.open(matching, 1)
	before := o.record(reported).Values()
	o.patch(reported, object{"id": idOf(reported), "state": -1, "materialAmount": 0.125, "serviceAmount": 77, "measureNoteNumber": "fremd"}).want(http.StatusOK)
	after := o.record(reported).Values()
	for _, path := range []string{"materialAmount", "serviceAmount", "measureNoteNumber"} {
		if after.Get(path) != before.Get(path) || aval.StateOf(after) != aval.Aborted {
			t.Errorf("in the state %s, %s went from %q to %q", aval.StateOf(after), path, before.Get(path), after.Get(path))
		}
	}

	order := o.record(open)
	o.Must(o.Connections.Delete(t.Context(), o.As(demo.Waste, account.Admin), connection.Route{Service: aval.ServiceName, Name: demo.Outsider}))
	if _, err := o.AvaL.Take(t.Context(), o.waste.By, aval.Action{ID: order.ID, Move: aval.Accept}); !fault.Is(err, fault.Conflict) {
		t.Errorf("a step for a removed partner gives %v", err)
	}
	if state := aval.StateOf(o.record(open).Values()); state != aval.Ordered {
		t.Errorf("the order is %s", state)
	}
}
