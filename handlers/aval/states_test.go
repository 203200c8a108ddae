package aval_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/google/uuid"

	"meldeportal/domain/aval"
	"meldeportal/domain/report"
	"meldeportal/sandbox/rig"
)

// allowed is written out from the standard, apart from the table under test:
// the states that each side may send, by the state that the order is in.
func allowed(side aval.Side) map[int][]int {
	if side == aval.Client {
		return map[int][]int{1: {6, -1}, 2: {6, -1}, 4: {6, -1}, 7: {-1}, 8: {-1}, 3: {-1}, 5: {-1}, 6: {-1}, 9: {-1}, 10: {-1}, -1: {}}
	}
	return map[int][]int{
		1: {2, 3, 4, 5, 6, 7, 8, 9, 10, -1}, 2: {3, 4, 5, 6, 7, 8, 9, 10, -1}, 4: {5, 6, 7, 8, 9, 10, -1},
		7: {6, 7, 8, 9, 10, -1}, 8: {6, 9, 10, -1}, 3: {-1}, 5: {-1}, 6: {-1}, 9: {-1}, 10: {-1}, -1: {},
	}
}

func states() []int { return []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -1} }

// move has waste send a state, and returns whether it was let.
func (o *outsider) move(order report.Record, to int) bool {
	name := map[int]string{
		1: aval.Order, 2: "acknowledge", 3: "reject-technically", 4: aval.Accept, 5: aval.Reject, 6: aval.Cancel,
		7: aval.Announce, 8: "perform", 9: aval.Report, 10: aval.ReportDeviation, -1: "abort",
	}[to]
	story := *o.waste
	story.Step(order, name, map[int]map[string]string{
		1:  {"operationPeriod.start": someTime, "operationPeriod.end": someTime, "serviceAmount": "1"},
		7:  {"plannedFulfillmentPeriod.start": someTime, "plannedFulfillmentPeriod.end": someTime},
		8:  {"fulfillmentTimestamp": someTime},
		9:  {"fulfillmentTimestamp": someTime, "serviceAmount": "1"},
		10: {"fulfillmentTimestamp": someTime, "complaintReason": "AV.1.104"},
	}[to])
	return story.Err == nil
}

// orderIn returns the path of an order in a state, in which the outsider has a role.
func (o *outsider) orderIn(matching string, role aval.Side, state int) string {
	if role == aval.Supplier {
		path := matching + "/avaltransactions/" + o.waste.Order(o.record(matching), 1, "").Key
		if state != 1 {
			o.patch(path, transaction(idOf(path), state)).want(http.StatusOK)
		}
		return path
	}
	path := o.open(matching, 1)
	if state > 7 && !o.move(o.record(path), 7) || state != 1 && !o.move(o.record(path), state) {
		o.t.Fatalf("cannot reach state %d", state)
	}
	return path
}

func TestEveryPairOfStatesFromBothSides(t *testing.T) {
	for _, role := range []aval.Side{aval.Client, aval.Supplier} {
		t.Run("the partner is the "+string(role), func(t *testing.T) {
			o := newOutsider(t)
			// Nothing needs to be delivered here, and the paused connection spares the work.
			o.Sandbox.Switches.Set(rig.Switch{Service: "aval-tokens", Operation: "token", Mode: "refuse-login"})
			matching := o.match(role)
			for _, from := range states() {
				path := o.orderIn(matching, role, from)
				check := func(who string, to int, took, want bool) {
					now := from
					if took {
						now = to
					}
					if got := o.record(path).Status; took != want || got != fmt.Sprint(now) {
						t.Errorf("%s from %d to %d: taken %t, want %t; the state is now %s", who, from, to, took, want, got)
					}
					if took {
						path = o.orderIn(matching, role, from)
					}
				}
				for _, to := range states() {
					a := o.patch(path, transaction(idOf(path), to))
					if a.status != http.StatusOK {
						a.want(http.StatusMethodNotAllowed)
					}
					check("the partner", to, a.status == http.StatusOK, slices.Contains(allowed(role)[from], to))
					// We always announce before we report.
					check("we", to, o.move(o.record(path), to), slices.Contains(allowed(role.Other())[from], to) && (to < 8 || from >= 7))
				}
			}
			for _, state := range states() {
				want := map[int]int{1: http.StatusMethodNotAllowed, 7: http.StatusMethodNotAllowed}
				want[map[aval.Side]int{aval.Client: 1, aval.Supplier: 7}[role]] = http.StatusOK
				if want[state] == 0 {
					want[state] = http.StatusBadRequest
				}
				o.post(matching+"/avaltransactions", transaction(uuid.NewString(), state)).want(want[state])
			}
		})
	}
}

func TestWhatEachStateTakesBesideStates(t *testing.T) {
	o := newOutsider(t)
	matching := o.match(aval.Client)
	status := func(taken bool) int {
		return map[bool]int{true: http.StatusOK, false: http.StatusMethodNotAllowed}[taken]
	}
	for _, state := range states() {
		path := o.orderIn(matching, aval.Client, state)
		o.upload(path, pdf).want(status(state != -1))
		o.post(path+"/extendedInformation", object{"a": object{"content": "b"}}).want(status(slices.Contains([]int{1, 2, 4, 7, 8}, state)))
		o.post(path+"/cancellationRequest", object{"reason": "zu spät"}).want(status(slices.Contains([]int{1, 2, 4, 7}, state)))
	}
	o.post(o.open(o.match(aval.Supplier), 7)+"/cancellationRequest", object{"reason": "x"}).want(http.StatusMethodNotAllowed)
}

func TestEveryPairOfMatchingStates(t *testing.T) {
	o := newOutsider(t)
	for _, c := range []struct {
		path    string
		states  []any
		propose func(id string) object
		// reach is our move to each state. The others are what the partner may then send, as either side.
		reach             map[any]string
		proposer, invited map[any][]any
	}{
		{
			"/avalmatchings", []any{1, 2, 3}, func(id string) object { return object{"id": id, "state": 1} },
			map[any]string{1: aval.Propose, 2: aval.Confirm, 3: aval.Cancel}, map[any][]any{1: {3}, 2: {3}}, map[any][]any{1: {2, 3}, 2: {3}},
		},
		{
			"/aval2matchings", []any{"NEW", "ACCEPTED", "REJECTED", "ENDED"}, contract,
			map[any]string{"NEW": aval.ProposeContract, "ACCEPTED": aval.Accept, "REJECTED": aval.Reject, "ENDED": aval.End},
			map[any][]any{"NEW": {"ENDED"}, "ACCEPTED": {"ENDED"}, "ENDED": {"ENDED"}},
			map[any][]any{"NEW": {"ACCEPTED", "REJECTED", "ENDED"}, "ACCEPTED": {"ENDED"}, "ENDED": {"ENDED"}},
		},
	} {
		opening, err := aval.Opening(c.reach[c.states[0]])
		o.Must(err)
		send := func(id string, state any) answer { return o.patch(c.path+"/"+id, object{"id": id, "state": state}) }
		status := map[bool]int{true: http.StatusOK, false: http.StatusMethodNotAllowed}
		for i, from := range c.states {
			for _, to := range c.states {
				theirs, ours := uuid.NewString(), o.waste.Step(report.Record{}, opening.Name, everything(opening, report.Record{}, "")).Key
				o.post(c.path, c.propose(theirs)).want(http.StatusOK)
				if move := c.reach[from]; i > 0 {
					o.waste.Step(o.record(theirs), move, map[string]map[string]string{aval.End: {"period.end": someTime}}[move])
					send(ours, from).want(http.StatusOK)
				}
				if a, b := send(theirs, to), send(ours, to); a.status != status[slices.Contains(c.proposer[from], to)] || b.status != status[slices.Contains(c.invited[from], to)] {
					t.Errorf("%s from %v to %v: the proposer gets %d, and the invited %d", c.path, from, to, a.status, b.status)
				}
			}
		}
	}

	ours := o.waste.Step(report.Record{}, aval.Propose, map[string]string{"partner": "Probe Entsorgung KG", "role": "client", "client.material": "Glas"})
	if _, err := aval.MoveOn(ours, aval.Confirm); err == nil {
		t.Error("we can confirm our own proposal")
	}
	path := "/avalmatchings/" + ours.Key
	o.patch(path, object{"id": ours.Key, "state": 2, "client": object{"material": "Gold"}, "supplier": object{"material": "Altglas"}}).want(http.StatusOK)
	o.patch(path, object{"id": ours.Key, "state": 2}).want(http.StatusMethodNotAllowed)
	if v := o.record(path).Values(); v.Get("client.material") != "Glas" || v.Get("supplier.material") != "Altglas" {
		t.Errorf("the wordings are %v", v)
	}
}
