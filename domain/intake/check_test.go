package intake_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/intake"
	"meldeportal/domain/rule"
)

func TestWhatIsNeverGuessed(t *testing.T) {
	r := app.Offline().Files
	for name, c := range map[string]struct {
		sample  string
		replace []string
		want    []string // the beginning of each error
	}{
		"mass":              {"begleitscheine.csv", []string{"1.240,5", "1.240", "380,25", "380"}, []string{"Cell C2: “1.240” is ambiguous"}},
		"mass, evidence":    {"begleitscheine.csv", []string{"1.240,5", "1.240"}, nil},
		"mass, conflicting": {"begleitscheine.csv", []string{"1.240,5", "1.240", ";50;", ";50.5;"}, []string{"Cell C2: “1.240” is ambiguous"}},
		"date":              {"begleitscheine.csv", []string{"24.11.2026", "03/04/2026"}, []string{"Cell K3: “03/04/2026” is ambiguous"}},
		"date, evidence":    {"begleitscheine.csv", []string{"24.11.2026", "03/12/2026", "30.11.2026", "11/30/2026"}, nil},
		"no such day":       {"begleitscheine.csv", []string{"24.11.2026", "31.02.2026"}, []string{"Cell K3: There is no such day"}},
		"cut GLN":           {"begleitscheine.csv", []string{"Schätzung;9008390167465", "Schätzung;9,00839E+12"}, []string{"Cell E3: “9,00839E+12” was cut short"}},
		"cut id as text":    {"auszahlungen.csv", []string{"AZ-2026-001", "1,23457E+11"}, []string{"Cell B2: “1,23457E+11” was cut short"}},
		"failed formula":    {"auszahlungen.csv", []string{"Anzahlung", "#NV"}, []string{"Cell C3: The formula has no result"}},
		"third decimal":     {"auszahlungen.csv", []string{"6.250,00", "6,250", "20.000,00", "20,001"}, []string{"Cell D3: “20,001” has more than 2 decimals"}},
		"key twice":         {"begleitscheine.csv", []string{"903;", "901;"}, []string{"Row 2: Row 4 has the same number", "Row 4: Row 2 has the same number"}},
		"shifted":           {"begleitscheine.csv", []string{"Behälter ", "Behälter;"}, []string{"Row 3: “beschädigt” stands in column O"}},
		"two columns":       {"begleitscheine.csv", []string{"Bemerkung", "Mass"}, []string{"Cell C3: Two columns", "Cell C3: “Behälter"}},
		"another unit":      {"begleitscheine.csv", []string{"(kg)", "(t)"}, []string{"Row 2: This is missing", "Row 3: This is missing", "Row 4: This is missing"}},
		"not a total":       {"foerderfaelle.csv", []string{"FF-2026-003", "Summe"}, nil},
	} {
		content := strings.NewReplacer(c.replace...).Replace(string(apptest.Sample(t, c.sample)))
		result, err := r.Check(t.Context(), strings.NewReader(content), "2026-12-20")
		var got []string
		for _, f := range result.Findings {
			if f.Severity == rule.Error {
				got = append(got, result.Layout.Place(f.Line, f.Field).EN+": "+f.Message.EN)
			}
		}
		if err != nil || result.Records != 3 || !slices.EqualFunc(got, c.want, strings.HasPrefix) {
			t.Errorf("%s: %d records with %q, %v; want %q", name, result.Records, got, err, c.want)
		}
	}
}

func TestEveryFieldHasAColumnByItsLabelAndItsPath(t *testing.T) {
	r := app.Offline().Files
	for _, kind := range r.Kinds {
		d := kind.Describe()
		fields := intake.Choices(d.Schema, intake.Layout{})
		for _, heading := range []func(field.Field) string{
			func(f field.Field) string { return f.Label.In(i18n.DE) }, func(f field.Field) string { return f.Label.In(i18n.EN) },
			func(f field.Field) string { return f.Path },
		} {
			var headings []string
			for _, f := range fields {
				headings = append(headings, heading(f))
			}
			l, err := r.Recognise(strings.NewReader(table{headings}.csv(';')), intake.Hints{})
			if err != nil || l.Kind != d.Name {
				t.Fatalf("%s is taken for %q: %v", d.Name, l.Kind, err)
			}
			for i, f := range fields {
				if l.Columns[i].Path != f.Path {
					t.Errorf("%s: %q is taken for %q, not %q", d.Name, headings[i], l.Columns[i].Path, f.Path)
				}
			}
		}
	}
}

func TestListsFlagsAndLabelsInCells(t *testing.T) {
	got, err := values(t, app.Offline().Files, []byte("Transporteur 2: Name;Transporteur: Name;POP;Kontamination;Kontamination;Empfang\n"+
		"B;A;x;9008390101346, 9008390101353;Schwermetallhaltige Stoffe;5. Jänner 2026\n"))
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"carriers.1.name": "A", "carriers.2.name": "B", "pop": "true", "received": "2026-01-05",
		"waste.contamination.1.group": "9008390101346", "waste.contamination.2.group": "9008390101360", "waste.contamination.3.group": "9008390101353",
	} {
		if got[0].Get(path) != want {
			t.Errorf("%s is %v, want %s", path, got[0][path], want)
		}
	}
}

func FuzzCheck(f *testing.F) {
	r := app.Offline().Files
	for _, name := range []string{"begleitscheine.csv", "foerderfaelle.csv", "auszahlungen.csv", "ebsm-meldung.xml", "tdb-uebermittlung.xml"} {
		f.Add(apptest.Sample(f, name))
	}
	f.Add([]byte("Transporteur 99;Kontamination 3;Masse\n#NV;a,b;Summe\n;;1;2"))
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, err := r.Check(t.Context(), bytes.NewReader(content), "2026-12-20"); fault.Is(err, fault.Internal) {
			t.Error(err)
		}
	})
}

func BenchmarkCheck(b *testing.B) {
	r := app.Offline().Files
	heading, rest, _ := strings.Cut(string(apptest.Sample(b, "begleitscheine.csv")), "\n901")
	row, _, _ := strings.Cut(rest, "\n")
	for _, rows := range []int{20_000, 200_000} {
		content := []byte(heading)
		for i := range rows {
			content = fmt.Append(content, "\n", i+1, row)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				if result, err := r.Check(b.Context(), bytes.NewReader(content), "2026-12-20"); err != nil || result.Records != rows {
					b.Fatal(result.Records, err)
				}
			}
		})
	}
}
