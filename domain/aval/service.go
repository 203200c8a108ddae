package aval

import (
	"context"
	"strings"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Service holds a tenant's conversations with its partners.
type Service struct {
	Reports    *report.Service
	Partners   *Partners
	Catalogues *Catalogues
	// Version is the portal's, for /info.
	Version string
}

func route(partner string) connection.Route {
	return connection.Route{Service: ServiceName, Name: partner}
}

// find returns the record with an AvaL id; parent is its matching, or 0 for a matching.
func find(ctx context.Context, records report.Reader, tenant, parent int64, id string) (report.Record, error) {
	kind := MatchingKind
	if parent != 0 {
		kind = OrderKind
	}
	if uuidPattern.MatchString(id) {
		found, err := records.Records(ctx, tenant, report.Query{Kind: kind, Key: strings.ToLower(id)})
		if err != nil {
			return report.Record{}, err
		}
		for _, r := range found {
			if r.Parent == parent {
				return r, nil
			}
		}
	}
	return report.Record{}, unknownID()
}

func unknownID() error {
	return fault.New(fault.NotFound, i18n.T("Diese ID ist unbekannt.", "This id is unknown."))
}

// Matching returns the matching with an AvaL id.
func (s *Service) Matching(ctx context.Context, tenant int64, id string) (report.Record, error) {
	return find(ctx, s.Reports.Store, tenant, 0, id)
}

// under returns what a new order takes over from its matching.
func (s *Service) under(matching report.Record) (field.Values, error) {
	m := matching.Values()
	if !InForce(m, s.Reports.Clock()) {
		return nil, fault.At("avalId", i18n.T("Die Vereinbarung ist nicht bestätigt oder schon beendet.", "The matching is not confirmed, or has ended."))
	}
	v := field.Of(map[string]string{"subject": string(Transaction), "role": m.Get("role")})
	v["partner"], v["avalId"] = m["partner"], field.Value{Text: m.Get("id"), Label: matching.CategoryName}
	// Quantities come from the supplier, so its unit counts.
	for _, path := range []string{"client.materialUnit", "supplier.materialUnit", "materialUom"} {
		if m.Has(path) {
			v["unit"] = m[path]
		}
	}
	return v, nil
}
