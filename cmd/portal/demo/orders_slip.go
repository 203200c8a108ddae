package demo

import (
	"bytes"

	"codeberg.org/go-pdf/fpdf"

	"meldeportal/domain/aval"
)

// weighingSlip returns a fictional slip as a PDF.
func weighingSlip(number, kilograms string) aval.File {
	pdf := fpdf.New("P", "mm", "A5", "")
	pdf.AddPage()
	pdf.SetFont("Helvetica", "", 12)
	pdf.MultiCell(0, 8, "Wiegeschein "+number+"\nBeispiel Transporte GmbH\nNetto: "+kilograms+" kg\n\nErfundenes Beispiel", "", "L", false)
	var content bytes.Buffer
	_ = pdf.Output(&content) // a failure leaves the file empty, which the story's step then refuses
	return aval.File{Name: "Wiegeschein-" + number + ".pdf", Content: content.Bytes()}
}
