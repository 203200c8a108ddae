// Package intake reads the files that people bring, and checks their records.
package intake

import (
	"context"
	"errors"
	"io"
	"slices"

	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// Checker checks files offline, by the same rules as the forms.
type Checker struct {
	Kinds   func(name string) (report.Kind, error)
	Formats []report.Format
	Sources field.Sources
	Today   civil.Date
}

// Result is what a check found.
type Result struct {
	Kind     string
	Records  int
	Findings []Finding
}

// Finding is a finding in one record, counted from 1, or in the file as a whole, 0.
type Finding struct {
	rule.Finding
	Record int
	Label  i18n.Text
}

// HasErrors reports whether any finding stops a report.
func (r Result) HasErrors() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Severity == rule.Error })
}

// Check reads a file, whose kind it recognises by its content. An error means that it is unreadable.
func (c Checker) Check(ctx context.Context, file io.Reader) (Result, error) {
	reader := soap.NewReader(file)
	format, root, err := c.recognise(reader)
	if err != nil {
		return Result{}, err
	}
	result := Result{Kind: format.Name}
	firstWith := map[[2]string]int{}
	whole, err := format.Read(reader, root, func(e report.Entry) error {
		result.Records++
		kind, err := c.Kinds(e.Kind)
		if err != nil {
			return err
		}
		found, key, err := c.checkEntry(ctx, kind, e)
		if first, twice := firstWith[[2]string{e.Kind, key}]; twice && key != "" {
			found.Add(format.Duplicate, "", i18n.T("Eintrag %d der Datei hat dieselbe Nummer.", "Record %d of the file has the same number.").With(first))
		} else {
			firstWith[[2]string{e.Kind, key}] = result.Records
		}
		for _, f := range found.Sorted() {
			result.Findings = append(result.Findings, Finding{f, result.Records, kind.Describe().Schema.Label(f.Field)})
		}
		return err
	})
	for _, f := range whole {
		result.Findings = append(result.Findings, Finding{Finding: f})
	}
	return result, err
}

func (c Checker) checkEntry(ctx context.Context, kind report.Kind, e report.Entry) (found rule.Findings, key string, err error) {
	v, err := field.Parser{Schema: kind.Describe().Schema, Sources: c.Sources, Notation: field.Machine()}.Parse(ctx, e.Texts)
	if err != nil {
		return nil, "", err
	}
	subject := report.Subject{Values: v, Deletion: e.Deletion, Today: c.Today}
	if found, err = kind.Check(ctx, subject); err != nil {
		return nil, "", err
	}
	index, err := kind.Index(ctx, subject)
	return append(found, e.Findings...), index.Key, err
}

// recognise skips any envelope up to the root of a known format.
func (c Checker) recognise(reader *soap.Reader) (report.Format, *soap.Node, error) {
	const mostWrappers = 200
	for range mostWrappers {
		n, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return report.Format{}, nil, err
		}
		for _, format := range c.Formats {
			if slices.Contains(format.Roots, n.Name) {
				return format, n, nil
			}
		}
	}
	return report.Format{}, nil, fault.New(fault.Invalid, i18n.T(
		"Die Datei ist XML, aber keine Meldung in einem bekannten Format.",
		"The file is XML, but not a report in a known format."))
}
