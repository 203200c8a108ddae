package ebsm

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/cache"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/civil"
	"meldeportal/domain/codelist"
	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// habitWindow is how many of a tenant's latest notes say what it uses most.
const habitWindow = 300

// Lookup is where a note's codes come from: code lists and master data.
type Lookup struct {
	Lists     *codelist.Library
	Directory *directory.Service
	Records   report.Reader
	Clock     civil.Clock
	// Missed, if set, is told when incoming data has a code that the lists lack.
	Missed func(ctx context.Context, tenant int64) error

	habits cache.Stamped[int64, map[string]int]
}

// Sources returns what the pickers choose from.
func (l *Lookup) Sources() field.Sources {
	sources := field.Sources{Partners: bookSource{l, directory.Partners}, Sites: bookSource{l, directory.Sites}}
	for _, d := range codelist.Catalogue() {
		if d.GTIN {
			sources[d.Name] = listSource{l, d}
		}
	}
	return sources
}

// dayOf returns the day by which a note's codes must be valid.
func dayOf(v field.Values, today civil.Date) civil.Date {
	return cmp.Or(v.Date("received"), v.Date("start"), today)
}

// uses counts the codes in a tenant's latest notes.
func (l *Lookup) uses(ctx context.Context, q field.Query) (map[string]int, error) {
	if q.Tenant == 0 || q.Resolving() {
		return nil, nil
	}
	latest := func(n int) ([]report.Record, error) {
		return l.Records.Records(ctx, q.Tenant, report.Query{Kind: KindName, Limit: n})
	}
	return l.habits.Get(q.Tenant,
		func() (string, error) {
			notes, err := latest(1)
			if len(notes) == 0 {
				return "", err
			}
			return strconv.FormatInt(notes[0].ID, 10), err
		},
		func() (map[string]int, error) {
			notes, err := latest(habitWindow)
			uses := map[string]int{}
			for _, note := range notes {
				for _, value := range note.Values() {
					if checkdigit.Shaped(value.Text) {
						uses[value.Text]++
					}
				}
			}
			return uses, err
		})
}

type listSource struct {
	*Lookup
	list codelist.Definition
}

// Search offers what is valid on the note's day: the most used first, then
// the hazardous, which notes are for, and otherwise in the list's own order.
func (s listSource) Search(ctx context.Context, q field.Query) ([]field.Choice, error) {
	list, err := s.Lists.List(ctx, q.Tenant, s.list.Name)
	if err != nil {
		return nil, err
	}
	day := dayOf(q.Record, "")
	if day == "" {
		day = s.Clock.Today()
	}
	found := list.Exact(q.Text, day)
	exact := len(found)
	if !q.Resolving() || exact == 0 && !checkdigit.Shaped(q.Text) {
		found = append(found, list.Partial(q.Text, day)...)
	}
	if !s.list.Keyless { // a drop-down keeps its order
		uses, err := s.uses(ctx, q)
		if err != nil {
			return nil, err
		}
		rank := func(e codelist.Entry) int {
			if e.Hazardous {
				return 2*uses[e.Code] + 1
			}
			return 2 * uses[e.Code]
		}
		slices.SortStableFunc(found[exact:], func(a, b codelist.Entry) int { return rank(b) - rank(a) })
	}
	choices := make([]field.Choice, min(len(found), q.Limit))
	for i := range choices {
		choices[i] = field.Choice{Code: found[i].Code, Label: found[i].Label(), Exact: i < exact}
		if !q.Resolving() {
			choices[i].Detail = describe(list, found[i], day).In(i18n.From(ctx))
		}
	}
	return choices, nil
}

func describe(list *codelist.List, e codelist.Entry, day civil.Date) i18n.Text {
	switch {
	case !e.ValidOn(day):
		return i18n.T("am %s nicht gültig", "not valid on %s").With(day)
	case list.MarksHazard && e.Hazardous:
		return i18n.T("gefährlich", "hazardous")
	case list.MarksHazard:
		return i18n.T("nicht gefährlich", "not hazardous")
	}
	return i18n.Same(field.Excerpt(e.Note))
}

type bookSource struct {
	*Lookup
	kind directory.Kind
}

// Search offers the entries that suit the field first, and among those the most used.
func (s bookSource) Search(ctx context.Context, q field.Query) ([]field.Choice, error) {
	book, err := s.Directory.Book(ctx, q.Tenant, s.kind)
	if err != nil {
		return nil, err
	}
	found := slices.Clone(book.Exact(q.Text))
	exact := len(found)
	if !q.Resolving() || exact == 0 && !checkdigit.Shaped(q.Text) {
		found = append(found, slices.DeleteFunc(book.Partial(q.Text), func(i int) bool { return !offered(book.Entries[i], q.Path) })...)
	}
	uses, err := s.uses(ctx, q)
	if err != nil {
		return nil, err
	}
	rank := func(i int) int {
		v := book.Entries[i].Values
		if strings.HasPrefix(q.Path, "carriers.") && v.Bool("carrier") || strings.HasPrefix(q.Path, "unloading.") && v.Bool("own") {
			return uses[v.Get("gln")] + habitWindow*maxRows
		}
		return uses[v.Get("gln")]
	}
	slices.SortStableFunc(found[exact:], func(a, b int) int { return rank(b) - rank(a) })
	choices := make([]field.Choice, min(len(found), q.Limit))
	for i := range choices {
		e := book.Entries[found[i]]
		choices[i] = field.Choice{Code: e.Values.Get("gln"), Label: e.Label(), Detail: directory.Address(e.Values, ""), Exact: i < exact, Fill: filling(e, q.Path)}
	}
	return choices, nil
}

func offered(e directory.Entry, path string) bool {
	return !e.Values.Bool("retired") && (e.Kind == directory.Partners || (e.Values.Get("type") == "site") == strings.HasSuffix(path, ".site"))
}

// filling returns what an entry says about the fields beside the one at a path.
// An empty text clears what an entry that was picked before had put there.
func filling(e directory.Entry, path string) map[string]string {
	v, fill := e.Values, map[string]string{}
	if e.Kind == directory.Partners {
		for _, part := range []string{"name", "street", "postcode", "city", "country", "unregistered"} {
			fill["."+part] = v.Get(part)
		}
	}
	if !v.Has("postcode") {
		return fill
	}
	var place string
	switch role, _, _ := strings.Cut(path, "."); role {
	case "sender", "loading":
		place = "loading"
	case "unloading":
		place = "unloading"
	case stopsList:
		place = ".place"
	default:
		return fill
	}
	fill[place+".postcode"], fill[place+".country"] = v.Get("postcode"), cmp.Or(v.Get("country"), "AT")
	return fill
}
