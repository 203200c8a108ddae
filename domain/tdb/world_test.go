package tdb_test

import (
	"errors"
	"maps"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
	"meldeportal/domain/tdb"
	"meldeportal/sandbox/rig"
	sandbox "meldeportal/sandbox/tdb"
)

type texts = map[string]string

// world is the demo's granting body with its clerk.
type world struct {
	*apptest.Portal
	t     *testing.T
	clerk *demo.Story
}

func newWorld(t *testing.T, options ...apptest.Option) *world {
	t.Helper()
	p := apptest.New(t, options...)
	return &world{p, t, p.Tell(demo.Grants, account.Clerk)}
}

// with returns base with changes; an empty text clears a field.
func with(base texts, changes ...texts) texts {
	all := maps.Clone(base)
	for _, c := range changes {
		maps.Copy(all, c)
	}
	return all
}

func person(party, seed string) texts {
	return texts{
		party + ".name": "", party + ".idType": "", party + ".id": "",
		party + ".vbpkTD": strings.Repeat(seed, 171) + "=", party + ".vbpkAS": strings.Repeat("s", 171) + "=",
	}
}

func company(party, name string) texts {
	return texts{party + ".name": name, party + ".idType": "XFN", party + ".id": "261480f", party + ".vbpkTD": "", party + ".vbpkAS": ""}
}

func (w *world) grant(n int, changes ...texts) report.Record {
	return w.clerk.Enter(tdb.CaseKind, with(demo.Case(n, w.clerk.Day(-5)), changes...))
}

func (w *world) payment(n, ofCase int, changes ...texts) report.Record {
	return w.clerk.Enter(tdb.PaymentKind, with(demo.Payment(n, ofCase, w.clerk.Day(-1)), changes...))
}

// accept sends records, all of which must be accepted.
func (w *world) accept(records ...report.Record) []report.Record {
	w.t.Helper()
	records = w.clerk.Send(records...)
	w.Must(w.clerk.Err)
	for _, r := range records {
		if r.State != report.Accepted && r.State != report.Cancelled {
			w.t.Fatalf("%s is %s: %v", r.Title, r.State, r.Remarks)
		}
	}
	return records
}

func (w *world) fresh(r report.Record) report.Record {
	w.t.Helper()
	w.Must(w.clerk.Err)
	r, err := w.Reports.Get(w.t.Context(), w.clerk.By, r.ID)
	w.Must(err)
	return r
}

func (w *world) deletion(r report.Record) report.Record {
	w.t.Helper()
	r, err := w.Reports.Delete(w.t.Context(), w.clerk.By, r.ID, w.fresh(r).Latest.Number, "Irrtum")
	w.Must(err)
	return r
}

func (w *world) findings(r report.Record) rule.Findings {
	w.t.Helper()
	found, err := w.Reports.Check(w.t.Context(), w.clerk.By.Tenant, w.fresh(r))
	w.Must(err)
	return found
}

// check returns the findings in texts as they are, without what saving would fill in.
func (w *world) check(r report.Record, texts texts) rule.Findings {
	w.t.Helper()
	kind, err := w.Reports.Kind(r.Kind)
	w.Must(err)
	parser := field.Parser{Schema: kind.Describe().Schema, Sources: w.Sources, Tenant: w.clerk.By.Tenant.ID, Notation: field.Machine()}
	v, err := parser.Parse(w.t.Context(), texts)
	w.Must(err)
	found, err := kind.Check(w.t.Context(), w.Reports.Subject(w.clerk.By.Tenant, r, v))
	w.Must(err)
	return found
}

func (w *world) programme(number string, attributes texts) {
	w.t.Helper()
	v := field.Of(with(texts{"number": number, "name": "Angebot", "subjects.1.code": "F0024Q0001", "subjects.2.code": "F0024Q0002"}, attributes))
	w.Must(w.Catalogue.SaveProgramme(w.t.Context(), w.As(demo.Grants, account.Admin), tdb.Programme{Values: v}))
}

// connect replaces the connection by one whose login covers some OKZ.
func (w *world) connect(okz string) {
	w.t.Helper()
	admin := w.Tell(demo.Grants, account.Admin)
	admin.Connect(tdb.Service, texts{"login": "usp", "user": "konto", "password": demo.USPPassword, "okz": okz})
	w.Must(admin.Err)
}

// messages returns the transmissions, oldest first.
func (w *world) messages() (all []report.Message) {
	w.t.Helper()
	newest, err := w.Reports.Messages(w.t.Context(), w.clerk.By, report.MessageQuery{Service: tdb.Service, Limit: 1000})
	w.Must(err)
	for i := range newest {
		all = append(all, newest[len(newest)-1-i])
	}
	return all
}

func (w *world) body(m report.Message) string {
	w.t.Helper()
	body, err := w.Reports.Store.MessageBody(w.t.Context(), m.Tenant, m.ID)
	w.Must(err)
	return string(body)
}

func place(r report.Record) (bucket, key string) {
	return map[string]string{tdb.CaseKind: sandbox.Cases, tdb.PaymentKind: sandbox.Payments}[r.Kind], r.Scope + "/" + r.Title
}

// held returns what the sandbox has of a record.
func (w *world) held(r report.Record) (held sandbox.Record) {
	w.t.Helper()
	bucket, key := place(r)
	w.Must(w.Sandbox.Store.Do(w.t.Context(), func(tx *rig.Tx) { tx.Get(bucket, key, &held) }))
	return held
}

// actions returns what the sandbox did to a record, such as EKL.
func (w *world) actions(r report.Record) (all string) {
	for _, step := range w.held(r).History {
		all += step.Action
	}
	return all
}

func (w *world) fail(operation, mode string) {
	w.Sandbox.Switches.Set(rig.Switch{Service: "tdb", Operation: operation, Mode: mode, Count: 1})
}

// agree fails unless a comparison finds the records, and their payments, as the portal has them.
func (w *world) agree(records ...report.Record) {
	w.t.Helper()
	for _, r := range records {
		all, _, err := w.TDB.Compare(w.t.Context(), w.clerk.By, r.ID)
		w.Must(err)
		for _, c := range all {
			if !c.Agrees() || c.UnderWay() {
				w.t.Errorf("%s (%s) differs: ours %v, theirs %v, changes %v", c.ID, c.Record.State, c.Ours != nil, c.Theirs != nil, c.Changes)
			}
		}
	}
}

// misfits reports whether packing failed because a record breaks a rule.
func misfits(err error, r report.Record, id string) bool {
	misfit, _ := errors.AsType[soap.Misfit](err)
	return misfit[r.ID].Has(id)
}
