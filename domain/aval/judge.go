package aval

import (
	"context"
	"net/http"
	"slices"

	"github.com/shopspring/decimal"

	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// withStatus is a fault for which the API has an answer of its own.
type withStatus struct {
	error
	status int
}

func (e withStatus) Unwrap() error { return e.error }

func missing(path string) error {
	return fault.At(path, i18n.T("Die Angabe %s fehlt.", "The attribute %s is missing.").With(path))
}

func tooMany(list string, most int) error {
	return fault.At(list, i18n.T("%s: Erlaubt sind höchstens %d Einträge.", "%s: at most %d entries are allowed.").With(list, most))
}

// judge checks what a move carries, the same for both sides. r has the ID 0 if the move opens it.
func (s *Service) judge(ctx context.Context, r report.Record, m Move, patch field.Values) error {
	for _, path := range m.Needs {
		if _, blank := patch[path]; !patch.Has(path) && (blank || !patch.HasAny(path)) {
			return missing(path)
		}
	}
	next := r.Values().Clone()
	merge(next, patch)
	switch {
	case next.Rows(extended) > maxExtended:
		return tooMany(extended, maxExtended)
	case next.Rows(documents) > maxDocuments:
		return tooMany(documents, maxDocuments)
	}
	if err := checkEnd(r.Values(), patch); err != nil {
		return err
	}
	if err := checkPeriods(next); err != nil {
		return err
	}
	if err := checkSites(patch); err != nil {
		return err
	}
	return s.checkDocuments(ctx, r, m)
}

// checkEnd lets the end of a contract move only earlier.
func checkEnd(v, patch field.Values) error {
	if v.Has("period.end") && TimeAt(patch, "period.end").After(TimeAt(v, "period.end")) {
		return withStatus{fault.At("period.end", i18n.T(
			"Das Ende ist mit %s vereinbart und kann nur früher werden.", "The end is agreed for %s, and can only move earlier.").
			With(civil.Moment(TimeAt(v, "period.end")))), http.StatusUnprocessableEntity}
	}
	return nil
}

// checkPeriods is section 4.7.
func checkPeriods(v field.Values) error {
	for _, p := range []string{"operationPeriod", "plannedFulfillmentPeriod", "period", "cyclePeriod"} {
		if v.Has(p+".end") && TimeAt(v, p+".end").Before(TimeAt(v, p+".start")) {
			return fault.At(p+".end", i18n.T("Das Ende liegt vor dem Beginn.", "The period ends before it starts."))
		}
	}
	return nil
}

func checkSites(patch field.Values) error {
	for _, site := range sites() {
		for _, path := range siteNeeds(site) {
			if _, present := patch[path]; !present && patch.HasAny(site) {
				return missing(path)
			}
		}
		for path, most := range map[string]int64{site + ".geoLatitude": 90, site + ".geoLongitude": 180} {
			if degrees, _ := patch.Decimal(path); degrees.Abs().GreaterThan(decimal.NewFromInt(most)) {
				return fault.At(path, i18n.T("Der Wert muss zwischen -%[1]d und %[1]d liegen.", "The value must be between -%[1]d and %[1]d.").With(most))
			}
		}
	}
	return nil
}

func (s *Service) checkDocuments(ctx context.Context, r report.Record, m Move) error {
	lacking, err := s.LackingDocuments(ctx, r, m)
	if err != nil || len(lacking) == 0 {
		return err
	}
	return withStatus{fault.At("documentType", i18n.T(
		"Die Vereinbarung verlangt zuvor ein Dokument der Art %s.", "The matching first requires a document of the type %s.").
		With(field.Excerpt(field.Code{}.Show(lacking[0], i18n.DE)))), http.StatusUnprocessableEntity}
}

// LackingDocuments returns the types of document that the matching requires before a move, and that the order does not have yet.
func (s *Service) LackingDocuments(ctx context.Context, order report.Record, m Move) ([]field.Value, error) {
	list, ok := map[State]string{Reported: "requiredDocuments", Deviated: "requiredDeviationDocuments"}[m.To]
	if !ok {
		return nil, nil
	}
	matching, err := s.Reports.Store.Record(ctx, order.Tenant, order.Parent)
	var lacking []field.Value
	for n, required := range column(matching.Values(), list, "type") {
		if !slices.Contains(column(order.Values(), documents, "type"), required) {
			lacking = append(lacking, matching.Values()[field.Row(list+".*.type", n+1)])
		}
	}
	return lacking, err
}
