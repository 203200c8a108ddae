package aval

import (
	"context"
	"fmt"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// Sources returns the lists that the area's fields choose from.
func (s *Service) Sources() field.Sources {
	sources := field.Sources{PartnerSource: field.SourceFunc(s.Partners.search), MatchingSource: field.SourceFunc(s.searchMatchings)}
	for _, tag := range Tags() {
		sources[catalogueSource+tag.Value] = field.SourceFunc(func(ctx context.Context, q field.Query) ([]field.Choice, error) {
			return s.Catalogues.Search(ctx, q.Tenant, tag.Value, q.Text)
		})
	}
	return sources
}

// searchMatchings offers the matchings that are in force. An id finds any.
func (s *Service) searchMatchings(ctx context.Context, q field.Query) ([]field.Choice, error) {
	choice := func(r report.Record) field.Choice {
		c := field.Choice{Code: r.Values().Get("id"), Label: fmt.Sprintf("%s [%s]", r.CategoryName, r.Title), Detail: r.PartyName}
		c.Exact = q.Text == c.Label || strings.EqualFold(q.Text, c.Code)
		return c
	}
	if r, err := s.Matching(ctx, q.Tenant, q.Text); !fault.Is(err, fault.NotFound) {
		return []field.Choice{choice(r)}, err
	}
	text := q.Text
	if at := strings.LastIndex(text, "["); at >= 0 { // a label, whose words may be cut short
		text = text[at:]
	}
	var choices []field.Choice
	for _, state := range []State{Confirmed, Ended} {
		found, err := s.Reports.Store.Records(ctx, q.Tenant, report.Query{Kind: MatchingKind, Status: string(state), Text: text})
		if err != nil {
			return nil, err
		}
		for _, r := range found {
			if InForce(r.Values(), s.Reports.Clock()) {
				choices = append(choices, choice(r))
			}
		}
	}
	return choices, nil
}
