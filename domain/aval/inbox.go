package aval

import (
	"context"
	"slices"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// The tasks that a record can hold for us, as the values of its tag.
const (
	taskTag = "aval-task"

	taskRefusal  = "refusal"
	taskConfirm  = "confirm"
	taskRequest  = "cancellation"
	taskAnswer   = "answer"
	taskAnnounce = "announce"
	taskReport   = "report"
	// taskWork is on every order that we have yet to finish as its supplier.
	taskWork = "work"
)

func tasksOf(v field.Values) (tags []report.Tag) {
	state, ours := StateOf(v), Role(v) == Supplier
	answer, announce := ours && (state == Ordered || state == Acknowledged), ours && state == Accepted
	due := ours && (state == Announced || state == Performed)
	for task, holds := range map[string]bool{
		taskRefusal: !Refusal(v).IsZero(), taskConfirm: state == Proposed && us(v).invited, taskRequest: ours && v.Has("reason"),
		taskAnswer: answer, taskAnnounce: announce, taskReport: due, taskWork: answer || announce || due,
	} {
		if holds {
			tags = append(tags, report.Tag{Name: taskTag, Value: task})
		}
	}
	return tags
}

func tagged(kind, task string) report.Query {
	return report.Query{Kind: kind, Tags: []report.Tag{{Name: taskTag, Value: task}}, Sort: report.Oldest}
}

// Pile is the records of one kind that await the same thing of us.
type Pile struct {
	Title i18n.Text
	Kind  string
	// Trouble is set where something has gone wrong.
	Trouble bool
	// Records are the oldest; Count stops at a thousand.
	Records []report.Record
	Count   int
}

// Inbox returns what awaits a tenant, the most urgent first, without empty piles.
func (s *Service) Inbox(ctx context.Context, by account.Actor) ([]Pile, error) {
	unclear := func(kind string) report.Query {
		return report.Query{Kind: kind, States: []report.State{report.Unknown}, Sort: report.Oldest}
	}
	due := tagged(OrderKind, taskReport)
	due.To = s.Reports.Clock.Today()
	var piles []Pile
	for _, p := range []struct {
		de, en string
		query  report.Query
	}{
		{"Aufträge mit abgewiesenem Schritt", "Orders with a refused step", tagged(OrderKind, taskRefusal)},
		{"Vereinbarungen mit abgewiesenem Schritt", "Matchings with a refused step", tagged(MatchingKind, taskRefusal)},
		{"Aufträge mit unklarer Zustellung", "Orders whose delivery is unclear", unclear(OrderKind)},
		{"Vereinbarungen mit unklarer Zustellung", "Matchings whose delivery is unclear", unclear(MatchingKind)},
		{"Stornoanfragen", "Cancellation requests", tagged(OrderKind, taskRequest)},
		{"Vorgeschlagene Vereinbarungen", "Proposed matchings", tagged(MatchingKind, taskConfirm)},
		{"Neue Aufträge", "New orders", tagged(OrderKind, taskAnswer)},
		{"Zu avisieren", "To be announced", tagged(OrderKind, taskAnnounce)},
		{"Rückmeldung fällig", "Report due", due},
	} {
		page, err := s.Reports.List(ctx, by, p.query)
		trouble := p.query.States != nil || p.query.Tags[0].Value == taskRefusal
		pile := Pile{i18n.T(p.de, p.en), p.query.Kind, trouble, page.Records, len(page.Records)}
		if err == nil && page.Next.ID != 0 {
			pile.Count, err = s.Reports.Count(ctx, by, p.query)
		}
		if err != nil {
			return nil, err
		}
		if pile.Count > 0 {
			piles = append(piles, pile)
		}
	}
	return piles, nil
}

// MostOfADay is how many orders each part of the day list holds.
const MostOfADay = 300

// Day returns the orders that we supply on a day, after those of earlier days that are still open.
func (s *Service) Day(ctx context.Context, by account.Actor, day civil.Date) ([]report.Record, error) {
	earlier := tagged(OrderKind, taskWork)
	earlier.To, earlier.Sort, earlier.Limit = min(day, s.Reports.Clock.Today()).AddDays(-1), report.DateUp, MostOfADay
	overdue, err := s.Reports.List(ctx, by, earlier)
	if err != nil {
		return nil, err
	}
	own, err := s.Reports.List(ctx, by, report.Query{Kind: OrderKind, Category: string(Supplier), From: day, To: day, Sort: report.DateUp, Limit: MostOfADay})
	return slices.Concat(overdue.Records, own.Records), err
}
