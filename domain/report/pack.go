package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/job"
	"meldeportal/domain/soap"
)

// errOvertaken means that a record changed between being read and being packed.
var errOvertaken = errors.New("a record changed while it was packed")

// pack puts a tenant's queued records for one service into messages.
func (s *Service) pack(ctx context.Context, j job.Job) error {
	packer, ok := s.channels[j.Arg].(Packer)
	if !ok {
		return nil
	}
	leave, ok := s.busy.beNext(fmt.Sprint(j.Tenant, " pack ", j.Arg))
	if !ok {
		return nil // the job that is next will find these records too
	}
	defer leave()
	link, err := s.Connections.Open(ctx, j.Tenant, connection.Route{Service: j.Arg})
	if fault.Is(err, fault.NotFound) {
		return nil // ConnectionChanged starts again
	} else if err != nil {
		return err
	}
	if held, err := s.Connections.Held(ctx, link.Connection); err != nil || !held.IsZero() {
		return err
	}
	tenant, err := s.Store.Tenant(ctx, j.Tenant)
	if err != nil {
		return err
	}
	batch := Batch{Tenant: tenant, Link: link, Records: s.Store}
	flush := func() error {
		err := s.packBatch(ctx, packer, batch)
		batch.Items = nil
		if errors.Is(err, errOvertaken) {
			return job.Later(10 * time.Millisecond)
		}
		return err
	}
	for _, kind := range s.kinds {
		if kind.Describe().Service != j.Arg {
			continue
		}
		queued := Query{Kind: kind.Describe().Name, States: []State{Queued}, Unpacked: true, Sort: Oldest}
		for r, err := range s.All(ctx, account.System(tenant), queued) {
			if err != nil {
				return err
			}
			item, err := s.Item(ctx, r, link.Environment)
			if err != nil {
				return err
			}
			if batch.Items = append(batch.Items, item); len(batch.Items) == packer.Capacity() {
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	return flush()
}

func (s *Service) packBatch(ctx context.Context, packer Packer, batch Batch) error {
	if len(batch.Items) == 0 {
		return nil
	}
	by := account.System(batch.Tenant)
	// Packing may validate with an outside program, so it holds no lock.
	parcels, err := parcelsOf(ctx, packer, batch)
	if misfit, ok := errors.AsType[soap.Misfit](err); ok {
		return s.rejectMisfits(ctx, packer, batch, misfit)
	} else if err != nil {
		return err
	}
	return s.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		for _, p := range parcels {
			m := Message{Route: batch.Link.Route, Environment: batch.Link.Environment, State: Pending, DueAt: s.Clock()}
			if err := s.insertMessage(ctx, by, &m, p); err != nil {
				return err
			}
			for _, item := range p.Items {
				if attached, err := s.Store.Attach(ctx, item.Record, m.ID); err != nil || !attached {
					return cmp.Or(err, errOvertaken)
				}
			}
			if err := s.doubtAfterRestore(ctx, by, &m, p.Items); err != nil {
				return err
			}
			if err := s.wake(ctx, m); err != nil {
				return err
			}
		}
		return nil
	})
}

// parcelsOf packs a batch, in smaller parts if the schema allows fewer records in a message than the packer would put there.
func parcelsOf(ctx context.Context, packer Packer, batch Batch) ([]Parcel, error) {
	parcels, err := packer.Pack(ctx, batch)
	crowded, ok := errors.AsType[soap.Crowded](err)
	if !ok || crowded.Most < 1 || crowded.Most >= len(batch.Items) {
		return parcels, err
	}
	parcels = nil
	for batch.Items = range slices.Chunk(batch.Items, crowded.Most) {
		part, err := parcelsOf(ctx, packer, batch)
		if err != nil {
			return nil, err
		}
		parcels = append(parcels, part...)
	}
	return parcels, nil
}

func (s *Service) rejectMisfits(ctx context.Context, packer Packer, batch Batch, misfit soap.Misfit) error {
	fitting := slices.DeleteFunc(slices.Clone(batch.Items), func(item Item) bool { return misfit[item.Record.ID] != nil })
	err := s.Store.InTx(ctx, batch.Tenant.ID, func(ctx context.Context) error {
		for _, item := range batch.Items {
			findings := misfit[item.Record.ID]
			if len(fitting) == len(batch.Items) { // the fault lies outside the records, and so stops them all
				findings = misfit[0]
			} else if findings == nil {
				continue
			}
			r, err := s.unchanged(ctx, item.Record)
			if err != nil {
				return err
			}
			r.Remarks = findings
			if err := s.move(ctx, account.System(batch.Tenant), &r, Rejected, "schema"); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil || len(fitting) == len(batch.Items) {
		return err
	}
	batch.Items = fitting
	return s.packBatch(ctx, packer, batch)
}

// unchanged reads a record again, and fails if it is no longer as it was.
func (s *Service) unchanged(ctx context.Context, was Record) (Record, error) {
	r, err := s.Store.Record(ctx, was.Tenant, was.ID)
	if err == nil && (r.State != was.State || r.MessageID != was.MessageID || r.Latest.Number != was.Latest.Number) {
		err = errOvertaken
	}
	return r, err
}
