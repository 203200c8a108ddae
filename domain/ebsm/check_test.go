package ebsm

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"meldeportal/domain/codelist"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

type texts = map[string]string

func offline() *Lookup { return &Lookup{Lists: starter(), Clock: time.Now} }

var starter = sync.OnceValue(func() *codelist.Library { return codelist.NewLibrary(nil, nil, time.Now) })

// note returns a valid note with some fields changed.
func note(t *testing.T, changes texts) field.Values {
	all := texts{
		"notifier": "9008390271261", "number.serial": "1", "number.year": "26",
		"waste.type": "54102", "waste.mass": "50", "waste.method": "Messung",
		"sender.gln": "9008390167465", "loading.postcode": "4840", "loading.country": "AT",
		"receiver.gln": "9008390271261", "unloading.postcode": "4860", "unloading.country": "AT",
		"carriers.1.gln": "9008390233214", "carriers.1.mode": "Straße", "start": "2026-03-01", "received": "2026-03-02",
	}
	maps.Copy(all, changes)
	v, err := field.Parser{Schema: noteSchema(), Sources: offline().Sources(), Notation: field.Machine()}.Parse(t.Context(), all)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func check(t *testing.T, v field.Values) rule.Findings {
	found, err := NewNotes(offline()).Check(t.Context(), report.Subject{Values: v, Today: "2026-04-13"})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestRules(t *testing.T) {
	for _, c := range []struct {
		changes texts
		want    string // the findings as rule@field
	}{
		{texts{}, ""},
		{texts{"waste.mass": "", "start": ""}, "EBSM-required@waste.mass EBSM-required@start"},
		{texts{"loading.postcode": ""}, "EBSM-required@loading.postcode"},
		{texts{"loading.postcode": "", "loading.site": "9008390167465"}, ""},
		{texts{"carriers.1.gln": ""}, "EBSM-required@carriers.1.gln"},
		{texts{"carriers.1.gln": "", "carriers.1.mode": "Ohne Transport"}, ""},
		{texts{"carriers.2.gln": "9008390233214"}, "EBSM-required@carriers.2.mode"},
		{texts{"corrected.mass": "48"}, "EBSM-required@corrected.type EBSM-required@corrected.method"},
		{texts{"number.serial": "", "number.year": ""}, "EBSM-required@number.serial"},
		{texts{"number.serial": "", "number.year": "", "senderNumber": "726"}, ""},
		{texts{"senderNumber": "A-7"}, "EBSM-format@senderNumber"},
		{texts{"waste.mass": "viel"}, "EBSM-format@waste.mass"},
		{texts{"sender.name": strings.Repeat("ü", 121)}, "EBSM-format@sender.name"},
		{texts{"sender.name": strings.Repeat("ü", 120)}, ""},
		{texts{"sender.gln": "9008390167466"}, "EBSM-gln@sender.gln"},
		{texts{"waste.type": "9008390019558"}, "EBSM-gtin@waste.type"},
		{texts{"treatment": "9008390008058"}, "EBSM-unknown-code@treatment"},
		{texts{"waste.mass": "0"}, "EBSM-mass@waste.mass"},
		{texts{"waste.mass": "0.00001"}, ""},
		{texts{"start": "2026-03-03"}, "EBSM-date-order@received"},
		{texts{"received": "2026-04-14"}, "EBSM-date-future@received"},
		{texts{"received": "2026-04-13"}, ""},
		{texts{"received": "2026-03-01"}, "EBSM-deadline@received"},
		{texts{"loading.postcode": "48400"}, "EBSM-postcode@loading.postcode"},
		{texts{"loading.postcode": "48400", "loading.country": "de"}, ""},
		{texts{"pop": "ja", "remark": "Trafoöl"}, "EBSM-pop@remark"},
		{texts{"pop": "ja", "remark": "#POP# Trafoöl"}, ""},
		{texts{"sender.unregistered": "ja", "sender.name": "Muster", "sender.city": "Wels"}, "EBSM-required@sender.street EBSM-required@sender.postcode"},
		{texts{"chain.next.number": "226"}, "EBSM-required@chain.next.issuer"},
		{texts{"chain.next.number": "226", "chain.next.issuer": "9008390271261"}, ""},
		{texts{"chain.next.number": "126", "chain.next.issuer": "9008390271261"}, "EBSM-chain-cycle@chain.next.number"},
		{texts{"chain.next.number": "226", "chain.next.issuer": "9008390271261", "chain.end": "ja"}, "EBSM-chain-end@chain.end"},
		{texts{"intermediates.1.gln": "9008390233214"}, ""},
		{texts{"intermediates.1.name": "Muster"}, "EBSM-required@intermediates.1.gln"},
		{texts{"intermediates.1.gln": "9008390167465"}, "EBSM-chain-cycle@intermediates.1.gln"},
		{texts{"split.number": "126", "split.issuer": "9008390271261"}, "EBSM-split@split.number"},
		{texts{"notifier": "9008390167465"}, "EBSM-notifier@receiver.gln"},
	} {
		var got []string
		for _, f := range check(t, note(t, c.changes)) {
			got = append(got, f.Rule+"@"+f.Field)
			if !slices.ContainsFunc(rules(), func(r rule.Rule) bool { return r.ID == f.Rule }) {
				t.Errorf("%s is not in the catalogue", f.Rule)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%v: got %q, want %q", c.changes, got, c.want)
		}
	}
}

func TestReferenceIsTypedWithASlashAndKeptAsItCame(t *testing.T) {
	typed := field.Notation{Lang: "de"}
	for _, c := range []struct {
		text, want string
		notation   field.Notation
	}{{"17/26", "1726", typed}, {"17 / 2026", "1726", typed}, {"1726", "1726", typed}, {"17/26", "17/26", field.Machine()}} {
		got, _ := reference{}.Parse(c.text, c.notation)
		if edited, _ := (reference{}).Parse(reference{}.Show(field.Value{Text: got}, "de"), typed); got != c.want || edited != got {
			t.Errorf("%q is read as %q, and after a form as %q", c.text, got, edited)
		}
	}
}

func TestNumberTakesItsGLNByPrecedence(t *testing.T) {
	v := note(t, nil)
	for _, step := range []struct{ path, gln string }{
		{"receiver.gln", "1"}, {"unloading.site", "2"}, {"unloading.installation", "3"}, {"unloading.stationary", "4"},
	} {
		if v.Set(step.path, step.gln); NumberOf(v).GLN != step.gln {
			t.Errorf("with %s the number has GLN %s", step.path, NumberOf(v).GLN)
		}
	}
	bySender := note(t, texts{"number.serial": "", "number.year": "", "senderNumber": "1726"})
	if got := NumberOf(bySender); got != (Number{"9008390167465", "26", "17"}) {
		t.Errorf("the sender's number is %+v", got)
	}
}
