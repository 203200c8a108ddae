package report

import (
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// Format is an authority's XML as a file that people upload or check.
type Format struct {
	// Name is the file's kind in the result of a check, such as ebsm.
	Name string
	// Roots are the elements by which the format is recognised, bare or within a SOAP envelope.
	Roots []string
	// Read streams the records that follow the root, which Next has just returned.
	// It returns the findings about the file as a whole.
	Read func(r *soap.Reader, root *soap.Node, each func(Entry) error) (rule.Findings, error)
	// Duplicate is the rule for a key that stands twice in one file.
	Duplicate rule.Rule
	// Duplicates replaces it for some kinds.
	Duplicates map[string]rule.Rule
}

// Entry is one record of a file, as text by field path in the machine's notation.
type Entry struct {
	Kind  string
	Texts map[string]string
	// Deletion is set if the file deletes the record, and Partial if it
	// changes only the fields in Texts.
	Deletion, Partial bool
	// Correction is set if the file says that the receiver holds the record already.
	Correction bool
	Line       int
	// Findings are about the file's form, such as an unknown element.
	Findings rule.Findings
}

// Unplaced returns a finding for each element of a file that has no field.
func Unplaced(r rule.Rule, elements []*soap.Node) rule.Findings {
	var found rule.Findings
	for _, n := range elements {
		found.Add(r, "", i18n.T(
			"Zeile %d: Das Element %s ist an dieser Stelle unbekannt oder doppelt, sein Inhalt ginge verloren. Bitte entfernen oder berichtigen Sie es.",
			"Line %d: the element %s is unknown or repeated at this place, and its content would be lost. Please remove or correct it.").With(n.Line, n.Name))
	}
	return found
}

// Packer returns what packs a service's records, if it has one.
func (s *Service) Packer(service string) (Packer, bool) {
	packer, ok := s.channels[service].(Packer)
	return packer, ok
}
