package crashtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/aval"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/tdb"
)

// patience bounds each wait. It is for a broken run, and measures nothing.
const patience = 20 * time.Minute

// traffic plays the programs that use the API, and remembers what the portal promised them.
type traffic struct {
	t             *testing.T
	cluster       *apptest.Cluster
	matching, day string
	// connections bounds the requests that are open at once.
	connections chan struct{}

	mu           sync.Mutex
	acknowledged []promise
}

// promise is a record with what the receiver must have got, in order.
type promise struct {
	record
	want []string
}

type record struct {
	ID, Kind, Key string
	Revision      int
	Fields        map[string]string
}

type object = map[string]any

// call repeats a request, under one Idempotency-Key, until the portal takes it.
func (c *traffic) call(tenant, request, key string, body object) (r record) {
	method, path, _ := strings.Cut(request, " ")
	content, _ := json.Marshal(body)
	header := http.Header{"Authorization": {"Bearer " + c.cluster.Info.Tenants[tenant].APIToken}, "Idempotency-Key": {key}}
	wait := 200 * time.Millisecond
	for deadline := time.Now().Add(patience); time.Now().Before(deadline) && !c.t.Failed(); time.Sleep(wait) {
		c.connections <- struct{}{}
		status, answer, err := apptest.Request(c.t.Context(), method, c.cluster.URL+"/api/v1"+path, header, content)
		<-c.connections
		switch {
		case err != nil, status == http.StatusConflict, status == http.StatusTooManyRequests: // a record on its way cannot be changed yet
			wait = min(2*wait, 5*time.Second+time.Duration(len(c.acknowledgedSoFar()))*3*time.Millisecond)
		case status/100 == 2 && json.Unmarshal(answer, &r) == nil:
			return r
		default:
			c.t.Errorf("%s: %d %s", request, status, answer)
		}
	}
	c.t.Errorf("%s (%s) was never taken", request, key)
	return r
}

func (c *traffic) acknowledgedSoFar() []promise {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.acknowledged
}

func (c *traffic) promise(r record, want ...string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.acknowledged = append(c.acknowledged, promise{r, want})
}

// story is a note, a case with a payment, or an order. Every other one has a second message.
func (c *traffic) story(n int) {
	twice := n/3%2 == 0
	switch n % 3 {
	case 0:
		c.report(demo.Waste, ebsm.KindName, n, demo.Note(n, c.day), "waste.mass", twice)
	case 1:
		c.report(demo.Grants, tdb.CaseKind, n, demo.Case(n, c.day), "status.amount", false)
		c.report(demo.Grants, tdb.PaymentKind, n, demo.Payment(n, n, c.day), "amount", twice)
	default:
		order := c.call(demo.Waste, "POST /steps", fmt.Sprint("order-", n), object{"step": aval.Order, "fields": object{
			"avalId": c.matching, "operationPeriod.start": c.day, "operationPeriod.end": c.day, "serviceAmount": 1,
		}})
		if !twice {
			c.promise(order, "1")
			return
		}
		c.call(demo.Waste, "POST /steps", fmt.Sprint("cancel-", n), object{"record": order.ID, "step": aval.Cancel, "fields": object{"cancellationReason": "Probe"}})
		c.promise(order, "1", "6")
	}
}

// report submits a record whose amount tells its revisions apart.
func (c *traffic) report(tenant, kind string, n int, fields map[string]string, amount string, correct bool) {
	fields[amount] = "101"
	r := c.call(tenant, "POST /records", fmt.Sprint(kind, "-", n), object{"kind": kind, "fields": fields, "submit": true})
	if !correct {
		c.promise(r, "101")
		return
	}
	c.call(tenant, "PATCH /records/"+r.ID, fmt.Sprint(kind, "-corrected-", n),
		object{"revision": r.Revision, "reason": "Probe", "fields": object{amount: "100"}, "submit": true})
	c.promise(r, "101", "100")
}
