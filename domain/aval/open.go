package aval

import (
	"context"
	"maps"
	"strconv"

	"github.com/google/uuid"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

func (s *Service) open(ctx context.Context, by account.Actor, a Action) (report.Record, error) {
	once := a.fingerprint()
	if r, err := s.Reports.Store.RecordCreatedBy(ctx, by.Tenant.ID, once); !fault.Is(err, fault.NotFound) {
		return r, err
	}
	m, err := Opening(a.Move)
	if err != nil {
		return report.Record{}, err
	}
	begin := s.beginMatching
	if m.Subject == Transaction {
		begin = s.beginOrder
	}
	patch, err := begin(ctx, by.Tenant.ID, m, a.Values.Clone())
	if err != nil {
		return report.Record{}, err
	}
	patch.Set("id", uuid.NewString())
	patch.Set("opener", byUs)
	return s.say(ctx, by, report.Record{Tenant: by.Tenant.ID}, m, patch, once)
}

func (s *Service) beginMatching(ctx context.Context, tenant int64, m Move, v field.Values) (field.Values, error) {
	if m.Subject == Contract && !v.Has("groupId") {
		v.Set("groupId", uuid.NewString())
	}
	patch, err := entered(m, nil, v)
	if err != nil {
		return nil, err
	}
	partner, err := s.Partners.Get(ctx, tenant, patch.Get("partner"))
	if fault.Is(err, fault.NotFound) {
		return nil, fault.At("partner", i18n.T("Dieser Partner ist nicht eingerichtet.", "This partner is not set up."))
	}
	patch["partner"] = partner.value()
	patch.Set("subject", string(m.Subject))
	if m.Subject == Contract {
		for _, list := range documentLists() {
			patch.Set(list, strconv.Itoa(patch.Rows(list)))
		}
	}
	return patch, err
}

func (s *Service) beginOrder(ctx context.Context, tenant int64, m Move, v field.Values) (field.Values, error) {
	matching, err := s.Matching(ctx, tenant, v.Get("avalId"))
	if fault.Is(err, fault.NotFound) {
		return nil, fault.At("avalId", i18n.T("Bitte wählen Sie eine bestätigte Vereinbarung.", "Please choose a confirmed matching."))
	} else if err != nil {
		return nil, err
	}
	base, err := s.under(matching)
	if err != nil {
		return nil, err
	}
	if _, err := pick(base, us(base), named(m.Name)); err != nil {
		return nil, err
	}
	if m.By == Supplier && matching.Values().Bool("needPurchaseOrder") {
		return nil, fault.At("avalId", i18n.T("Nach dieser Vereinbarung beginnt jeder Auftrag mit der Beauftragung durch den Auftraggeber.",
			"Under this matching, every job begins with the client's order."))
	}
	delete(v, "avalId")
	patch, err := entered(m, base, v)
	if err == nil {
		maps.Copy(patch, base)
	}
	return patch, err
}
