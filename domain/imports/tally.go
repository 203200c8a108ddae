package imports

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// Cause is what findings are grouped by.
type Cause struct {
	Severity    rule.Severity
	Rule        string
	Kind, Field string
}

// String writes the cause for a URL, and as it stands within Row.Causes.
func (c Cause) String() string {
	return "[" + strings.Join([]string{string(c.Severity), c.Rule, c.Kind, c.Field}, " ") + "]"
}

// Causes returns those of the row's findings, run together.
func (r Row) Causes() string {
	causes := make([]string, len(r.Findings))
	for i, f := range r.Findings {
		causes[i] = r.causeOf(f).String()
	}
	slices.Sort(causes)
	return strings.Join(slices.Compact(causes), "")
}

func (r Row) causeOf(f rule.Finding) Cause { return Cause{f.Severity, f.Rule, r.Kind, f.Field} }

// Tally sums an import's rows up.
type Tally struct {
	Outcomes map[Outcome]int
	Steps    map[Step]int
	// Groups has errors first, and then the most frequent.
	Groups []Group
}

// Records returns the number of rows.
func (t Tally) Records() int {
	return t.Outcomes[New] + t.Outcomes[Changed] + t.Outcomes[Unchanged] + t.Outcomes[Faulty]
}

// Group is the rows that have findings of one cause, with the first of them as an example.
type Group struct {
	Cause
	Rows           int
	Position, Line int
	Message        i18n.Text
}

// Count is how many rows are alike, and the position of the first.
type Count struct {
	Outcome     Outcome
	Step        Step
	Causes      string
	Rows, First int
}

// mostGroups bounds a tally, whatever a file holds.
const mostGroups = 100

func tallyOf(counts []Count) Tally {
	t := Tally{Outcomes: map[Outcome]int{}, Steps: map[Step]int{}}
	groups := map[string]Group{}
	for _, c := range counts {
		t.Outcomes[c.Outcome] += c.Rows
		t.Steps[c.Step] += c.Rows
		for _, cause := range strings.FieldsFunc(c.Causes, func(r rune) bool { return r == '[' || r == ']' }) {
			g, parts := groups[cause], strings.SplitN(cause, " ", 4)
			g.Cause = Cause{rule.Severity(parts[0]), parts[1], parts[2], parts[3]}
			g.Rows, g.Position = g.Rows+c.Rows, min(cmp.Or(g.Position, c.First), c.First)
			groups[cause] = g
		}
	}
	for _, g := range groups {
		t.Groups = append(t.Groups, g)
	}
	slices.SortFunc(t.Groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(a.Severity, b.Severity), cmp.Compare(b.Rows, a.Rows), cmp.Compare(a.Position, b.Position), cmp.Compare(a.String(), b.String()))
	})
	t.Groups = t.Groups[:min(len(t.Groups), mostGroups)]
	return t
}
