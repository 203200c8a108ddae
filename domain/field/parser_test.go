package field

import (
	"context"
	"encoding/json"
	"reflect"
	"testing"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

type oneTown struct{}

func (oneTown) Search(_ context.Context, q Query) ([]Choice, error) {
	if q.Text != "Beisp" && q.Text != "Beispieldorf" {
		return nil, nil
	}
	return []Choice{{Code: "42", Label: "Beispieldorf", Exact: q.Text == "Beispieldorf", Fill: map[string]string{".note": "filled"}}}, nil
}

func testParser(n Notation) Parser {
	return Parser{Notation: n, Sources: Sources{"towns": oneTown{}}, Schema: NewSchema(
		Section{Fields: []Field{
			{Path: "mass", Type: Decimal{Digits: 9, Scale: 5, Unit: "kg"}, Required: true},
			{Path: "price", Type: Decimal{Digits: 9, Scale: 2, Fixed: true, Unit: "€"}},
			{Path: "place.town", Type: Code{Source: "towns"}},
			{Path: "place.note", Type: Text{Max: 10}},
		}},
		Section{List: "stops", MaxRows: 2, Fields: []Field{{Path: "stops.*.day", Type: Date{}}}},
	)}
}

func TestParse(t *testing.T) {
	form, file := Notation{Lang: i18n.DE}, Notation{}
	for _, c := range []struct {
		notation         Notation
		path, text, want string
	}{
		{form, "mass", "1.240,5 kg", "1240.5"},
		{form, "mass", "1,240", "1.24"},
		{form, "mass", "1.240", ""},
		{file, "mass", "1,240", ""},
		{Machine(), "mass", "1.240", "1.24"},
		{form, "mass", "0,000001", ""},
		{form, "mass", "1234567890", ""},
		{form, "price", "12.500", "12500"},
		{form, "price", "€ 1 234,56", "1234.56"},
		{form, "price", "12,345", ""},
		{form, "place.town", "Beisp", "42"},
		{file, "place.town", "Beisp", ""},
		{file, "place.town", "Beispieldorf", "42"},
		{form, "place.note", "a\x00b", ""},
		{form, "place.note", "elf Zeichen", ""},
	} {
		v, err := testParser(c.notation).Parse(t.Context(), map[string]string{c.path: c.text})
		if err != nil || v.Get(c.path) != c.want {
			t.Errorf("%s %q = %q, %v; want %q", c.path, c.text, v.Get(c.path), err, c.want)
		}
		if kept := v[c.path]; c.want == "" && (kept.Text != c.text || kept.Problem.IsZero()) {
			t.Errorf("%s %q is not kept with its problem: %+v", c.path, c.text, kept)
		}
	}
}

func TestRowsAreClosedUpAndLimited(t *testing.T) {
	p := testParser(Notation{})
	v, err := p.Parse(t.Context(), map[string]string{"stops.1.day": " ", "stops.7.day": "1.2.2026", "stops.30.day": "2.2.2026"})
	if want := Of(map[string]string{"stops.1.day": "2026-02-01", "stops.2.day": "2026-02-02"}); err != nil || !v.Equal(want) {
		t.Errorf("got %v, %v", v, err)
	}
	_, err = p.Parse(t.Context(), map[string]string{"stops.1.day": "a", "stops.2.day": "b", "stops.3.day": "c"})
	if !fault.Is(err, fault.Invalid) {
		t.Errorf("a third row gives %v", err)
	}
}

func TestUntouchedCodeKeepsItsLabel(t *testing.T) {
	p := testParser(Notation{Lang: i18n.DE})
	p.Previous = Values{"place.town": {Text: "7", Label: "Altdorf"}}
	if v, _ := p.Parse(t.Context(), map[string]string{"place.town": "Altdorf"}); !reflect.DeepEqual(v, p.Previous) {
		t.Errorf("got %v", v)
	}
}

func TestValuesSurviveStorageAndAreChecked(t *testing.T) {
	p := testParser(Notation{Lang: i18n.DE})
	v, _ := p.Parse(t.Context(), map[string]string{"place.town": "Beispieldorf", "price": "teuer"})
	data, _ := json.Marshal(v)
	var stored Values
	if err := json.Unmarshal(data, &stored); err != nil || !reflect.DeepEqual(stored, v) || v.Get("place.note") != "filled" {
		t.Fatalf("%s reads back as %v, %v", data, stored, err)
	}
	found := p.Schema.Check(stored, rule.Rule{ID: "invalid"}, rule.Rule{ID: "missing"})
	if len(found) != 2 || !found.At("mass").Has("missing") || !found.At("price").Has("invalid") {
		t.Errorf("findings: %v", found)
	}
}

func TestARowsNumberFollowsWhatRepeats(t *testing.T) {
	for label, want := range map[string]string{"Carrier": "Carrier 2", "Sender: Place: Country": "Sender 2: Place: Country"} {
		if got := (Field{Path: "list.*.x", Label: i18n.Same(label)}).inRow(2).Label.EN; got != want {
			t.Errorf("%q becomes %q", label, got)
		}
	}
}
