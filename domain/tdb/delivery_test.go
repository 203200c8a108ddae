package tdb_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	sandbox "meldeportal/sandbox/tdb"
)

const (
	transmission = "UebermittlungFoerderfallLeistungsdaten"
	statusUpdate = "UpdateStatusFoerderfall"
	protocol     = "VerarbeitungsprotokollRequest"
)

func TestThousandsGoAsThreePackagesAndTheBadOnesAreSingledOut(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	const cases, payments = 500, 4000
	bad := []int{7, 1700, 3999}
	var records []report.Record
	w.Must(w.DB.InTx(t.Context(), w.clerk.By.Tenant.ID, func(ctx context.Context) error {
		s := w.Story(ctx, demo.Grants, account.Clerk)
		for n := range cases {
			records = append(records, s.Enter(tdb.CaseKind, demo.Case(n, s.Day(-5))))
		}
		for n := range payments {
			texts := demo.Payment(n, n%cases, s.Day(-1))
			if slices.Contains(bad, n) {
				texts = with(texts, person("payee", sandbox.Undecryptable[:1]))
			}
			records = append(records, s.Enter(tdb.PaymentKind, texts))
		}
		s.Submit(records...)
		return s.Err
	}))
	var rejected []string
	for _, r := range records {
		if r = w.clerk.Await(r, func(r report.Record) bool { return !r.State.UnderWay() }); r.State != report.Accepted {
			rejected = append(rejected, r.Title)
			if len(r.Remarks) != 1 || r.Remarks[0].Rule != "TDB-29" || r.Remarks[0].Field != "payee.vbpkTD" {
				t.Fatalf("%s is %s: %v", r.Title, r.State, r.Remarks)
			}
		}
	}
	var sizes []int
	for _, m := range w.messages() {
		sizes = append(sizes, m.Records)
	}
	if !slices.Equal(sizes, []int{2000, 2000, 500}) || !slices.Equal(rejected, []string{"RATE-0000007", "RATE-0001700", "RATE-0003999"}) {
		t.Errorf("the packages have %v records, and rejected are %v", sizes, rejected)
	}
	if held := len(apptest.Held[sandbox.Record](w.Portal, sandbox.Payments)); held != payments-len(bad) {
		t.Errorf("the TDB holds %d payments", held)
	}
}

func (w *world) calls(m report.Message) (operations []string) {
	exchanges, err := w.Reports.Store.Exchanges(w.t.Context(), m.Tenant, m.ID)
	w.Must(err)
	for _, e := range exchanges {
		operations = append(operations, e.Operation[:4])
	}
	return operations
}

func TestALostAnswerIsResolvedUnderTheSameID(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for n, c := range []struct {
		mode  string
		calls string // Foer sends, and Vera asks for the protocol
	}{{"drop", "Foer Vera"}, {"lose", "Foer Vera Foer"}, {"down", "Foer Vera Foer"}, {"fault", "Foer Vera Foer"}} {
		w.fail(transmission, c.mode)
		sent := w.accept(w.grant(n), w.payment(n, n))
		messages := w.messages()
		if got := strings.Join(w.calls(messages[n]), " "); len(messages) != n+1 || got != c.calls {
			t.Errorf("%s: %d messages, with the calls %s", c.mode, len(messages), got)
		}
		for _, r := range sent {
			if history := w.held(r).History; len(history) != 1 || history[0].Transmission != messages[n].Reference {
				t.Errorf("%s: the TDB did %v to %s", c.mode, history, r.Title)
			}
		}
	}
}

func (w *world) call(m report.Message) report.Call {
	link, err := w.Connections.Open(w.t.Context(), m.Tenant, m.Route)
	w.Must(err)
	items, err := w.Reports.Items(w.t.Context(), m)
	w.Must(err)
	return report.Call{Tenant: w.clerk.By.Tenant, Link: link, Message: m, Body: []byte(w.body(m)), Items: items}
}

// Code 2.
func TestAMessageThatArrivedBeforeGetsItsFirstProtocol(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	r := w.accept(w.grant(1))[0]
	call := w.call(w.messages()[0])
	again := w.TDB.Send(t.Context(), call)
	if again.Result != report.NoAnswer || w.actions(r) != "E" {
		t.Fatalf("sending again gives %+v", again)
	}
	call.Message.Memo = again.Memo
	if o := w.TDB.Ask(t.Context(), call); o.Result != report.Judged || o.Verdicts[0].Ruling != report.Accept {
		t.Errorf("asking gives %+v", o)
	}
	call.Message.Reference = "ohne-protokoll"
	if o := w.TDB.Ask(t.Context(), call); o.Result == report.Absent {
		t.Error("a message that is known to have arrived would be sent again")
	}
}

// Codes 1, 37, 40, 43 and 44, by what the connection says of its login.
func TestWhatTheLoginDoesNotCoverIsNotSent(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.connect("XFN-00*")
	r := w.accept(w.grant(1))[0]
	m, ctx, by := w.messages()[0], t.Context(), w.clerk.By
	ask := func() (report.Result, error, error) {
		_, transmissionErr := w.TDB.CompareTransmission(ctx, by, m)
		_, _, recordErr := w.TDB.Compare(ctx, by, r.ID)
		return w.TDB.Ask(ctx, w.call(m)).Result, transmissionErr, recordErr
	}
	if result, err43, err44 := ask(); result != report.Judged || err43 != nil || err44 != nil {
		t.Errorf("with the right: %v, %v, %v", result, err43, err44)
	}
	w.connect("XFN-01*")
	if result, err43, err44 := ask(); result != report.CannotTell || !fault.Is(err43, fault.Forbidden) || !fault.Is(err44, fault.Forbidden) {
		t.Errorf("without the right: %v, %v, %v", result, err43, err44)
	}
	if r := w.clerk.Send(w.grant(2))[0]; !r.Remarks.Has("TDB-37") || len(w.messages()) != 1 {
		t.Errorf("a body outside the login gives %v", r.Remarks)
	}

	tenant := by.Tenant
	tenant.Settings = field.Of(texts{"tdb.sender.okz": "L6-BH1", "tdb.sender.name": "Rechenzentrum"})
	pack := func(okz string) ([]report.Parcel, error) {
		w.connect(okz)
		call := w.call(m)
		return w.TDB.Pack(ctx, report.Batch{Tenant: tenant, Link: call.Link, Items: call.Items, Records: w.Reports.Store})
	}
	if _, err := pack(demo.GrantsOKZ); !misfits(err, r, "TDB-1") {
		t.Errorf("a sender outside the login gives %v", err)
	}
	if parcels, err := pack(demo.GrantsOKZ + ", L6-BH*"); err != nil || !strings.Contains(string(parcels[0].Body), "<OkzUeb>L6-BH1<") {
		t.Errorf("a sender within the login gives %v", err)
	}
}

func TestTheTestSystemGetsItsOwnProgrammeID(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.programme(forCompanies, texts{"testNumber": sports})
	pack := func(r report.Record) ([]report.Parcel, error) {
		link := connection.Link{Connection: connection.Connection{ID: 1, Environment: connection.Test}}
		return w.TDB.Pack(t.Context(), report.Batch{Tenant: w.clerk.By.Tenant, Link: link, Items: []report.Item{{Record: r, Revision: r.Latest}}, Records: w.Reports.Store})
	}
	without := w.grant(1)
	if _, err := pack(without); !misfits(err, without, "TDB-test-id") {
		t.Errorf("a programme without a test id gives %v", err)
	}
	if parcels, err := pack(w.grant(2, texts{"programme": forCompanies})); err != nil || !strings.Contains(string(parcels[0].Body), ">"+sports+"<") {
		t.Errorf("a programme with a test id gives %v", err)
	}
}

func TestRefusalsOfAWholeTransmission(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	r := w.grant(1)
	for mode, want := range (texts{"bad-request": "TDB-structure", "clock": "TDB-3", "reject": "TDB-39"}) {
		w.fail(transmission, mode)
		if r = w.clerk.Send(r)[0]; r.State != report.Rejected || !r.Remarks.Has(want) {
			t.Errorf("%s leaves the case %s: %v", mode, r.State, r.Remarks)
		}
	}
	w.fail(transmission, "refuse-login")
	w.clerk.Submit(r)
	w.Eventually("the connection is paused", func() bool {
		c, err := w.Connections.Get(t.Context(), r.Tenant, connection.Route{Service: tdb.Service})
		return err == nil && c.Paused
	})
	w.connect("")
	w.accept(r)
	for _, m := range w.messages() {
		if strings.Contains(w.body(m)+m.Technical+w.Log(), demo.USPPassword) {
			t.Error("the password was stored or logged")
		}
	}
}

var entries = regexp.MustCompile(`Aktion="(.)"[^>]*>\s*<(.)`)

// order returns a message's actions with F for a case and L for a payment.
func (w *world) order(m report.Message) string {
	var all []string
	for _, match := range entries.FindAllStringSubmatch(w.body(m), -1) {
		all = append(all, match[1]+":"+match[2])
	}
	return strings.Join(all, " ")
}

func TestTheOperationAndTheOrderFollowFromTheRecords(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	c := w.accept(w.grant(1, texts{"status.value": "beantragt"}))[0]
	c = w.clerk.Change(c, "Zusage", texts{"status.value": "gewaehrt", "status.amount": "9000"})

	// The payment is submitted first, and waits for the status update that allows it.
	p := w.payment(1, 1)
	w.clerk.Submit(p)
	c = w.accept(c, p)[0]
	second := w.payment(2, 1)
	c = w.accept(second, w.clerk.Change(c, "Zweck", texts{"status.value": "abgerechnet", "description": "Dach"}))[1]

	w.accept(w.deletion(p), w.deletion(second), w.deletion(c))
	var got []string
	for _, m := range w.messages() {
		got = append(got, w.order(m))
	}
	if want := []string{"E:F", "", "E:L", "K:F E:L", "L:L L:L L:F"}; !slices.Equal(got, want) || w.actions(c) != "ESKL" {
		t.Errorf("the messages are %q, and the TDB did %s", got, w.actions(c))
	}
	if last := w.body(w.messages()[4]); strings.Contains(last, "Betrag") || strings.Contains(last, "Foerdergeber") {
		t.Errorf("a deletion carries more than the ids: %s", last)
	}
	if again := w.accept(w.grant(1))[0]; w.actions(again) != "ESKLE" {
		t.Errorf("a deleted id is not free again: %s", w.actions(again))
	}
}

func TestAPaymentFallsWithItsCase(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.fail(transmission, "reject")
	sent := w.clerk.Send(w.grant(1), w.payment(1, 1))
	if !sent[1].Remarks.Has("TDB-6") {
		t.Fatalf("the payment is %s: %v", sent[1].State, sent[1].Remarks)
	}
	if alone := w.clerk.Send(sent[1])[0]; !alone.Remarks.Has("TDB-6") || len(w.messages()) != 1 {
		t.Errorf("alone, it is %s after %d messages", alone.State, len(w.messages()))
	}
	w.accept(sent...)
}

func TestOurCopiesFollowAChangedRecipient(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	sent := w.accept(w.grant(1), w.payment(1, 1), w.payment(2, 1, company("payee", "Zessionar")))
	c, plain, ceded := sent[0], sent[1], sent[2]

	// An unsent correction of the case stays, and takes the new recipient over.
	w.clerk.Change(c, "Zweck", texts{"description": "Dach"})
	w.accept(w.payment(3, 1, company("payee", "Nachfolger"), texts{"updateCase": "ja"}))
	if c = w.fresh(c); c.State != report.Draft || c.PartyName != "Nachfolger" || c.Values().Get("description") != "Dach" {
		t.Errorf("the case is %s, for %s: %v", c.State, c.PartyName, c.Values())
	}
	w.agree(c)

	c = w.accept(w.clerk.Change(c, "Umgründung", with(company("recipient", "Holding"), texts{"updatePayments": "ja"})))[0]
	for _, p := range []report.Record{w.fresh(plain), w.fresh(ceded)} {
		if p.PartyName != "Holding" || p.State != report.Accepted || w.actions(p) != "EU" || p.Values().HasAny("payee") {
			t.Errorf("%s is %s, for %s, after %s", p.Title, p.State, p.PartyName, w.actions(p))
		}
	}
	w.agree(c)
}

func TestPaymentsAreFiledUnderTheirCase(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.programme(forCompanies, nil)
	early := w.payment(1, 1)
	c := w.accept(w.grant(1), early)[0]
	if early = w.fresh(early); early.Parent != c.ID {
		t.Errorf("a payment that was entered before its case belongs to %d", early.Parent)
	}
	w.accept(w.clerk.Change(c, "Falsches Angebot", texts{"programme": forCompanies, "status.value": "abgerechnet"}))
	if early = w.fresh(early); early.Category != forCompanies || early.Status != "abgerechnet" || early.Latest.Number != 1 {
		t.Errorf("the payment is under %s and %s, in revision %d", early.Category, early.Status, early.Latest.Number)
	}
}
