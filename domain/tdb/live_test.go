package tdb_test

import (
	"strings"
	"testing"

	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

func TestWhatAnEarlierTransmissionLeavesBehind(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	ctx := t.Context()

	// The older record takes the id of a newer one that was deleted.
	older, newer := w.grant(1), w.accept(w.grant(2))[0]
	w.accept(w.deletion(newer))
	older = w.accept(w.clerk.Change(older, "", texts{"id": demo.CaseID(2)}))[0]
	if found := w.findings(w.grant(2)); !found.Has("TDB-5") {
		t.Errorf("a cancelled case hides the live one with its id: %v", found)
	}

	older = w.clerk.Change(older, "umbenannt", texts{"recipient.name": "Neu GmbH", "updatePayments": "ja"})
	if !w.Reports.Editable(older).Bool("updatePayments") {
		t.Error("a draft loses its instruction")
	}
	older = w.accept(older)[0]
	start := w.Reports.Editable(older)
	if start.Has("updatePayments") {
		t.Error("the instruction would be sent again")
	}
	same, err := w.Reports.Save(ctx, w.clerk.By, report.Edit{Kind: older.Kind, ID: older.ID, Revision: older.Latest.Number, Values: start, Reason: "Import"})
	if err != nil || same.State != report.Accepted {
		t.Errorf("without a change the case is %s (%v)", same.State, err)
	}
}

func TestPracticeStaysOutOfTheRealTDB(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	ctx, admin, route := t.Context(), w.As(demo.Grants, account.Admin), connection.Route{Service: tdb.Service}
	grant := w.deletion(w.accept(w.grant(1))[0])
	_, _, err := w.Reports.Download(ctx, w.clerk.By, tdb.Service, report.Ref{ID: grant.ID})
	if !fault.Is(err, fault.Invalid) || fault.From(err).Field != "id" {
		t.Errorf("the deletion of a practice case gets into a file for the authority: %v", err)
	}

	live := field.Of(texts{"environment": "production", "url": w.SandboxURL + "/no-service", "login": "usp", "user": "konto", "password": demo.USPPassword})
	w.Must(w.Connections.Save(ctx, admin, route, live, true))
	if grant, err = w.Reports.Discard(ctx, w.clerk.By, grant.ID); err != nil || grant.State != report.Discarded {
		t.Errorf("the practice case is %s (%v)", grant.State, err)
	}

	named := w.grant(2, byName("Beispiel"))
	if _, err := w.Persons.Find(ctx, w.clerk.By, named.ID, tdb.Recipient, named.Values()); !fault.Is(err, fault.Conflict) {
		t.Errorf("the sandbox's register is asked for a real case: %v", err)
	}
	if _, err := w.Persons.Queue(ctx, w.clerk.By, named.ID); !fault.Is(err, fault.Conflict) {
		t.Errorf("the sandbox's register is asked in the background: %v", err)
	}

	if err := w.Connections.Try(ctx, admin, route); !fault.Is(err, fault.Unavailable) || !strings.Contains(w.Log(), "(HTTP 404)") {
		t.Errorf("a failed test of the connection gives %v, and logs:\n%s", err, w.Log())
	}
}
