package tdb_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"meldeportal/domain/fault"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
)

// The steps do not wait for each other, so they meet messages at every stage.
func TestPortalAndTDBAgreeAfterAnySequence(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			s := &sequence{world: newWorld(t), random: rand.New(rand.NewPCG(seed, 4))}
			for n := range 90 {
				if s.step(n); n%6 == 5 {
					s.settle()
				}
			}
			s.verify()
		})
	}
}

type sequence struct {
	*world
	random  *rand.Rand
	records []report.Record
}

func pick[T any](s *sequence, from ...T) T { return from[s.random.IntN(len(from))] }

// submit passes over a refusal, such as a deletion of a case that has payments.
func (s *sequence) submit(r report.Record) {
	_, err := s.Reports.Submit(s.t.Context(), s.clerk.By, report.Ref{ID: r.ID})
	s.Must(err)
}

func (s *sequence) step(n int) {
	if s.random.IntN(4) == 0 {
		s.fail(pick(s, transmission, transmission, statusUpdate, protocol), pick(s, "drop", "drop", "lose", "down", "fault", "reject"))
	}
	if len(s.records) == 0 || s.random.IntN(7) == 0 {
		s.records = append(s.records, s.grant(n))
		s.submit(s.records[len(s.records)-1])
		return
	}
	r := s.fresh(pick(s, s.records...))
	var err error
	switch roll := s.random.IntN(10); {
	case roll < 4 && r.Kind == tdb.CaseKind:
		payee := pick(s, nil, nil, company("payee", fmt.Sprint("Zessionar ", n)), with(company("payee", fmt.Sprint("Erbe ", n)), texts{"updateCase": "ja"}))
		r = s.payment(n, 0, texts{"case": r.Title}, payee)
		s.records = append(s.records, r)
	case r.State == report.Rejected:
	case roll < 8:
		err = s.correct(r, n)
	default:
		_, err = s.Reports.Delete(s.t.Context(), s.clerk.By, r.ID, r.Latest.Number, "Irrtum")
	}
	if !fault.Is(err, fault.Conflict) { // the record is under way, or was changed by a verdict just now
		s.Must(err)
	}
	s.submit(r)
}

func (s *sequence) correct(r report.Record, n int) error {
	changes := texts{"amount": fmt.Sprint(n - 20)}
	if r.Kind == tdb.CaseKind {
		changes = pick(s, texts{"status.value": pick(s, "gewaehrt", "abgerechnet", "zurueckgefordert", "zurueckgezogen")}, texts{"description": fmt.Sprint(n)},
			texts{"recipient.name": fmt.Sprint("Verein ", n), "updatePayments": pick(s, "", "true")})
	}
	v := tdb.Spent(r.Values())
	for path, text := range changes {
		v.Set(path, text)
	}
	_, err := s.Reports.Save(s.t.Context(), s.clerk.By, report.Edit{Kind: r.Kind, ID: r.ID, Revision: r.Latest.Number, Values: v, Reason: "Berichtigung"})
	return err
}

// settle waits for all that does not wait for a person: a payment waits while its case is a draft.
func (s *sequence) settle() {
	for _, r := range s.records {
		s.clerk.Await(r, func(r report.Record) bool {
			if r.State != report.Queued || r.MessageID != 0 || r.Kind == tdb.CaseKind {
				return !r.State.UnderWay()
			}
			c, err := tdb.CaseOf(s.t.Context(), s.Reports.Store, r.Tenant, r.Values())
			return err == nil && c.State == report.Draft && !c.Latest.Deletion && !r.Latest.Deletion && c.AcceptedRevision == 0
		})
	}
	s.Must(s.clerk.Err)
}

func (s *sequence) verify() {
	s.settle()
	s.Sandbox.Switches.Clear()
	// By the portal's account, the TDB has applied the accepted lines, each once and in this order.
	applied := map[int64][]string{}
	for _, m := range s.messages() {
		lines, err := s.Reports.Store.Lines(s.t.Context(), m.Tenant, m.ID)
		s.Must(err)
		for _, line := range lines {
			if line.Ruling == report.Accept {
				applied[line.RecordID] = append(applied[line.RecordID], m.Reference)
			}
		}
	}
	for _, r := range s.records {
		var theirs []string
		held := s.held(r)
		for _, step := range held.History {
			if step.Action != "U" {
				theirs = append(theirs, step.Transmission)
			}
		}
		if r = s.fresh(r); strings.Join(theirs, " ") != strings.Join(applied[r.ID], " ") || r.KnownTo("") != (held.XML != "") {
			s.t.Errorf("%s is %s after %v, and the TDB did %v", r.Title, r.State, applied[r.ID], held.History)
		}
		if r.Kind == tdb.CaseKind {
			s.agree(r)
		}
	}
	if len(applied) < 10 {
		s.t.Errorf("only %d records were ever accepted", len(applied))
	}
}
