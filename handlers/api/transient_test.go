package api_test

import (
	"net/http"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
)

func TestACorrectionDoesNotRepeatAnInstruction(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c := clientOf(t, p, demo.Grants)
	path := "/records/" + c.post("/records", object{"kind": "tdb-case", "fields": demo.Case(1, string(p.Clock.Today())), "submit": true}).want(http.StatusCreated).at("id")
	c.until(path, "state=accepted")
	c.call(http.MethodPatch, path, object{"revision": 1, "reason": "umbenannt", "submit": true, "fields": object{"recipient.name": "Neu GmbH", "updatePayments": "true"}}).
		want(http.StatusOK, "fields/updatePayments=true")
	c.until(path, "accepted_revision=2")
	c.call(http.MethodPatch, path, object{"revision": 2, "reason": "ergänzt", "fields": object{"description": "Dach"}}).
		want(http.StatusOK, "revision=3", "fields/updatePayments=")
}
