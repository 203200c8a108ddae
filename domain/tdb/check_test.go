package tdb_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/tdb"
)

// pair is changes that break a rule, and changes that just keep it.
type pair struct{ hit, miss texts }

// The programmes of the tests, by their attributes.
const (
	forCompanies = "1007202"
	forPersons   = "1047349"
	sports       = "1000009"
)

func arfCase() texts {
	return texts{
		"arf.relevant": "true", "arf.recipientType": "FOERDERUNGSEMPFAENGER", "arf.cofinanced": "false", "indicators.1.code": "W11210", "indicators.1.value": "3",
	}
}

func casePairs(day func(int) string) map[string]pair {
	arf := func(changes ...texts) texts { return with(arfCase(), changes...) }
	named := with(person("recipient", "p"), texts{"recipient.givenName": "Max", "recipient.familyName": "Muster", "recipient.birthDate": "1940-04-01"})
	shares := texts{"arf.cofinanced": "true", "arf.share.arf": "150", "arf.share.union": "193.25"}
	sub := texts{"arf.recipientType": "AUFTRAGNEHMER", "subcontractors.1.name": "Sub", "subcontractors.1.idType": "KUR", "subcontractors.1.id": "R017W208F"}
	sport := texts{"programme": sports}
	return map[string]pair{
		"4":  {texts{"id": "TDB1"}, texts{"id": "TD-B1"}},
		"5":  {texts{"id": demo.CaseID(1)}, texts{"id": demo.CaseID(1), "body.okz": demo.BranchOKZ, "programme": forCompanies}},
		"7":  {texts{"programme": ""}, nil},
		"8":  {texts{"programme": "1006072"}, texts{"programme": "1006071"}},
		"9":  {texts{"programme": "1000017"}, texts{"programme": forCompanies}},
		"10": {texts{"subjects": ""}, texts{"subjects": "F0024Q0002"}},
		"11": {texts{"subjects": "F0024Q0001, F0024Q0003"}, texts{"subjects": "F0024Q0001, F0024Q0002"}},
		"12": {texts{"recipient.name": "", "recipient.idType": "", "recipient.id": "", "recipient.kind": "person"}, person("recipient", "p")},
		"13": {with(person("recipient", "p"), texts{"programme": forCompanies}), texts{"programme": forCompanies}},
		"14": {texts{"programme": forPersons}, with(person("recipient", "p"), texts{"programme": forPersons})},
		"25": {texts{"programme": forCompanies, "thirdParty": "false"}, texts{"programme": forCompanies, "thirdParty": "true"}},
		"26": {with(sport, texts{"thirdParty": "true"}), with(sport, texts{"thirdParty": "false"})},
		"27": {texts{"programme": forCompanies, "community": "false"}, texts{"programme": forCompanies}},
		"28": {with(sport, texts{"community": "true"}), texts{"community": "true"}},
		"30": {texts{"recipient.idType": "XFN", "recipient.id": "261480g"}, texts{"recipient.idType": "XFN", "recipient.id": "FN 261480 f"}},
		"31": {texts{"contact.name": "", "contact.email": ""}, texts{"contact.name": "", "contact.email": "", "contact.phone": "+43 1 984364"}},
		"33": {texts{"status.value": ""}, nil},
		"34": {texts{"status.date": day(1)}, texts{"status.date": day(0)}},
		"35": {texts{"status.value": "bewilligt"}, texts{"status.value": "abgelehnt_eingestellt"}},
		"36": {texts{"status.value": "zurueckgefordert", "status.amount": ""}, texts{"status.value": "abgerechnet", "status.amount": ""}},
		"37": {texts{"body.okz": "BMF", "programme": forCompanies}, texts{"body.okz": demo.BranchOKZ, "programme": forCompanies}},
		"38": {texts{"body.okz": demo.BranchOKZ}, texts{"body.okz": demo.BranchOKZ, "programme": forCompanies}},
		"45": {with(sport, texts{"status.value": "beantragt", "status.amount": ""}), texts{"status.value": "beantragt", "status.amount": ""}},
		"46": {with(sport, texts{"recipient.idType": "XFN", "recipient.id": "0a"}), texts{"recipient.idType": "XFN", "recipient.id": "0a"}},
		"47": {
			with(sport, texts{"recipient.id": "100000003", "period.from": "2025", "period.to": "2025"}),
			with(sport, texts{"recipient.id": "100000003", "period.from": "2026", "period.to": "2026"}),
		},
		"51": {arf(texts{"arf.recipientType": "", "arf.cofinanced": ""}), arf()},
		"52": {arf(named, texts{"recipient.givenName": ""}), with(named, texts{"recipient.givenName": ""})},
		"53": {arf(named, texts{"recipient.familyName": ""}), arf(named)},
		"54": {arf(named, texts{"recipient.birthDate": ""}), arf(named)},
		"55": {arf(texts{"recipient.birthDate": "1940-04-01"}), arf()},
		"56": {arf(texts{"arf.cofinanced": "true"}), arf(shares)},
		"57": {arf(shares, texts{"arf.share.union": ""}), arf(shares, texts{"arf.share.union": "", "arf.share.national": "75"})},
		"58": {arf(shares, texts{"arf.cofinanced": "false"}), arf(shares)},
		"59": {arf(sub, texts{"arf.recipientType": "FOERDERUNGSEMPFAENGER"}), arf(sub)},
		"60": {arf(sub, texts{"subcontractors.1.id": "R017W208G"}), arf(sub, texts{"subcontractors.1.id": "R017W208G", "subcontractors.1.idType": "SONST"})},
		"61": {arf(texts{"indicators.1.code": "", "indicators.1.value": ""}), arf()},
		"62": {arf(texts{"arf.relevant": ""}), texts{"indicators.1.code": "K00001", "indicators.1.value": "3"}},
		"63": {arf(texts{"indicators.1.code": "W11211"}), arf()},
		"64": {texts{"period.from": "2026-03", "period.to": "2026-02"}, texts{"period.from": "2026-03", "period.to": "03.2026"}},

		"required":         {texts{"recipient.name": ""}, nil},
		"format":           {texts{"status.amount": "1000000000"}, texts{"status.amount": "-999999999.99"}},
		"vbpk":             {with(named, texts{"recipient.foundAs": "Moritz Muster 01.04.1940"}), with(named, texts{"recipient.foundAs": "Max Muster 01.04.1940"})},
		"mixed-party":      {texts{"recipient.familyName": "Muster"}, nil},
		"characters":       {texts{"id": "A_1"}, texts{"id": "Ä-1"}},
		"deadline":         {texts{"status.date": day(-15)}, texts{"status.date": day(-14)}},
		"duplicate":        {with(demo.Case(1, day(-5)), texts{"id": "X"}), with(demo.Case(1, day(-4)), texts{"id": "X"})},
		"no-subcontractor": {arf(texts{"arf.recipientType": "AUFTRAGNEHMER"}), arf(sub)},
	}
}

func paymentPairs(day func(int) string) map[string]pair {
	on := func(n int) texts { return texts{"case": demo.CaseID(n)} }
	return map[string]pair{
		"6":  {on(99), on(1)},
		"16": {texts{"id": "TDB1"}, texts{"id": "1TDB"}},
		"17": {texts{"id": "RATE-0000001"}, texts{"id": "RATE-000001"}},
		"19": {texts{"label": ""}, texts{"label": "x"}},
		"20": {texts{"amount": ""}, texts{"amount": "-0.01"}},
		"21": {texts{"period.from": "", "period.to": ""}, texts{"period.from": "2026-01-01", "period.to": "2026-01-01"}},
		"22": {texts{"period.from": "2026", "period.to": "2026-12"}, texts{"period.from": "2026-01", "period.to": "2026-12"}},
		"23": {texts{"date": ""}, nil},
		"24": {texts{"date": day(1)}, texts{"date": day(0)}},
		"42": {on(2), on(4)},
		"50": {on(3), on(1)},
		"65": {texts{"arf.relevant": "true"}, texts{"arf.relevant": "true", "arf.share": "NATIONALER_ANTEIL"}},
		"66": {texts{"arf.share": "ARF_ANTEIL"}, texts{"arf.relevant": "true", "arf.share": "ARF_ANTEIL"}},
		"67": {with(on(4), person("payee", "p"), texts{"updateCase": "true"}), with(on(4), company("payee", "Neu"), texts{"updateCase": "true"})},

		"above-grant":  {texts{"amount": "20313.01"}, texts{"amount": "20313"}}, // 20,750 granted, 437 paid
		"before-award": {texts{"date": day(-6)}, texts{"date": day(-5)}},
		"case-unsent":  {on(5), on(1)},
		"duplicate":    {texts{"amount": "437"}, texts{"amount": "437.01"}},
	}
}

// Each rule is broken once and just kept once, and none may be left out.
func TestEveryRuleIsHitAndJustMissed(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	tested := map[string]bool{}
	want := func(name string, hit, miss rule.Findings) {
		t.Helper()
		id := "TDB-" + name
		if tested[id] = true; !hit.Has(id) {
			t.Errorf("%s is not found in %v", id, hit)
		}
		if miss.Has(id) || miss.HasErrors() {
			t.Errorf("just missing %s gives %v", id, miss)
		}
	}
	w.programme(forCompanies, texts{"sensitivity": "organisation", "thirdParty": "true", "community": "true"})
	w.programme(forPersons, texts{"sensitivity": "person"})
	w.programme(sports, texts{"sport": "true", "thirdParty": "false", "community": "false"})
	newCase, newPayment := report.Record{Kind: tdb.CaseKind}, report.Record{Kind: tdb.PaymentKind}
	caseTexts, paymentTexts := demo.Case(50, w.clerk.Day(-5)), demo.Payment(50, 1, w.clerk.Day(-1))

	unfetched := w.check(newCase, with(caseTexts, arfCase()))
	_, err := w.TDB.FetchIndicators(t.Context(), w.As(demo.Grants, account.Admin))
	w.Must(err)
	want("indicator-list", unfetched, w.check(newCase, with(caseTexts, arfCase())))

	sport := texts{"programme": sports, "period.from": "2025", "period.to": "2025"}
	sent := w.accept(w.grant(1), w.grant(2, texts{"status.value": "beantragt"}), w.grant(3, sport), w.grant(4, arfCase()), w.payment(1, 1))
	w.grant(5)
	settling := with(demo.Case(3, w.clerk.Day(-5)), sport, texts{"status.value": "abgerechnet"})
	unpaid := w.check(sent[2], settling)
	w.accept(w.payment(3, 3))
	want("49", unpaid, w.check(sent[2], settling))

	for name, p := range casePairs(w.clerk.Day) {
		want(name, w.check(newCase, with(caseTexts, p.hit)), w.check(newCase, with(caseTexts, p.miss)))
	}
	for name, p := range paymentPairs(w.clerk.Day) {
		want(name, w.check(newPayment, with(paymentTexts, p.hit)), w.check(newPayment, with(paymentTexts, p.miss)))
	}

	reported := demo.Payment(1, 1, w.clerk.Day(-1))
	want("6", w.check(sent[0], demo.Case(77, w.clerk.Day(-5))), w.check(sent[0], demo.Case(1, w.clerk.Day(-4))))
	want("18", w.check(sent[4], with(reported, texts{"id": "NEU"})), w.check(sent[4], with(reported, texts{"amount": "1"})))
	want("case-changed", w.check(sent[4], with(reported, texts{"case": demo.CaseID(4)})), w.check(sent[4], reported))
	want("15", w.findings(w.deletion(sent[0])), w.findings(w.deletion(sent[1])))

	for name, p := range filePairs() {
		want(name, checkFile(t, p[0]), checkFile(t, p[1]))
	}

	// These are about a connection, and delivery_test.go hits and misses them.
	for _, name := range []string{"1", "2", "40", "43", "44", "test-id"} {
		tested["TDB-"+name] = true
	}
	catalogue := map[string]bool{}
	for _, name := range []string{tdb.CaseKind, tdb.PaymentKind} {
		kind, _ := w.Reports.Kind(name)
		for _, r := range kind.Describe().Rules {
			catalogue[r.ID] = r.Summary != ""
		}
	}
	if !maps.Equal(catalogue, tested) {
		t.Errorf("the catalogue has %v,\nand tested are %v", slices.Sorted(maps.Keys(catalogue)), slices.Sorted(maps.Keys(tested)))
	}
	for n := 1; n <= 67; n++ {
		if onlyTheTDB := n == 29 || n == 39 || n == 41 || n == 48; tested[fmt.Sprint("TDB-", n)] == onlyTheTDB {
			t.Errorf("code %d is not accounted for", n)
		}
	}
}

func TestRegisterNumbers(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for number, valid := range map[string]bool{
		"KUR r017w208f": true, "KUR R017W208": false, "XERSB 9110007258401": true, "XGLN 9110007258402": false, "XFN 000364958d": true,
		"XZVR 7": true, "XZVR 12345678901": false, "XZVR 12a": false, "XGKZ 90001": true, "XGKZ 9001": false, "SONST 1": false, "XFN ": false,
	} {
		register, id, _ := strings.Cut(number, " ")
		found := w.check(report.Record{Kind: tdb.CaseKind}, with(demo.Case(1, w.clerk.Day(0)), texts{"recipient.idType": register, "recipient.id": id}))
		if found.Has("TDB-30") == valid {
			t.Errorf("%s gives %v", number, found)
		}
	}
}

func TestSavingProposesWhatIsKnown(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	bare := texts{"id": "", "body.okz": "", "body.name": "", "contact.name": "", "contact.email": "", "recipient.id": "4711"}
	first, second := w.grant(1, bare), w.grant(2, bare)
	year := w.Clock.Today().Year()
	for path, want := range (texts{
		"id": fmt.Sprintf("F%d-000002", year), "body.okz": demo.GrantsOKZ, "body.name": "TDB Test GmbH", "contact.email": "foerderung@example.org",
		"recipient.id": "0000004711", "recipient.kind": "organisation",
	}) {
		if got := second.Values().Get(path); got != want {
			t.Errorf("%s is %q, want %q", path, got, want)
		}
	}
	if again := w.clerk.Change(first, "", texts{"id": ""}); again.Title != first.Title {
		t.Errorf("saving again draws the id %s after %s", again.Title, first.Title)
	}
	if p := w.payment(1, 0, texts{"id": "", "case": first.Title, "body.okz": "", "body.name": ""}); p.Parent != first.ID || p.Title != fmt.Sprintf("A%d-000001", year) {
		t.Errorf("the payment is %s of record %d", p.Title, p.Parent)
	}
}

func TestPastedVBPKDoNotOutliveTheirPerson(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	r := w.grant(1, person("recipient", "p"), texts{"recipient.givenName": "Max", "recipient.familyName": "Muster", "recipient.birthDate": "01.04.1940"})
	if r = w.clerk.Change(r, "", texts{"recipient.givenName": "Moritz"}); !w.findings(r).Has(tdb.RuleLookUp) {
		t.Error("Moritz would be reported with Max's vbPK")
	}
	if r = w.clerk.Change(r, "", person("recipient", "q")); w.findings(r).HasErrors() {
		t.Errorf("his own vbPK give %v", w.findings(r))
	}
	if again := w.clerk.Change(r, "", texts{"recipient.vbpkTD": "", "recipient.vbpkAS": ""}); again.Latest.Number != r.Latest.Number {
		t.Errorf("naming him again without them gives %v", again.Values())
	}
}
