package demo

import (
	"meldeportal/domain/aval"
	"meldeportal/domain/pdf"
)

// weighingSlip returns a fictional slip as a PDF.
func (s *Story) weighingSlip(number, kilograms string) aval.File {
	slip := pdf.New("Wiegeschein "+number, "Erfundenes Beispiel", s.demo.Clock())
	slip.Title("Wiegeschein " + number)
	slip.Paragraph(s.By.Tenant.Name + "\nNetto: " + kilograms + " kg")
	file := aval.File{Name: "Wiegeschein-" + number + ".pdf"}
	s.Do(func() (err error) {
		file.Content, err = slip.Bytes()
		return err
	})
	return file
}
