package aval

import (
	"cmp"
	"context"
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/report"
)

// mostListed bounds the list of a matching's transactions, newest first.
const mostListed = 10_000

// read answers a GET.
func (s *Service) read(ctx context.Context, t account.Tenant, from Partner, q Request) (Answer, error) {
	if q.Operation.Path == infoPath {
		return Answer{http.StatusOK, marshal(object{"level": level, "version": "1.7.1", "vendorVersion": cmp.Or(s.Version, "dev")})}, nil
	}
	matching, order, err := s.addressed(ctx, t.ID, from, q)
	switch {
	case fault.Is(err, fault.NotFound), StateOf(order.Values()) == Void:
		return Refuse(unknownID()), nil
	case err != nil:
		return Answer{}, err
	case order.ID != 0:
		return Answer{http.StatusOK, marshal(encode(Transaction, order.Values()))}, nil
	}
	orders, err := s.Reports.Store.Records(ctx, t.ID, report.Query{Parent: matching.ID, Limit: mostListed})
	list := []object{}
	for _, order := range orders {
		if StateOf(order.Values()) != Void {
			list = append(list, encode(Transaction, order.Values()))
		}
	}
	return Answer{http.StatusOK, marshal(list)}, err
}
