package aval

import (
	"context"
	"maps"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// hear returns the move that a request makes and what it carries, or why it is refused.
func (s *Service) hear(ctx context.Context, from Partner, matching, r report.Record, q Request) (m Move, patch field.Values, err error) {
	if patch, err = s.decodeRequest(ctx, r, q); err != nil {
		return m, nil, err
	}
	wanted := named(q.Operation.move)
	if q.Operation.move == "" {
		wanted = func(m Move) bool { return m.To == StateOf(patch) }
	}
	v := r.Values()
	if q.Operation.opens {
		if v, err = s.begun(ctx, from, matching, q.Operation.Subject, patch); err != nil {
			return m, nil, err
		}
	}
	if m, err = pick(v, them(v), wanted); err != nil {
		return m, nil, err
	}
	if q.Operation.opens {
		maps.Copy(patch, v)
	} else if err := confine(v, patch); err != nil {
		return m, nil, err
	}
	if err := s.judge(ctx, r, m, patch); err != nil {
		return m, nil, err
	}
	return m, patch, s.Catalogues.label(ctx, from.Tenant, m.Subject.Kind(), patch)
}

func (s *Service) decodeRequest(ctx context.Context, r report.Record, q Request) (field.Values, error) {
	if q.Operation.move == Attach {
		return s.hearDocument(ctx, r, content{q.ContentType, q.Body})
	}
	o, err := parseObject(q.Body)
	if err != nil {
		return nil, err
	}
	patch := field.Values{}
	switch q.Operation.move {
	case Inform:
		return patch, decodeExtended(patch, o)
	case RequestCancellation:
		return patch, decodeFields(patch, o, requestField())
	}
	if patch, err = decode(q.Operation.Subject, o); err != nil {
		return nil, err
	}
	differs := func(name string) error {
		return fault.At(name, i18n.T("%s weicht von der ID im Pfad ab.", "%s differs from the id in the path.").With(name))
	}
	if r.ID != 0 && !strings.EqualFold(patch.Get("id"), r.Key) {
		return nil, differs("id")
	}
	if id, _ := o["avalId"].(string); q.Operation.Subject == Transaction && o["avalId"] != nil && o["avalId"] != "" && !strings.EqualFold(id, q.AvalID) {
		return nil, differs("avalId")
	}
	return patch, nil
}

// begun returns what the portal itself knows of a record that a partner opens.
func (s *Service) begun(ctx context.Context, from Partner, matching report.Record, subject Subject, patch field.Values) (v field.Values, err error) {
	// This comes first, so that a repeated request gets its 409 whatever has happened since.
	if _, err := find(ctx, s.Reports.Store, from.Tenant, matching.ID, patch.Get("id")); !fault.Is(err, fault.NotFound) {
		return nil, inUse(err)
	}
	opening := false
	for _, m := range Table() {
		opening = opening || m.Subject == subject && m.Opens && m.To == StateOf(patch)
	}
	switch {
	case !opening:
		return nil, malformed("state", "ein Anfangszustand", "a state in which such an object can begin")
	case subject == Transaction:
		if v, err = s.under(matching); err != nil {
			return nil, err
		}
	default:
		v = field.Of(map[string]string{"subject": string(subject), "role": string(proposerRole(patch).Other())})
		v["partner"] = from.value()
	}
	v.Set("opener", byPartner)
	return v, nil
}

// confine takes out of a partner's update what is not the partner's to change.
func confine(v, patch field.Values) error {
	delete(patch, "id")
	switch SubjectOf(v) {
	case Matching:
		drop(patch, v.Get("role")) // our wording stays ours
		if StateOf(patch) != Confirmed {
			drop(patch, string(Role(v).Other()))
		}
	case Contract:
		for path, value := range patch {
			if within(path, []string{"state", "period.end", extended}) {
				continue
			}
			if value.Text != v.Get(path) {
				return fault.At(path, i18n.T("Änderbar sind nur state und period.end, nicht %s.", "Only state and period.end can change, not %s.").With(path))
			}
			delete(patch, path)
		}
	case Transaction:
		if Role(v) == Supplier { // the client may still abort, but not rewrite what we announced and reported
			for _, path := range suppliersOwn() {
				drop(patch, path)
			}
		}
	}
	return nil
}

// suppliersOwn returns the attributes of an order under way that only its supplier states.
func suppliersOwn() []string {
	return []string{
		"plannedFulfillmentPeriod", "fulfillmentTimestamp", "serviceAmount", "containerAmount", "materialAmount", "isUnderMeasureThreshold",
		"measureNoteNumber", "serviceNoteNumber", "orderNumberSupplier", "governmentalAssetNumber", "governmentalCarrierNumber",
		"complaintReason", "variationNotes", "alternateMatchedAvalId",
	}
}
