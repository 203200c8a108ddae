package tdb

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	"meldeportal/domain/search"
)

// The names of the area's field.Sources.
const (
	Programmes      = "tdb-programmes"
	Bodies          = "tdb-bodies"
	caseSource      = "tdb-cases"
	Recipients      = "tdb-recipients"
	Transmissions   = "tdb-transmissions"
	subjectSource   = "tdb-subjects"
	indicatorSource = "tdb-indicators"
)

// Sources returns the lists that the area's fields and filters choose from.
func Sources(store Store, reports *report.Service) field.Sources {
	l := lists{store, reports}
	return field.Sources{
		Programmes:      field.SourceFunc(l.programmes),
		Bodies:          field.SourceFunc(l.bodies),
		Recipients:      field.SourceFunc(l.recipients),
		Transmissions:   field.SourceFunc(l.transmissions),
		caseSource:      field.SourceFunc(l.cases),
		subjectSource:   field.SourceFunc(l.subjects),
		indicatorSource: field.SourceFunc(l.indicators),
	}
}

type lists struct {
	store   Store
	reports *report.Service
}

// matching returns the choice that the text names, or else those that have all its words.
func matching(text string, all []field.Choice) []field.Choice {
	for _, c := range all {
		if text == c.Code || text == c.Label {
			c.Exact = true
			return []field.Choice{c}
		}
	}
	words := search.Words(text)
	return slices.DeleteFunc(all, func(c field.Choice) bool { return !search.Contains(search.Fold(c.Label+c.Detail), words) })
}

func (l lists) programmes(ctx context.Context, q field.Query) ([]field.Choice, error) {
	// An import names its programme by id, in every row.
	if p, err := l.store.Programme(ctx, q.Tenant, q.Text); err == nil {
		return []field.Choice{{Code: p.Number, Label: p.Label(), Exact: true}}, nil
	}
	programmes, err := l.store.Programmes(ctx, q.Tenant)
	var all []field.Choice
	for _, p := range programmes {
		if q.Text != "" && q.Text == p.Values.Get("testNumber") {
			return []field.Choice{{Code: p.Number, Label: p.Label(), Exact: true}}, nil
		}
		all = append(all, field.Choice{Code: p.Number, Label: p.Label()})
	}
	return matching(q.Text, all), err
}

// subjects offers the subjects that are typed so far, and those together with each further one.
func (l lists) subjects(ctx context.Context, q field.Query) ([]field.Choice, error) {
	p, err := l.store.Programme(ctx, q.Tenant, q.Record.Get("programme"))
	if err != nil {
		return nil, unlessMissing(err)
	}
	all := p.Subjects()
	chosen, rest := pickSubjects(all, q.Text)
	var found []field.Choice
	if len(chosen) > 0 && rest == "" {
		found = append(found, subjectChoice(chosen, true))
	}
	for _, s := range all {
		if len(found) < q.Limit && !slices.Contains(chosen, s) && search.Contains(search.Fold(s.label()), search.Words(rest)) {
			found = append(found, subjectChoice(append(slices.Clone(chosen), s), false))
		}
	}
	return found, nil
}

// pickSubjects reads subjects by their labels or codes, and returns the text that names none.
func pickSubjects(all []Subject, text string) (chosen []Subject, rest string) {
	for part := range strings.SplitSeq(text, ";") {
		names := Split(part)
		if part = strings.TrimSpace(part); slices.ContainsFunc(all, func(s Subject) bool { return s.label() == part }) {
			names = names[:1]
		}
		for _, name := range names {
			switch i := slices.IndexFunc(all, func(s Subject) bool { return s.Code == name }); {
			case i < 0:
				rest += " " + name
			case !slices.Contains(chosen, all[i]):
				chosen = append(chosen, all[i])
			}
		}
	}
	return chosen, rest
}

func subjectChoice(subjects []Subject, exact bool) field.Choice {
	var codes, labels []string
	for _, s := range subjects {
		codes, labels = append(codes, s.Code), append(labels, s.label())
	}
	return field.Choice{Code: strings.Join(codes, ", "), Label: strings.Join(labels, "; "), Exact: exact}
}

// bodies offers a form those that the user may write for, and a filter those that they may read.
func (l lists) bodies(ctx context.Context, q field.Query) ([]field.Choice, error) {
	bodies, err := l.store.Bodies(ctx, q.Tenant)
	by, known := account.From(ctx)
	var all []field.Choice
	for _, b := range bodies {
		if !known || by.MayWrite(b.OKZ) || q.Path != "body.okz" && by.Read.Cover(b.OKZ) {
			all = append(all, field.Choice{Code: b.OKZ, Label: b.Label()})
		}
	}
	found := matching(q.Text, all)
	if q.Text != "" { // an OKZ is never guessed from a part of it
		found = slices.DeleteFunc(found, func(c field.Choice) bool { return !c.Exact })
	}
	return found, err
}

func (l lists) indicators(ctx context.Context, q field.Query) ([]field.Choice, error) {
	indicators, err := l.store.Indicators(ctx, q.Tenant)
	var all []field.Choice
	for _, i := range indicators {
		all = append(all, field.Choice{Code: i.Code, Label: i.Code + " " + i.Name + " (" + i.Unit + ")", Detail: i.Type})
	}
	return matching(q.Text, all), err
}

// recentCases searches the cases that the user may read.
func (l lists) recentCases(ctx context.Context, q report.Query) ([]report.Record, error) {
	by, known := account.From(ctx)
	if !known {
		return nil, nil
	}
	q.Kind = CaseKind
	page, err := l.reports.List(ctx, by, q)
	return page.Records, err
}

func (l lists) cases(ctx context.Context, q field.Query) ([]field.Choice, error) {
	// A parser takes an id as it is: the rules then look for the case.
	if q.Resolving() {
		return nil, nil
	}
	cases, err := l.recentCases(ctx, report.Query{Text: q.Text, Limit: q.Limit})
	var found []field.Choice
	for _, c := range cases {
		if c.State != report.Cancelled && c.Key != "" {
			found = append(found, field.Choice{
				Code: c.Title, Label: c.Title, Detail: c.PartyName + " · " + c.CategoryName, Fill: map[string]string{"body.okz": c.Scope},
			})
		}
	}
	return found, err
}

// recipients tells namesakes apart by their register number or date of birth.
func (l lists) recipients(ctx context.Context, q field.Query) ([]field.Choice, error) {
	name, _, _ := strings.Cut(q.Text, " · ")
	cases, err := l.recentCases(ctx, report.Query{Text: name, Limit: RecentRecords})
	var all []field.Choice
	for _, c := range cases {
		if c.Party != "" && !slices.ContainsFunc(all, func(other field.Choice) bool { return other.Code == c.Party }) {
			mark := Recipient.id(c.Values()) + c.Values().Get("recipient.birthDate")
			all = append(all, field.Choice{Code: c.Party, Label: strings.TrimSuffix(c.PartyName+" · "+mark, " · ")})
		}
	}
	return matching(q.Text, all), err
}

func (l lists) transmissions(ctx context.Context, q field.Query) ([]field.Choice, error) {
	by, known := account.From(ctx)
	if !known {
		return nil, nil
	}
	messages, err := l.reports.Messages(ctx, by, report.MessageQuery{Service: Service, Reference: q.Text, Limit: q.Limit})
	var found []field.Choice
	for _, m := range messages {
		found = append(found, field.Choice{
			Code: strconv.FormatInt(m.ID, 10), Label: m.Reference, Detail: m.CreatedAt.Format("2006-01-02"), Exact: m.Reference == q.Text,
		})
	}
	return found, err
}
