package pdf_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meldeportal/domain/pdf"
	"meldeportal/domain/pdf/pdftest"
)

func TestNoTextIsLost(t *testing.T) {
	const names = "Dvořák Šťastný Ğünşığ İpek (Müller) \\ €"
	d := pdf.New("Probe", "Fußzeile", time.Now())
	d.Title(names)
	d.Facts(pdf.Fact{Label: "Leer"}, pdf.Fact{Label: "Lang", Value: strings.Repeat("Wort ", 2000)})
	d.Boxes(10, pdf.Box{Label: "Prüfsumme", Value: strings.Repeat("x", 300)}, pdf.Box{Label: "Bild", Value: "a😀\x00b"})
	var rows [][]string
	for i := range 100 {
		rows = append(rows, []string{fmt.Sprint("Zeile ", i)})
	}
	d.Table([]pdf.Column{{Title: "Kopf"}, {Title: "Zahl", Right: true}}, rows)
	document, err := d.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	text := pdftest.Text(t, document)
	for want, times := range map[string]int{names: 1, "Wort": 2000, "x": 300, "a? b": 1, "Zeile": 100, "Leer": 0} {
		if got := strings.Count(text, want); got != times {
			t.Errorf("%q stands %d times, want %d", want, got, times)
		}
	}
	if strings.Count(text, "Kopf") < 3 {
		t.Error("the table's head is not repeated on every page")
	}
}
