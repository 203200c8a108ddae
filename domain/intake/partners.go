package intake

import (
	"context"

	"meldeportal/domain/directory"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Partners lets master data be read, checked and exported as a report.Kind is.
type Partners struct{ description report.Description }

// NewPartners returns the partners of the tenants that use an area.
func NewPartners(area string) Partners {
	return Partners{report.Description{
		Name: string(directory.Partners), Area: area, Schema: directory.Partners.Schema(),
		Title: i18n.T("Partner", "Partner"), Plural: i18n.T("Partner", "Partners"),
	}}
}

// Describe implements report.Kind.
func (p Partners) Describe() report.Description { return p.description }

// Complete proposes nothing.
func (Partners) Complete(context.Context, report.Subject) error { return nil }

// Check implements report.Kind.
func (Partners) Check(_ context.Context, s report.Subject) (rule.Findings, error) {
	return directory.Partners.Check(s.Values), nil
}

// Index implements report.Kind.
func (Partners) Index(_ context.Context, s report.Subject) (report.Index, error) {
	return report.Index{Key: directory.Key(s.Values), Title: s.Values.Get("name")}, nil
}
