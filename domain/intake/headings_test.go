package intake_test

import (
	"strings"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/intake"
)

func TestALongHeadingIsRememberedAndMayBeRepeated(t *testing.T) {
	r := app.Offline().Files
	headings := "Nummer;Abfallart;" + strings.Repeat("Anmerkung des Fahrers ", 4) + "\n"
	f := strings.NewReader(headings + "1;54102;a\n" + headings + "2;54102;b\n")
	l, err := r.Recognise(f, intake.Hints{})
	if err != nil {
		t.Fatal(err)
	}
	chosen := map[string]string{intake.HeadingKey(l.Columns[2].Heading): "remark"}
	if l, err = r.Recognise(f, intake.Hints{Remembered: map[string]map[string]string{l.Kind: chosen}}); err != nil || l.Columns[2].Path != "remark" {
		t.Fatalf("the columns are %+v, %v", l.Columns, err)
	}
	if l, err = r.Survey(t.Context(), f, l); err != nil || l.Records != 2 {
		t.Errorf("%d records, %v", l.Records, err)
	}
}
