package aval

import (
	"cmp"
	"context"
	"strconv"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// The steps that only the portal knows. They send nothing.
const (
	takenBack = "taken-back"
	noted     = "noted"
)

// Refusal returns why the partner refused one of our steps, until someone has dealt with it.
func Refusal(v field.Values) i18n.Text { return i18n.T(v.Get("refusal.de"), v.Get("refusal.en")) }

// takeBack removes a step that the partner refused, and keeps every other.
//
// This is also what settles crossing steps. Each side judges the other's by
// its own state, and takes back what the other refuses, so both are left with
// the steps that both have taken.
func (s *Service) takeBack(ctx context.Context, t account.Tenant, item report.Item, why i18n.Text) error {
	revisions, err := s.Reports.Store.Revisions(ctx, t.ID, item.Record.ID)
	if err != nil {
		return err
	}
	refused := refusedIn(revisions)
	refused[item.Revision.Number] = why
	v := field.Values{}
	for _, r := range revisions {
		if _, out := refused[r.Number]; (!out || r.Number == 1) && isSpoken(r) {
			merge(v, carried(r))
		}
	}
	if _, out := refused[1]; out {
		v.Set("state", string(Void))
	}
	told := i18n.T("Der Schritt „%s“ gilt nicht. %s", "The step “%s” does not stand. %s").With(labelOf(item.Revision), why)
	v.Set("refusal.de", told.DE)
	v.Set("refusal.en", told.EN)
	note := field.Of(map[string]string{"revision": strconv.Itoa(item.Revision.Number), "de": why.DE, "en": why.EN})
	_, err = s.Reports.Apply(ctx, account.System(t), report.Step{Kind: item.Record.Kind, ID: item.Record.ID, Values: stepped(v, takenBack, "", note)})
	return err
}

func isSpoken(r report.Revision) bool { return r.Values.Get("mover") != "" }

// refusedIn returns the numbers of the revisions that were taken back, with the reasons.
func refusedIn(revisions []report.Revision) map[int]i18n.Text {
	refused := map[int]i18n.Text{}
	for _, r := range revisions {
		if note := carried(r); r.Values.Get("move") == takenBack {
			number, _ := strconv.Atoi(note.Get("revision"))
			refused[number] = i18n.T(note.Get("de"), note.Get("en"))
		}
	}
	return refused
}

// Note records that a person has seen a refusal, which takes it out of the inbox.
func (s *Service) Note(ctx context.Context, by account.Actor, id int64) error {
	return s.Reports.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		r, err := s.Reports.Get(ctx, by, id)
		if err != nil || Refusal(r.Values()).IsZero() {
			return err
		}
		v := r.Values().Clone()
		drop(v, "refusal")
		_, err = s.Reports.Apply(ctx, by, report.Step{Kind: r.Kind, ID: r.ID, Values: stepped(v, noted, "", nil), Settles: true})
		return err
	})
}

// channel is the report.Channel and report.Follower of the area.
type channel struct {
	*Caller
	service *Service
}

// Channel returns what delivers the area's messages.
func (s *Service) Channel() report.Channel { return channel{s.Partners.Caller, s} }

func (c channel) Judged(ctx context.Context, t account.Tenant, _ report.Message, item report.Item, v report.Verdict) error {
	if v.Ruling != report.Reject {
		return nil
	}
	var why i18n.Text
	if len(v.Findings) > 0 {
		why = v.Findings[0].Message
	}
	return c.service.takeBack(ctx, t, item, cmp.Or(why, i18n.T("Die Nachricht wurde als nicht angekommen vermerkt.", "The message was noted as not having arrived.")))
}
