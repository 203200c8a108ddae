package report

import (
	"context"
	"errors"
	"maps"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

// Download packs records of one service into files for upload by hand. They
// then wait until someone says with Decide or Settle what became of the files.
func (s *Service) Download(ctx context.Context, by account.Actor, service string, refs ...Ref) (files []Message, refusals []Refusal, err error) {
	packer, ok := s.channels[service].(Packer)
	if !ok {
		return nil, nil, fault.Missing()
	}
	err = s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		var items []Item
		if items, refusals, err = s.releaseAll(ctx, by, service, refs); err != nil {
			return err
		}
		for chunk := range slices.Chunk(items, packer.Capacity()) {
			parcels, err := parcelsOf(ctx, packer, Batch{Tenant: by.Tenant, Items: chunk, Records: s.Store})
			if misfit, ok := errors.AsType[soap.Misfit](err); ok {
				first := misfit[slices.Min(slices.Collect(maps.Keys(misfit)))][0]
				return fault.At(first.Field, first.Message)
			} else if err != nil {
				return err
			}
			for _, p := range parcels {
				m, err := s.file(ctx, by, service, p)
				if err != nil {
					return err
				}
				files = append(files, m)
				items = without(items, p.Items)
			}
		}
		for _, held := range items {
			refusals = append(refusals, Refusal{held.Record, fault.New(fault.Conflict, i18n.T(
				"Zuerst muss der Eintrag gemeldet sein, von dem dieser abhängt.",
				"The record that this one depends on must be reported first."))})
		}
		return nil
	})
	return files, refusals, err
}

func without(items, packed []Item) []Item {
	gone := map[int64]bool{}
	for _, item := range packed {
		gone[item.Record.ID] = true
	}
	return slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return gone[item.Record.ID] })
}

func (s *Service) releaseAll(ctx context.Context, by account.Actor, service string, refs []Ref) (items []Item, refusals []Refusal, err error) {
	seen := map[int64]bool{}
	for _, ref := range refs {
		if seen[ref.ID] {
			continue
		}
		seen[ref.ID] = true
		r, err := s.change(ctx, by, ref.ID, func(ctx context.Context, r *Record) error {
			kind, err := s.Kind(r.Kind)
			switch {
			case err != nil || kind.Describe().Service != service:
				return fault.Missing()
			case ref.Revision != 0 && ref.Revision != r.Latest.Number:
				return Stale(*r)
			case r.State == Accepted && r.KnownTo(connection.Production):
				return notNow(*r)
			}
			if released, err := s.release(ctx, by, r); err != nil || !released {
				return err
			}
			// A file is for the authority, which knows nothing of what a sandbox accepted.
			item, err := s.Item(ctx, *r, connection.Production)
			items = append(items, item)
			return err
		})
		if fault.Is(err, fault.Internal) {
			return nil, nil, err
		} else if err != nil {
			refusals = append(refusals, Refusal{r, err})
		}
	}
	return items, refusals, nil
}

func (s *Service) file(ctx context.Context, by account.Actor, service string, p Parcel) (Message, error) {
	m := Message{Route: connection.Route{Service: service}, State: ByHand}
	p.Body = soap.File(p.Body)
	if err := s.insertMessage(ctx, by, &m, p); err != nil {
		return m, err
	}
	for _, item := range p.Items {
		item.Record.MessageID = m.ID
		if err := s.move(ctx, by, &item.Record, Downloaded, ""); err != nil {
			return m, err
		}
	}
	return m, nil
}
