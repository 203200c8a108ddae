package ebsm_test

import (
	"cmp"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
)

func TestNothingLeadsToASecondNote(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	s := p.Tell(demo.Waste, account.Clerk)

	t.Run("a correction keeps the serial as it was written", func(t *testing.T) {
		note := s.Send(s.Change(s.Enter(ebsm.KindName, demo.Note(0, s.Day(-1))), "", map[string]string{"number.serial": "017"}))[0]
		for _, serial := range []string{"17", "017"} {
			note = s.Change(note, "aus der Tabelle", map[string]string{"number.serial": serial})
			found, err := p.Reports.Check(t.Context(), s.By.Tenant, note)
			if err = cmp.Or(s.Err, err); err != nil || found.Has("EBSM-number-changed") != (serial == "17") {
				t.Errorf("%s has %v (%v)", serial, found, err)
			}
		}
	})

	for name, c := range map[string]struct {
		status       int
		code, detail string
		want         report.Result
	}{
		"a gateway's fault":          {http.StatusInternalServerError, "s:Server", "", report.NoAnswer},
		"a framework's schema fault": {http.StatusInternalServerError, "s:Client", "", report.Judged},
		"the EDM's own fault":        {http.StatusInternalServerError, "s:Server", "<Failure><Code>300</Code></Failure>", report.NotDone},
		"forbidden":                  {http.StatusForbidden, "s:Client", "", report.LoginRefused},
	} {
		t.Run(name, func(t *testing.T) {
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				w.WriteHeader(c.status)
				fmt.Fprintf(w, `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><s:Fault>`+
					`<faultcode>%s</faultcode><detail>%s</detail></s:Fault></s:Body></s:Envelope>`, c.code, c.detail)
			}))
			defer server.Close()
			direct := &ebsm.Client{HTTP: server.Client(), Contracts: p.Contracts}
			o := direct.Send(t.Context(), report.Call{Link: connection.Link{Endpoint: server.URL}, Items: make([]report.Item, 1)})
			if o.Result != c.want || c.want == report.Judged && o.Verdicts[0].Ruling != report.Reject {
				t.Errorf("the outcome is %+v", o)
			}
		})
	}

	t.Run("a question that cannot be bound is no exchange", func(t *testing.T) {
		o := (&ebsm.Client{Contracts: soap.NewContracts()}).Ask(t.Context(), report.Call{})
		if o.Result != report.NotDone || len(o.Exchanges) != 0 {
			t.Errorf("the outcome is %+v", o)
		}
	})
}
