package tdb_test

import (
	"testing"

	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

func TestAPaymentThatWaitsForItsCaseDoesNotFollowToAnotherEnvironment(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.grant(1)
	payment := w.payment(1, 1)
	w.clerk.Submit(payment)
	if w.connect(demo.GrantsOKZ); w.fresh(payment).State != report.Queued {
		t.Fatalf("after new credentials the payment is %s", w.fresh(payment).State)
	}

	elsewhere := field.Of(texts{"environment": "test", "url": w.SandboxURL + "/tdb", "login": "usp", "user": "konto", "password": demo.USPPassword})
	w.Must(w.Connections.Save(t.Context(), w.As(demo.Grants, account.Admin), connection.Route{Service: tdb.Service}, elsewhere, true))
	if got := w.fresh(payment).State; got != report.Draft {
		t.Fatalf("in another environment the payment is %s", got)
	}
}
