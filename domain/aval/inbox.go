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
	piles, err := s.unclear(ctx, by)
	if err != nil {
		return nil, err
	}
	for _, p := range []struct{ kind, task, de, en string }{
		{OrderKind, taskRefusal, "Aufträge mit abgewiesenem Schritt", "Orders with a refused step"},
		{MatchingKind, taskRefusal, "Vereinbarungen mit abgewiesenem Schritt", "Matchings with a refused step"},
		{OrderKind, taskRequest, "Stornoanfragen", "Cancellation requests"},
		{MatchingKind, taskConfirm, "Vorgeschlagene Vereinbarungen", "Proposed matchings"},
		{OrderKind, taskAnswer, "Neue Aufträge", "New orders"},
		{OrderKind, taskAnnounce, "Zu avisieren", "To be announced"},
		{OrderKind, taskReport, "Rückmeldung fällig", "Report due"},
	} {
		q := tagged(p.kind, p.task)
		if p.task == taskReport {
			q.To = s.Reports.Clock.Today()
		}
		page, err := s.Reports.List(ctx, by, q)
		pile := Pile{i18n.T(p.de, p.en), p.kind, p.task == taskRefusal, page.Records, len(page.Records)}
		if err == nil && page.Next.ID != 0 {
			pile.Count, err = s.Reports.Count(ctx, by, q)
		}
		if err != nil {
			return nil, err
		}
		piles = append(piles, pile)
	}
	return slices.DeleteFunc(piles, func(p Pile) bool { return p.Count == 0 }), nil
}

// unclear returns the records with a message that a person must decide on.
// It goes by the messages, since a record's own state follows only its latest.
func (s *Service) unclear(ctx context.Context, by account.Actor) ([]Pile, error) {
	piles := []Pile{
		{Title: i18n.T("Aufträge mit unklarer Zustellung", "Orders whose delivery is unclear"), Kind: OrderKind, Trouble: true},
		{Title: i18n.T("Vereinbarungen mit unklarer Zustellung", "Matchings whose delivery is unclear"), Kind: MatchingKind, Trouble: true},
	}
	messages, err := s.Reports.Messages(ctx, by, report.MessageQuery{Service: ServiceName, States: []report.MessageState{report.Undecided}})
	for _, m := range slices.Backward(messages) {
		page, err := s.Reports.List(ctx, by, report.Query{Message: m.ID})
		if err != nil {
			return nil, err
		}
		for _, r := range page.Records {
			pile := &piles[slices.IndexFunc(piles, func(p Pile) bool { return p.Kind == r.Kind })]
			pile.Records, pile.Count = append(pile.Records, r), pile.Count+1
		}
	}
	return piles, err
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
