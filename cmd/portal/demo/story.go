package demo

import (
	"context"
	"fmt"
	"maps"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Story enters records as a clerk would, through the portal's own rules and
// delivery. It keeps its first error in Err and then does nothing more, so
// that a story reads without error checks.
type Story struct {
	Err error
	By  account.Actor

	ctx  context.Context
	demo *Demo
}

// Story starts a story that is told by the account with a role in a tenant.
func (d *Demo) Story(ctx context.Context, tenant string, role account.Role) *Story {
	s := &Story{ctx: ctx, demo: d}
	s.By, s.Err = d.Actor(ctx, tenant, role)
	return s
}

// Do runs a step, unless an earlier one has failed.
func (s *Story) Do(step func() error) {
	if s.Err == nil {
		s.Err = step()
	}
}

// Day returns the date some days from today.
func (s *Story) Day(days int) string { return string(s.demo.Clock.Today().AddDays(days)) }

// Connect sets up a connection to the sandbox.
func (s *Story) Connect(service string, values map[string]string) {
	v := field.Of(values)
	v.Set("environment", string(connection.Sandbox))
	s.Do(func() error { return s.demo.Connections.Save(s.ctx, s.By, connection.Route{Service: service}, v, true) })
}

// Enter saves a new record from texts as they are typed into the German form.
func (s *Story) Enter(kind string, texts map[string]string) report.Record {
	return s.Change(report.Record{Kind: kind}, "", texts)
}

// Change saves a record with some fields replaced; an empty text clears one.
func (s *Story) Change(r report.Record, reason string, texts map[string]string) report.Record {
	values := r.Values().Clone()
	for path := range texts {
		delete(values, path)
	}
	maps.Copy(values, s.parse(r.Kind, texts))
	s.Do(func() (err error) {
		r, err = s.demo.Reports.Save(s.ctx, s.By, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: values, Reason: reason})
		return err
	})
	return r
}

func (s *Story) parse(kind string, texts map[string]string) (v field.Values) {
	s.Do(func() error {
		k, err := s.demo.Reports.Kind(kind)
		if err != nil {
			return err
		}
		v, err = s.typed(k.Describe().Schema, texts)
		return err
	})
	return v
}

// typed reads texts as the German form does.
func (s *Story) typed(schema *field.Schema, texts map[string]string) (field.Values, error) {
	parser := field.Parser{Schema: schema, Sources: s.demo.Sources, Tenant: s.By.Tenant.ID, Notation: field.Notation{Lang: i18n.DE}}
	return parser.Parse(account.NewContext(s.ctx, s.By), texts)
}

// Submit hands records over for sending, in one go.
func (s *Story) Submit(records ...report.Record) {
	s.Do(func() error {
		refs := make([]report.Ref, len(records))
		for i, r := range records {
			refs[i].ID = r.ID
		}
		refusals, err := s.demo.Reports.Submit(s.ctx, s.By, refs...)
		if len(refusals) > 0 {
			return fmt.Errorf("%s %s: %w", refusals[0].Record.Kind, refusals[0].Record.Title, refusals[0].Err)
		}
		return err
	})
}

// Send submits records, waits for their verdicts, and returns them as they then are.
func (s *Story) Send(records ...report.Record) []report.Record {
	s.Submit(records...)
	settled := make([]report.Record, len(records))
	for i, r := range records {
		settled[i] = s.Await(r, func(r report.Record) bool { return !r.State.UnderWay() })
	}
	return settled
}

// Await returns a record once it meets a condition.
func (s *Story) Await(r report.Record, met func(report.Record) bool) report.Record {
	const patience = 90 * time.Second
	s.Do(func() (err error) {
		for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
			if r, err = s.demo.Reports.Get(s.ctx, s.By, r.ID); err != nil || met(r) {
				return err
			}
		}
		return fmt.Errorf("%s %s is still %s after %s", r.Kind, r.Title, r.State, patience)
	})
	return r
}
