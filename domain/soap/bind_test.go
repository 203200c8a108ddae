package soap_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"meldeportal/domain/fault"
	"meldeportal/domain/soap"
)

type table = map[string]string

// Each case is a way in which a package may differ: what the fit report asks, the answers, and the message that follows.
func TestChoicesCloseTheGaps(t *testing.T) {
	const rest = `e(Remark?) [Stop* e(Town) e(Code?)] e(Next?)`
	const attr = `<element name="%s"><complexType><simpleContent><extension base="string"><attribute name="%s" %s/></extension></simpleContent></complexType></element>`
	for name, c := range map[string]struct {
		declarations, asked string
		choices             soap.Choices
		want                string
	}{
		"renamed value": {
			`[Put [List [Note* e(Number) ` + rest + `]]]`, "unfilled Put/List/Note/Number; unplaced Note/ID",
			soap.Choices{Names: table{"Note/ID": "Number"}}, "Put(List(Note(Number=7 Stop(Town=Linz) Stop(Town=Wels))))",
		},
		"renamed root": {
			`[Send [List [Note* e(ID) ` + rest + `]]]`, "The schema package has no counterpart of Store.",
			soap.Choices{Operations: table{"Store": "Send"}}, "Send(List(Note(ID=7 Stop(Town=Linz) Stop(Town=Wels))))",
		},
		"without our wrapper": {
			`[Put [Note* e(ID) ` + rest + `]]`, "unfilled Put/Note/ID; unfilled Put/Note/Stop/Town; unplaced Put/List",
			soap.Choices{Names: table{"Put/List": soap.Dissolve}}, "Put(Note(ID=7 Stop(Town=Linz) Stop(Town=Wels)))",
		},
		"the document is the request": {
			`[List [Note* e(ID) ` + rest + `]]`, "The schema package has no counterpart of Store.",
			soap.Choices{Operations: table{"Store": "List"}}, "List(Note(ID=7 Stop(Town=Linz) Stop(Town=Wels)))",
		},
		"one wrapper around a list": {
			`[Put [List [Note* e(ID) e(Remark?) [Route [Halt* e(Town) e(Code?)]] e(Next?)]]]`, "unfilled Put/List/Note/Route/Halt/Town; unplaced Note/Stop",
			soap.Choices{Names: table{"Note/Stop": "Route/Halt"}}, "Put(List(Note(ID=7 Route(Halt(Town=Linz) Halt(Town=Wels)))))",
		},
		"a wrapper around each row": {
			`[Put [List [Note* e(ID) e(Remark?) [Leg* [Stop e(Town) e(Code?)]] e(Next?)]]]`, "unfilled Put/List/Note/Leg/Stop/Town; unplaced Note/Stop",
			soap.Choices{Names: table{"Note/Stop": "Leg/Stop"}}, "Put(List(Note(ID=7 Leg(Stop(Town=Linz)) Leg(Stop(Town=Wels)))))",
		},
		"a value one level down": {
			`[Put [List [Note* [ID e(Value)] ` + rest + `]]]`, "unplaced Note/ID",
			soap.Choices{Names: table{"Note/ID": "ID/Value"}}, "Put(List(Note(ID(Value=7) Stop(Town=Linz) Stop(Town=Wels))))",
		},
		"element becomes attribute": {
			`[Put [List <element name="Note"><complexType><sequence>` + rest + `</sequence><attribute name="id" form="qualified"/></complexType></element>]]`, "unplaced Note/ID",
			soap.Choices{Names: table{"Note/ID": "@id"}}, "Put(List(Note(@id=7 Stop(Town=Linz) Stop(Town=Wels))))",
		},
		"fixed values": {
			`[Put [Head e(Version) e(Format fixed="A") e(Old nillable="true")] [List [Note* ` + fmt.Sprintf(attr, "ID", "scheme", `use="required"`) + rest + `]]]`,
			"unfilled Put/Head/Version; unfilled Put/List/Note/ID/@scheme",
			soap.Choices{Values: table{"Put/Head/Version": "<2>", "Put/List/Note/ID/@scheme": "GS1"}},
			"Put(Head(Version=<2> Format=A Old(@nil=true)) List(Note(ID(@scheme=GS1)7 Stop(Town=Linz) Stop(Town=Wels))))",
		},
		"a marker among alternatives": {
			`[Put [List [Note* e(ID) ` + rest + `]] <choice>e(Successor) [Last ]</choice>]`, "unfilled Put/Successor; unfilled Put/Last",
			soap.Choices{Values: table{"Put/Last": soap.Empty}}, "Put(List(Note(ID=7 Stop(Town=Linz) Stop(Town=Wels))) Last())",
		},
		"substitution group": {
			`[Put [List [Note* <element ref="t:Key"/>` + rest + `]]] e(Key abstract="true") e(Name substitutionGroup="t:Key") e(Number substitutionGroup="t:Key")`,
			"unfilled Put/List/Note/Name; unfilled Put/List/Note/Number; unplaced Note/ID",
			soap.Choices{Names: table{"Note/ID": "Number"}}, "Put(List(Note(Number=7 Stop(Town=Linz) Stop(Town=Wels))))",
		},
		"a wildcard swallows nothing": {
			`[Put [List [Note* e(Number) e(Remark?) [Stop* e(Town) e(Code?)] e(Next)<any processContents="skip"?*/>]]]`, "unfilled Put/List/Note/Number; unplaced Note/ID",
			soap.Choices{Names: table{"Note/ID": "Number"}, Values: table{"Put/List/Note/Next": "-"}}, "Put(List(Note(Number=7 Stop(Town=Linz) Stop(Town=Wels) Next=-)))",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			before := fitOf(t, official(t, c.declarations+ownAnswer, soap.Choices{}))
			if got := complaints(before); got != c.asked || before.Fits() {
				t.Errorf("the report asks %q, want %q", got, c.asked)
			}
			for key, name := range c.choices.Names {
				if !slices.ContainsFunc(before.Gaps, func(g soap.Gap) bool { return g.Key == key && slices.Contains(g.Options, name) }) {
					t.Errorf("%s is not offered for %s: %+v", name, key, before.Gaps)
				}
			}
			contract := official(t, c.declarations+ownAnswer, c.choices)
			after := fitOf(t, contract)
			if !after.Fits() || !after.Messages[0].Validated {
				t.Errorf("after the choices: %s", complaints(after))
			}
			for key, name := range c.choices.Names {
				if !slices.ContainsFunc(after.Gaps, func(g soap.Gap) bool { return g.Key == key && g.Chosen == name }) {
					t.Errorf("the choice for %s cannot be changed: %+v", key, after.Gaps)
				}
			}
			if got := outline(bound(t, contract, put(note(1, "7", "", "Linz", "Wels")))); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func bound(t *testing.T, contract *soap.Contract, root *soap.Node) *soap.Node {
	t.Helper()
	body, err := contract.Bind(t.Context(), root)
	if err != nil {
		t.Fatal(findings(err))
	}
	n, err := soap.Parse(body)
	must(t, err)
	return n
}

// findings writes a Misfit as "record rule field" for each finding.
func findings(err error) string {
	misfit, ok := errors.AsType[soap.Misfit](err)
	if !ok {
		return fmt.Sprint(err)
	}
	var all []string
	for _, record := range slices.Sorted(maps.Keys(misfit)) {
		for _, f := range misfit[record] {
			all = append(all, strings.TrimSpace(fmt.Sprint(record, " ", f.Rule, " ", f.Field)))
		}
	}
	return strings.Join(all, "; ")
}

func TestMisfitsStandAtRecordAndField(t *testing.T) {
	const number = `<element name="ID" type="int"/>`
	for declarations, want := range map[string]string{
		`[Put [List [Note* e(ID) [Stop* e(Town)]]]]`:                            "2 NOTES-schema-place remark",
		`[Put [List [Note* e(ID) e(Remark?) [Stop e(Town)]]]]`:                  "3 NOTES-schema-place stops.2.town",
		`[Put [List [Note* e(ID) e(Remark) [Stop* e(Town)]]]]`:                  "1 NOTES-schema-required remark; 3 NOTES-schema-required remark",
		`[Put [List [Note* ` + number + ` e(Remark?) [Stop* e(Town)]]]]`:        "3 NOTES-schema-violation id",
		`[Put [List [Note* ` + number + ` [Stop* e(Town)]]]]`:                   "2 NOTES-schema-place remark; 3 NOTES-schema-violation id",
		`[Put e(Sender) [List [Note* e(ID) e(Remark?) [Stop* e(Town)]]]]`:       "0 NOTES-schema-required",
		`[Put [List [Note* e(ID) <choice>e(Remark) [Stop* e(Town)]</choice>]]]`: "2 NOTES-schema-place stops.1.town",
		`[Put <element name="List" type="t:Elsewhere"/>]`:                       "0 NOTES-schema-package",
		`[Put <element name="List" maxOccurs="many"/>]`:                         "0 NOTES-schema-package",
		`[Other ]`: "0 NOTES-schema-package",
		`[Put [List [Note* e(ID) e(Remark?) [Stop* e(Town) e(Code)]]]]`: "1 NOTES-schema-required stops.1.code; 2 NOTES-schema-required stops.1.code; " +
			"3 NOTES-schema-required stops.1.code; 3 NOTES-schema-required stops.2.code",
	} {
		_, err := official(t, declarations, soap.Choices{}).Bind(t.Context(), put(note(1, "1", "", "Linz"), note(2, "2", "two\nlines", "Linz"), note(3, "x", "", "Linz", "Wels")))
		if got := findings(err); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", declarations, got, want)
		} else if !fault.Is(err, fault.Invalid) || strings.Contains(err.Error(), "'x'") {
			t.Errorf("the error is no message for users, or has a value for the log: %v", err)
		}
	}
}

func TestTooManyRecordsSayHowManyFit(t *testing.T) {
	contract := official(t, `[Put [List <element name="Note" maxOccurs="2"/>]]`, soap.Choices{})
	_, err := contract.Bind(t.Context(), put(note(1, "1", ""), note(2, "2", ""), note(3, "3", "")))
	if crowded, _ := errors.AsType[soap.Crowded](err); crowded.Most != 2 || findings(err) != "3 NOTES-schema-place" {
		t.Errorf("got %d and %s", crowded.Most, findings(err))
	}
}

func TestReconstructionOrdersAndRefusesButRequiresNothing(t *testing.T) {
	contract, err := notes().For(t.Context(), 0, "notes")
	must(t, err)
	root := put(soap.Element("Note", soap.Leaf("Next", "END"), soap.Leaf("Remark", "<&>")))
	if sent := bound(t, contract, root); outline(sent) != "Put(List(Note(Remark=<&> Next=END)))" || sent.First("Next").Space != "urn:t" {
		t.Errorf("got %s", outline(sent))
	}
	if _, err := contract.Bind(t.Context(), put(note(4, "1", "").With("colour", "red"))); findings(err) != "4 NOTES-schema-place" {
		t.Errorf("got %s", findings(err))
	}
}

func TestTypeThatRequiresItselfEnds(t *testing.T) {
	contract := official(t, `<element name="Put" type="t:T"/><complexType name="T"><sequence><element name="A" type="t:T"/><element name="B" type="t:T"/></sequence></complexType>`, soap.Choices{})
	if _, err := contract.Bind(t.Context(), soap.Element("Put")); !strings.Contains(findings(err), "NOTES-schema-required") {
		t.Errorf("got %s", findings(err))
	}
}

func TestWithoutXmllintMessagesAreShapedButNotValidated(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	contract := official(t, `[Put [List [Note* e(Next?) [Stop* e(Town) e(Code?)] e(Remark?) <element name="ID" type="int"/>]]]`+ownAnswer, soap.Choices{})
	if got := outline(bound(t, contract, put(note(1, "x", "", "Linz")))); got != "Put(List(Note(Stop(Town=Linz) ID=x)))" {
		t.Errorf("got %s", got)
	}
	if m := fitOf(t, contract).Messages[0]; m.Validated || !strings.Contains(fmt.Sprint(m.Adapted), "Another order within Note") {
		t.Errorf("the report is %+v", m)
	}
}

func TestChoicesFile(t *testing.T) {
	choices := soap.Choices{Service: "notes", Operations: table{"Store": "Send"}, Names: table{"Note/ID": "Number"}, Values: table{"Note/Next": "Ö<"}}
	if read, err := soap.ParseChoices(choices.File()); err != nil || fmt.Sprint(read) != fmt.Sprint(choices) {
		t.Errorf("got %v, %v", read, err)
	}
	for content, want := range map[string]string{
		`<xml/>`: "not a file of choices", `{"nmes": {}}`: "nmes", `{"values": {"A/B": "\u0000"}}`: "A/B must have",
		strings.Repeat(" ", soap.MaxChoicesFile+1): "256 KB",
	} {
		if _, err := soap.ParseChoices([]byte(content)); err == nil || fault.Is(err, fault.Internal) || !strings.Contains(err.Error(), want) {
			t.Errorf("want a refusal that says %q, got %v", want, err)
		}
	}
}
