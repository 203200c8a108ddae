// Package rule has the rules that records are checked by, and their findings.
package rule

import (
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Severity says whether a finding stops a report.
type Severity string

// An error stops a report; a warning does not.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Rule is one requirement. Its id is part of the product's contract and never changes.
type Rule struct {
	ID       string
	Severity Severity
	Summary  string // for the rule catalogue
}

// At returns the rule's finding at a field path, or at "" for the whole record.
func (r Rule) At(field string, message i18n.Text) Finding {
	return Finding{Rule: r.ID, Severity: r.Severity, Field: field, Message: message}
}

// Finding says what is wrong with one field and what to do about it.
type Finding struct {
	Rule     string    `json:"rule"`
	Severity Severity  `json:"severity"`
	Field    string    `json:"field,omitempty"`
	Message  i18n.Text `json:"message"`
}

// Findings is all that was found in one record.
type Findings []Finding

// Add appends r's finding at a field.
func (fs *Findings) Add(r Rule, field string, message i18n.Text) {
	*fs = append(*fs, r.At(field, message))
}

// HasErrors reports whether any finding stops the report.
func (fs Findings) HasErrors() bool {
	return slices.ContainsFunc(fs, func(f Finding) bool { return f.Severity == Error })
}

// Err returns the first finding, whatever its severity, as a fault at its field; or nil.
func (fs Findings) Err() error {
	if len(fs) == 0 {
		return nil
	}
	return fault.At(fs[0].Field, fs[0].Message)
}

// Has reports whether the rule with this id was broken.
func (fs Findings) Has(id string) bool {
	return slices.ContainsFunc(fs, func(f Finding) bool { return f.Rule == id })
}

// At returns the findings at one field.
func (fs Findings) At(field string) Findings {
	return fs.where(func(f Finding) bool { return f.Field == field })
}

// Of returns the findings of one severity.
func (fs Findings) Of(s Severity) Findings {
	return fs.where(func(f Finding) bool { return f.Severity == s })
}

// Sorted returns the errors, then the warnings.
func (fs Findings) Sorted() Findings { return append(fs.Of(Error), fs.Of(Warning)...) }

func (fs Findings) where(keep func(Finding) bool) Findings {
	var kept Findings
	for _, f := range fs {
		if keep(f) {
			kept = append(kept, f)
		}
	}
	return kept
}
