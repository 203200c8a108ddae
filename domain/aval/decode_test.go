package aval

import (
	"maps"
	"testing"

	"meldeportal/domain/field"
)

func TestMomentsAreReadInViennasTime(t *testing.T) {
	for _, c := range []struct {
		text string
		end  bool
		want string
	}{
		{"6.5.2030 9:40", false, "2030-05-06T07:40:00Z"}, {"2030-01-06 09:40", false, "2030-01-06T08:40:00Z"},
		{"06.05.2030, 09:40 Uhr", false, "2030-05-06T07:40:00Z"}, {"6.5.2030", false, "2030-05-05T22:00:00Z"},
		{"6.5.2030", true, "2030-05-06T21:59:00Z"}, {"2030-05-06T00:00:00+01:00", true, "2030-05-05T23:00:00Z"},
		{"31.3.2030 2:30", false, ""}, {"6.5.2030 25:00", false, ""}, {"30.2.2030", false, ""}, {"morgen", false, ""},
	} {
		if got, problem := (moment{c.end}).Parse(c.text, field.Notation{}); got != c.want || problem.IsZero() != (c.want != "") {
			t.Errorf("%q gives %q, %s", c.text, got, problem.EN)
		}
	}
}

func TestKilograms(t *testing.T) {
	for unit, want := range map[string]string{"t": "1240", "To.": "1240", "AE.1.103": "1240", "kg": "1.24", "m³": "", "AE.1.400": "", "": ""} {
		mass, known := Kilograms(field.Of(map[string]string{"materialAmount": "1.24", "unit": unit}))
		if known != (want != "") || known && mass.String() != want {
			t.Errorf("1.24 %s is %s kg, %t", unit, mass, known)
		}
	}
}

// Whatever is taken from a partner can be written out again, and reads back the same.
func FuzzDecode(f *testing.F) {
	const id = `{"id": "043fb274-21da-482a-96ef-ed7e666fdf01", `
	f.Add(id + `"state": 9, "materialAmount": 1e-7, "serviceAmount": 2.0, "measureNoteNumber": "", "operationPeriod": {"end": "2020-01-01T00:00:00.5+01:00"}}`)
	f.Add(id + `"state": 1, "client": {"material": "Papier", "cycleInformation": false}, "extendedInformation": {"": {}, "a": {"type": ""}, "b": null}}`)
	f.Add(id + `"state": "NEW", "price": -0.30000000000000004, "requiredDocuments": [], "requiredDeviationDocuments": ["AD.1.101"]}`)
	f.Fuzz(func(t *testing.T, body string) {
		for _, s := range []Subject{Matching, Contract, Transaction} {
			o, err := parseObject([]byte(body))
			if err != nil {
				return
			}
			first, err := decode(s, o)
			if err != nil {
				continue
			}
			if o, err = parseObject(marshal(encode(s, first))); err != nil {
				t.Fatalf("%s: %v", s, err)
			}
			if second, err := decode(s, o); err != nil || !maps.Equal(first, second) {
				t.Errorf("%s: %v became %v, %v", s, first, second, err)
			}
		}
	})
}
