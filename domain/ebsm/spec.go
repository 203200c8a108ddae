package ebsm

import (
	"embed"
	"io/fs"

	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

//go:embed schema
var schemaFiles embed.FS

// Spec returns the wire format as reconstructed from the description. Like its sample, it has no namespace.
func Spec() soap.Spec {
	files, _ := fs.Sub(schemaFiles, "schema") // the folder is embedded
	samples := func(wrap func(*soap.Node) *soap.Node) func() []*soap.Node {
		return func() []*soap.Node {
			var messages []*soap.Node
			for _, excluded := range []string{chainEnd, nextNote} { // a note has one of the two
				messages = append(messages, wrap(notification(fullNote().Get("notifier"), encodeNote(fullNote().Without(excluded), 0))))
			}
			return messages
		}
	}
	return soap.Spec{
		Service: Service, Kind: "EBSM", Files: files,
		Operations: []soap.Operation{
			{Request: RootElement, Samples: samples(func(file *soap.Node) *soap.Node { return file })},
			{
				Name: opStore, Request: opStore + "Request", Response: opStore + "Response",
				Samples: samples(func(file *soap.Node) *soap.Node { return soap.Element(opStore+"Request", file) }),
			},
			{Name: opGet, Request: opGet + "Request", Response: opGet + "Response", Samples: sampleQuestions},
		},
		Constants: []soap.Constant{
			{Path: noteElement + "/ChainEndIndicator", Value: "true", Label: i18n.T("Kennung für das Ende der Kette", "Marker for the end of a chain")},
			{Path: resultElement + "/ProcessingStatus", Value: statusPending, Label: i18n.T("Status, solange die Prüfung läuft", "Status while the check is running")},
			{Path: "ValidationEntry/Severity", Value: severityError, Label: i18n.T("Schweregrad eines Fehlers im Prüfprotokoll", "Severity of an error in the protocol")},
		},
	}
}

func notification(notifier string, notes ...*soap.Node) *soap.Node {
	return soap.Element(RootElement, soap.Leaf(notifierElement, notifier)).Add(notes...)
}

// fullNote has a value in every field.
func fullNote() field.Values {
	v := field.Of(map[string]string{"waste.contamination.1.group": "-", "corrected.contamination.1.group": "-", "intermediates.1.gln": "-"})
	for _, f := range noteSchema().Fields(v) {
		switch f.Type.(type) {
		case field.Date:
			v.Set(f.Path, "2026-01-15")
		case field.Decimal:
			v.Set(f.Path, "1240.5")
		case field.Code, field.Digits:
			v.Set(f.Path, "9008390271261")
		case field.Flag:
			v.Set(f.Path, "true")
		case directory.Country:
			v.Set(f.Path, "AT")
		case year:
			v.Set(f.Path, "26")
		default:
			v.Set(f.Path, "1026")
		}
	}
	return v
}

// sampleQuestions asks for a note by each form that its number can take.
func sampleQuestions() []*soap.Node {
	var questions []*soap.Node
	for _, number := range [][]string{nil, {"number.serial", "number.year"}} {
		for _, gone := range [][]string{nil, {".stationary", ".installation"}, {".stationary", ".installation", ".site"}} {
			v := fullNote()
			for _, path := range number {
				delete(v, path)
			}
			for _, part := range gone {
				delete(v, "loading"+part)
				delete(v, "unloading"+part)
			}
			questions = append(questions, soap.Element(opGet+"Request", identifier(v, 0)))
		}
	}
	return questions
}
