package intake_test

import (
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/rule"
)

func TestARowOfUnitsIsLeftOutOnlyWhereItCannotBeData(t *testing.T) {
	r := app.Offline().Files
	const notes, payments = "begleitscheine.csv", "auszahlungen.csv"
	for name, c := range map[string]struct {
		sample, row    string
		after          int // the row of the sample that it follows
		units, records int
		faulty         []int
		says           string
	}{
		"unit and masks":     {notes, ";;kg;;;;;;;;TT.MM.JJJJ;(yyyy-mm-dd)", 1, 2, 3, nil, ""},
		"currency":           {payments, ";;;[in EUR]", 1, 2, 3, nil, ""},
		"another unit":       {notes, ";;[t]", 1, 2, 3, []int{3, 4, 5}, "Cell C2 gives the unit “[t]”, but reports are in kg"},
		"thousands":          {payments, ";;;TEUR", 1, 2, 3, []int{3, 4, 5}, "Cell D2 gives the unit “TEUR”"},
		"beside a number":    {notes, "900;;kg", 1, 0, 4, []int{2}, ""},
		"under a free text":  {notes, ";;kg;;;;;;;;;;;kg", 1, 0, 4, []int{2}, ""},
		"a word, not a unit": {notes, ";;offen", 1, 0, 4, []int{2}, ""},
		"between other rows": {notes, ";;kg", 2, 0, 4, []int{3}, ""},
	} {
		lines := slices.Insert(strings.Split(string(apptest.Sample(t, c.sample)), "\n"), c.after, c.row)
		result, err := r.Check(t.Context(), strings.NewReader(strings.Join(lines, "\n")), "2026-12-20")
		var faulty []int
		for _, f := range result.Findings {
			if f.Severity != rule.Error {
				continue
			}
			if faulty = append(faulty, f.Line); !strings.HasPrefix(f.Message.EN, c.says) {
				t.Errorf("%s: row %d has %q", name, f.Line, f.Message.EN)
			}
		}
		if faulty = slices.Compact(faulty); err != nil || result.Layout.Units != c.units || result.Records != c.records || !slices.Equal(faulty, c.faulty) {
			t.Errorf("%s: units in row %d, %d records, errors in rows %v, %v", name, result.Layout.Units, result.Records, faulty, err)
		}
	}
}
