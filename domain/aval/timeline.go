package aval

import (
	"context"
	"slices"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Event is one entry of a record's timeline.
type Event struct {
	At    time.Time
	By    string
	Label i18n.Text
	// Carried is what the step said.
	Carried field.Values
	// Message has the ID 0 for what never left the portal.
	Message report.Message
	// Refused says why the step does not stand, if it does not.
	Refused i18n.Text
}

func labelOf(r report.Revision) i18n.Text {
	label, ok := map[string]i18n.Text{
		Attach:              i18n.T("Dokument", "Document"),
		Inform:              i18n.T("Zusatzinformation", "Extended information"),
		RequestCancellation: i18n.T("Storno angefragt", "Cancellation requested"),
		noted:               i18n.T("Ablehnung zur Kenntnis genommen", "Refusal noted"),
	}[r.Values.Get("move")]
	if !ok {
		return States(SubjectOf(r.Values).Kind()).Label(r.Values.Get("state"))
	}
	return label
}

// Timeline returns the steps of both sides and the messages that we refused, newest first.
func (s *Service) Timeline(ctx context.Context, by account.Actor, r report.Record) ([]Event, error) {
	revisions, err := s.Reports.Revisions(ctx, r)
	if err != nil {
		return nil, err
	}
	messages, err := s.Reports.Messages(ctx, by, report.MessageQuery{Record: r.ID, Limit: len(revisions) + report.PageSize})
	if err != nil {
		return nil, err
	}
	var events []Event
	carriers := map[int]report.Message{}
	for _, m := range messages {
		if revision := envelopeOf(m).Revision; revision > 0 {
			carriers[revision] = m
		} else {
			events = append(events, Event{At: m.CreatedAt, By: m.Sender, Label: i18n.T("Nachricht abgewiesen", "Message refused"), Message: m, Refused: m.Problem})
		}
	}
	refused := refusedIn(revisions)
	for _, revision := range slices.Backward(revisions) {
		if revision.Values.Get("move") != takenBack {
			events = append(events, Event{revision.At, revision.Author, labelOf(revision), carried(revision), carriers[revision.Number], refused[revision.Number]})
		}
	}
	slices.SortStableFunc(events, func(a, b Event) int { return b.At.Compare(a.At) })
	return events, nil
}

// SoonestEnd returns the present, kept within a contract's term.
func (s *Service) SoonestEnd(contract field.Values) time.Time {
	end := s.Reports.Clock().Truncate(time.Minute)
	if start := TimeAt(contract, "period.start"); end.Before(start) {
		end = start
	}
	if agreed := TimeAt(contract, "period.end"); contract.Has("period.end") && end.After(agreed) {
		end = agreed
	}
	return end
}
