package codelist

import (
	"maps"
	"testing"

	"meldeportal/domain/soap"
)

func TestChangeDatesAreFoundWhateverTheirElementsAreCalled(t *testing.T) {
	want := map[string]string{"5174": "2024-01-09", "8168": "2025-02-03T10:00:00+01:00"}
	for _, answer := range []string{
		`<R><A><Nr>5174</Nr><On>2024-01-09</On></A><B><On>2025-02-03T10:00:00+01:00</On><Nr>8168</Nr></B></R>`,
		`<R><A id="5174">2024-01-09</A><A id="8168">2025-02-03T10:00:00+01:00</A></R>`,
		`<R><Nr>5174</Nr><On>2024-01-09</On><Nr>8168</Nr><On>2025-02-03T10:00:00+01:00</On></R>`,
	} {
		root, err := soap.Parse([]byte(answer))
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]string{}
		if changeDates(root, got); !maps.Equal(got, want) {
			t.Errorf("%s gives %v", answer, got)
		}
	}
}
