package imports_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/imports"
	"meldeportal/domain/report"
)

type desk struct {
	*apptest.Portal
	t  *testing.T
	by account.Actor
}

func newDesk(t *testing.T, tenant string) desk {
	t.Parallel()
	p := apptest.New(t)
	return desk{p, t, p.As(tenant, account.Clerk)}
}

// settled waits until nothing more happens to an import.
func (d desk) settled(imp imports.Import, err error) imports.Import {
	d.t.Helper()
	d.Must(err)
	d.Eventually("the import rests", func() bool {
		imp, err = d.Imports.Get(d.t.Context(), d.by, imp.ID)
		d.Must(err)
		delivery, err := d.Imports.Delivery(d.t.Context(), imp)
		d.Must(err)
		return !imp.State.Working() && !delivery.Moving
	})
	return imp
}

func (d desk) run(mode imports.Mode, content string) imports.Import {
	d.t.Helper()
	return d.settled(d.Imports.Run(d.t.Context(), d.by, "file", strings.NewReader(content), imports.Options{Mode: mode}))
}

func (d desk) want(imp imports.Import, outcomes string) imports.Import {
	d.t.Helper()
	if got := fmt.Sprint(imp.Tally.Outcomes); got != "map["+outcomes+"]" {
		d.t.Fatalf("the import is %s with %s, want %s: %v %v", imp.State, got, outcomes, imp.Problem, imp.Tally.Groups)
	}
	return imp
}

func (d desk) records(kind string, states ...report.State) []report.Record {
	found, err := d.DB.Records(d.t.Context(), d.by.Tenant.ID, report.Query{Kind: kind, States: states, Sort: report.Oldest, Limit: 10_000})
	d.Must(err)
	return found
}

func (d desk) count(kind string, want int, states ...report.State) {
	d.t.Helper()
	if got := len(d.records(kind, states...)); got != want {
		d.t.Errorf("%d of %s are %v, want %d", got, kind, states, want)
	}
}

func (d desk) sample(name string) string { return string(apptest.Sample(d.t, name)) }

// notes returns a table with a row for each pair of number and mass.
func notes(rows ...string) string {
	return "Abfallart;Bestimmungsart;Übergeber;Absendeort-PLZ;Übernehmer;Empfangsort-PLZ;Transporteur;Transportart;Transportbeginn;Empfang;Nummer;Masse" +
		strings.Join(append([]string{""}, rows...), "\n54102;Messung;9008390167465;4840;9008390271261;4860;9008390233214;Straße;16.11.2026;16.11.2026;")
}

func TestRowsWithoutANumberAreKnownByTheirContent(t *testing.T) {
	d := newDesk(t, demo.Waste)
	first := d.want(d.run(imports.Drafts, notes(";10", ";10", "1;20")), "new:3")
	if r := d.records("ebsm"); r[0].Title != "1/26" || r[0].Amount.String() != "20" || r[2].Title != "3/26" {
		t.Errorf("a drawn number took one that the file brings: %s, %s, %s", r[0].Title, r[1].Title, r[2].Title)
	}
	d.want(d.run("", notes("1;20", ";10", ";10", ";10")), "new:1 unchanged:3")
	d.settled(d.Imports.Undo(t.Context(), d.by, first.ID))
	d.want(d.run(imports.Drafts, notes(";10", ";10")), "new:2")
	d.want(d.run(imports.Drafts, notes(";10", ";10")), "unchanged:2")
	d.count("ebsm", 2)
}

func TestATableChangesOnlyItsColumnsAndUndoRestoresThem(t *testing.T) {
	d := newDesk(t, demo.Waste)
	d.run(imports.Drafts, d.sample("begleitscheine.csv"))
	change := d.want(d.run(imports.Drafts, "Nummer;Jahr;Übernehmer;Masse;Behandlungsverfahren\n901;26;9008390271261;7;\n902;26;9008390271261;8;"), "changed:2")
	r := d.records("ebsm")
	if v := r[1].Values(); v.Get("waste.mass") != "8" || v.Has("treatment") || v.Get("remark") != "Behälter beschädigt" {
		t.Errorf("the record became %v", v)
	}
	d.Tell(demo.Waste, account.Admin).Change(r[0], "", map[string]string{"remark": "von Hand"})
	undone := d.settled(d.Imports.Undo(t.Context(), d.by, change.ID))
	if r = d.records("ebsm"); undone.Kept != 1 || r[0].Values().Get("remark") != "von Hand" || r[1].Amount.String() != "50" || !r[1].Values().Has("treatment") {
		t.Errorf("undoing kept %d, and left %v and %v", undone.Kept, r[0].Values(), r[1].Values())
	}
}

func TestAPreviewThatIsOutOfDateOverwritesNothing(t *testing.T) {
	d := newDesk(t, demo.Waste)
	late := d.want(d.run("", notes("1;10", "2;20", "3;30")), "new:3")
	d.run(imports.Drafts, notes("1;10", "2;21"))
	d.want(d.settled(d.Imports.Confirm(t.Context(), d.by, late.ID, imports.Drafts, "")), "faulty:1 new:1 unchanged:1")
	if r := d.records("ebsm"); len(r) != 3 || r[1].Amount.String() != "21" {
		t.Errorf("%d records, the second with %s", len(r), r[1].Amount)
	}
}

// dying is the store of a process that is killed after some batches: from then on nothing that it does arrives.
type dying struct {
	imports.Store
	batches *int
}

func (s dying) SaveImportRows(ctx context.Context, imp imports.Import, rows ...imports.Row) error {
	err := s.Store.SaveImportRows(ctx, imp, rows...)
	if *s.batches--; *s.batches < 0 {
		return context.Canceled
	}
	return err
}

func (dying) HoldImport(context.Context, int64, int64, int, time.Time) error { return nil }

func TestAnotherProcessGoesOnWhereOneWasKilled(t *testing.T) {
	const rows = 250
	for batches, state := range map[int]imports.State{1: imports.Reading, 3: imports.Saving} {
		t.Run(string(state), func(t *testing.T) {
			d := newDesk(t, demo.Waste)
			killed := *d.Imports
			killed.Store = dying{d.DB, &batches}
			imp, err := killed.Run(t.Context(), d.by, "file", strings.NewReader(notes(strings.Fields(strings.Repeat(";10 ", rows))...)), imports.Options{Mode: imports.Drafts})
			if err == nil || imp.State != state || imp.Progress == 0 {
				t.Fatalf("the import stopped %s at %d: %v", imp.State, imp.Progress, err)
			}
			d.Restart()
			d.Advance(40 * time.Second)
			d.want(d.settled(imp, nil), fmt.Sprint("new:", rows))
			d.count("ebsm", rows)
		})
	}
}

func TestAnImportEndsAsDraftsOnceItsConfirmationNoLongerHolds(t *testing.T) {
	for name, event := range map[string]func(desk){
		"restore": func(d desk) {
			d.Must(d.DB.MarkRestored(d.t.Context()))
			d.Restart()
		},
		"other environment": func(d desk) {
			elsewhere := field.Of(map[string]string{"environment": "test", "url": d.SandboxURL + "/edm/ebsm", "user": "u", "password": "sandbox"})
			d.Must(d.Connections.Save(d.t.Context(), d.As(demo.Waste, account.Admin), connection.Route{Service: "edm"}, elsewhere, true))
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t, demo.Waste)
			batches, killed := 1, *d.Imports
			killed.Store = dying{d.DB, &batches}
			imp, err := killed.Run(t.Context(), d.by, "file", strings.NewReader(notes("1;10", "2;20")), imports.Options{Mode: imports.Submit})
			if err == nil || imp.State != imports.Saving {
				t.Fatalf("the import stopped %s: %v", imp.State, err)
			}
			event(d)
			d.want(d.settled(imp, nil), "new:2")
			d.count("ebsm", 2, report.Draft)
		})
	}
}

func TestPersonsGetTheirVbPKAndAreThenSent(t *testing.T) {
	d := newDesk(t, demo.Grants)
	const table = "FoerderfallId;LeistungsangebotID;Foerdergegenstand;Status;StatusDatum;Betrag;OkzLst;Vorname;Nachname;Geburtsdatum\n" +
		"P-1;1006071;F0024Q0001;gewährt;14.09.2026;100;XFN-000000a;Anna;Beispiel;4.5.1980\n" +
		"P-2;1006071;F0024Q0001;gewährt;14.09.2026;100;XFN-000000a;Nie;Niemand;4.5.1980\n"
	imp := d.want(d.run(imports.Submit, table), "new:2")
	if r := d.records("tdb-case"); r[0].State != report.Accepted || !r[0].Values().Has("recipient.vbpkTD") || r[1].State != report.Draft {
		t.Errorf("the cases are %s and %s", r[0].State, r[1].State)
	}
	if g := imp.Tally.Groups; len(g) == 0 || g[0].Rule != "TDB-not-sent" || g[0].Position != 2 {
		t.Errorf("the import says %v", g)
	}
	d.want(d.run("", table), "unchanged:2")
	withEmptyColumns := strings.NewReplacer("Geburtsdatum", "Geburtsdatum;recipient.vbpkTD;recipient.vbpkAS").Replace(table)
	d.want(d.run("", withEmptyColumns), "unchanged:2")

	notFound := d.want(d.run(imports.Drafts, strings.Replace(table, "P-2", "P-3", 1)), "new:1 unchanged:1")
	d.Tell(demo.Grants, account.Clerk).Change(d.records("tdb-case")[2], "", map[string]string{"description": "von Hand"})
	if undone := d.settled(d.Imports.Undo(t.Context(), d.by, notFound.ID)); undone.Kept != 1 || len(d.records("tdb-case")) != 3 {
		t.Errorf("undoing took a person's edit for the look-up's, and kept %d", undone.Kept)
	}
}

func TestXMLWithAPaymentBeforeItsCaseAndThenItsDeletion(t *testing.T) {
	d := newDesk(t, demo.Grants)
	granted := strings.Replace(d.sample("tdb-uebermittlung.xml"), "beantragt", "gewaehrt", 1)
	before, _, _ := strings.Cut(granted, "<FoerderfallLeistungsdaten ")
	payment := func(action, content string) string {
		return `<FoerderfallLeistungsdaten Aktion="` + action + `" AufruferReferenz="2"><Leistungsdaten>
			<FoerderfallId>f2bccaf5-c3ef-4024-808a-1337d2e64479</FoerderfallId><LeistungsdatenId>A-1</LeistungsdatenId>` + content + `</Leistungsdaten></FoerderfallLeistungsdaten>`
	}
	d.want(d.run(imports.Submit, strings.Replace(granted, "</Header>", "</Header>"+payment("E", `<Leistungsbezeichnung>Rate</Leistungsbezeichnung>
		<Betrag>10.00</Betrag><JahrVon>2019</JahrVon><JahrBis>2019</JahrBis><DatumAuszahlung>2019-06-01</DatumAuszahlung>`), 1)), "new:2")
	d.count("tdb-payment", 1, report.Accepted)

	deletion := before + payment("L", "") + "</UebermittlungFoerderfallLeistungsdaten>"
	d.want(d.run(imports.Submit, deletion), "changed:1")
	d.count("tdb-payment", 1, report.Cancelled)
	d.want(d.run(imports.Submit, deletion), "unchanged:1")
}

func TestPaymentsOfADraftWaitForAPersonAndCanBeUndone(t *testing.T) {
	d := newDesk(t, demo.Grants)
	d.want(d.run(imports.Submit, d.sample("auszahlungen.csv")), "faulty:3")
	d.run(imports.Drafts, d.sample("foerderfaelle.csv"))
	imp := d.want(d.run(imports.Submit, d.sample("auszahlungen.csv")), "new:3")
	d.count("tdb-payment", 3, report.Queued)
	d.want(d.run("", strings.Replace(d.sample("auszahlungen.csv"), "Erste", "1.", 1)), "faulty:1 unchanged:2")
	d.settled(d.Imports.Undo(t.Context(), d.by, imp.ID))
	d.count("tdb-payment", 0)

	d.run(imports.Drafts, d.sample("auszahlungen.csv"))
	onlySubmitted := d.want(d.run(imports.Submit, d.sample("auszahlungen.csv")), "unchanged:3")
	d.count("tdb-payment", 3, report.Queued)
	s := d.Tell(demo.Grants, account.Clerk)
	edited, err := d.Reports.Recall(t.Context(), d.by, d.records("tdb-payment")[0].ID)
	d.Must(err)
	s.Submit(s.Change(edited, "", map[string]string{"label": "von Hand"}))
	d.settled(d.Imports.Undo(t.Context(), d.by, onlySubmitted.ID))
	d.count("tdb-payment", 2, report.Draft)
	d.count("tdb-payment", 1, report.Queued)
}

func TestATableDoesNotRepeatAnInstructionThatWasSent(t *testing.T) {
	d := newDesk(t, demo.Grants)
	s := d.Tell(demo.Grants, account.Clerk)
	texts := demo.Case(0, s.Day(-1))
	grant := s.Send(s.Enter("tdb-case", texts))[0]
	s.Send(s.Change(grant, "Empfänger", map[string]string{"updatePayments": "ja"}))
	table := "FoerderfallId;OkzLst;description\n" + texts["id"] + ";" + demo.GrantsOKZ + ";"
	run := func(description string) imports.Import {
		return d.settled(d.Imports.Run(t.Context(), d.by, "file", strings.NewReader(table+description), imports.Options{Kind: "tdb-case", Mode: imports.Drafts}))
	}
	d.want(run(texts["description"]), "unchanged:1")
	d.want(run("Anderer Zweck"), "changed:1")
	if v := d.records("tdb-case")[0].Values(); v.Has("updatePayments") {
		t.Errorf("the correction has %v", v)
	}
}

func TestAnImportHasItsUsersRights(t *testing.T) {
	d := newDesk(t, demo.Grants)
	admin := d.As(demo.Grants, account.Admin)
	others, err := d.Imports.Run(t.Context(), admin, "file", strings.NewReader(d.sample("tdb-uebermittlung.xml")), imports.Options{Mode: imports.Drafts})
	d.Must(err)
	early := d.want(d.run("", d.sample("foerderfaelle.csv")), "new:3")

	m, err := d.DB.Membership(t.Context(), d.by.Tenant.ID, d.by.UserID)
	d.Must(err)
	m.Read, m.Write = nil, account.Scopes{"L6-*"}
	d.Must(d.DB.SaveMembership(t.Context(), m))
	d.by = m.Actor()
	if _, err := d.Imports.Get(t.Context(), d.by, others.ID); !fault.Is(err, fault.NotFound) {
		t.Errorf("someone else's import is seen: %v", err)
	}
	d.want(d.run("", d.sample("tdb-uebermittlung.xml")), "faulty:1")
	d.want(d.settled(d.Imports.Confirm(t.Context(), d.by, early.ID, imports.Submit, "")), "faulty:3")
	d.count("tdb-case", 1)
}

func TestOldFilesAreDeleted(t *testing.T) {
	d := newDesk(t, demo.Waste)
	imp := d.run("", notes("1;10"))
	d.Advance(imports.KeptFor + time.Hour)
	d.Must(d.Imports.Tidy(t.Context()))
	rows, err := d.Imports.Rows(t.Context(), imp, imports.RowQuery{Limit: 1})
	d.Must(err)
	if _, err := d.DB.ImportChunk(t.Context(), imp, 0); len(rows) > 0 || !fault.Is(err, fault.NotFound) {
		t.Errorf("%d rows are left, and the file gives %v", len(rows), err)
	}
	if _, err := d.Imports.Confirm(t.Context(), d.by, imp.ID, imports.Drafts, ""); !fault.Is(err, fault.Conflict) {
		t.Errorf("confirming gives %v", err)
	}
}
