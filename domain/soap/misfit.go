package soap

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// Misfit has the findings of the records that cannot be sent under a contract,
// by Node.Record. Those under 0 are about the message as a whole.
type Misfit map[int64]rule.Findings

// Error has no values in it, and so may be logged.
func (m Misfit) Error() string { return fmt.Sprintf("%d records do not fit the schema", len(m)) }

// Unwrap gives the first finding to a caller that has no record to show it at.
func (m Misfit) Unwrap() error {
	for _, record := range slices.Sorted(maps.Keys(m)) {
		for _, f := range m[record] {
			return fault.New(fault.Invalid, f.Message)
		}
	}
	return nil
}

func (m Misfit) add(record int64, f rule.Finding) {
	if !slices.Contains(m[record], f) {
		m[record] = append(m[record], f)
	}
}

// Crowded is a Misfit of a message that has more records than the schema
// allows in one. A caller that can should send them Most at a time instead.
type Crowded struct {
	Misfit
	Most int
}

// Unwrap returns the Misfit.
func (c Crowded) Unwrap() error { return c.Misfit }

func crowding(m *message, misfit Misfit) error {
	for _, g := range m.gaps {
		if !g.crowded() {
			continue
		}
		most := 0
		for _, sibling := range g.host.children {
			if sibling.name == g.item.name {
				most++
			}
		}
		return Crowded{misfit, max(most, 1)}
	}
	return misfit
}

// crowded reports whether a whole record is one too many.
func (g gap) crowded() bool { return g.kind == Surplus && g.item.record != g.host.record }

type schemaRules struct{ place, required, violation, unusable rule.Rule }

func (s Spec) rules() schemaRules {
	named := func(name, summary string) rule.Rule {
		return rule.Rule{ID: cmp.Or(s.Kind, strings.ToUpper(s.Service)) + "-schema-" + name, Severity: rule.Error, Summary: summary}
	}
	return schemaRules{
		named("place", "Every value has a place in the schema package."),
		named("required", "Every element that the official schema package requires is filled."),
		named("violation", "xmllint finds the message valid under the official schema package."),
		named("package", "The schema package declares the message, and all that its declaration uses."),
	}
}

// Rules returns all that Bind can find, for the rule catalogue.
func (s Spec) Rules() []rule.Rule {
	r := s.rules()
	return []rule.Rule{r.place, r.required, r.violation, r.unusable}
}

// Unvalidated is the warning of an offline check that has a package, but no xmllint.
func Unvalidated() rule.Rule {
	return rule.Rule{ID: "SCHEMA-no-xmllint", Severity: rule.Warning, Summary: "xmllint is installed, so that messages can be validated."}
}

func noCounterpart(op Operation) i18n.Text {
	return i18n.T("Das Schemapaket hat kein Gegenstück zu %s.", "The schema package has no counterpart of %s.").With(cmp.Or(op.Name, op.Request))
}

func (c *Contract) unusable(reasons ...i18n.Text) Misfit {
	misfit := Misfit{}
	for _, reason := range reasons {
		misfit.add(0, c.spec.rules().unusable.At("", i18n.T("%s Ihre Administration kann das unter „Schemapakete“ beheben.",
			"%s Your administrator can mend that under “Schema packages”.").With(reason)))
	}
	return misfit
}

func (c *Contract) misfit(m *message, op Operation) Misfit {
	misfit, rules, fields := Misfit{}, c.spec.rules(), sampleFields(op)
	for _, g := range m.gaps {
		switch it := g.item; {
		case g.crowded():
			misfit.add(it.record, rules.place.At("", i18n.T(
				"Das Schema erlaubt nicht so viele Einträge in einer Nachricht. Bitte teilen Sie sie auf.",
				"The schema does not allow this many records in one message. Please split them up.")))
		case g.kind == Unfilled:
			for it.up.filled {
				it = it.up
			}
			misfit.add(it.record, rules.required.At(inRowOf(c.ourField(it, fields), it.up.field()), i18n.T(
				"Das Schema verlangt %s. Ergänzen Sie die Angabe, oder bitten Sie Ihre Administration, unter „Schemapakete“ einen festen Wert einzutragen.",
				"The schema requires %s. Add the value, or ask your administrator to give a fixed one under “Schema packages”.").With(it.tail(2))))
		case g.kind == Surplus:
			misfit.add(it.record, rules.place.At(it.field(), i18n.T(
				"Das Schema erlaubt %s nicht so oft oder nicht zusammen mit den übrigen Angaben. Bitte entfernen Sie eine davon.",
				"The schema does not allow %s this often, or not together with the other values. Please remove one of them.").With(it.tail(2))))
		default:
			misfit.add(it.record, rules.place.At(it.field(), i18n.T(
				"Für diese Angabe (%s) hat das Schema keinen Platz. Entfernen Sie sie, oder bitten Sie Ihre Administration, sie unter „Schemapakete“ zuzuordnen.",
				"The schema has no place for this value (%s). Remove it, or ask your administrator to assign it under “Schema packages”.").With(it.tail(2))))
		}
	}
	for _, v := range m.violations {
		misfit.add(v.item.record, rules.violation.At(v.item.field(), i18n.T(
			"Das offizielle Schema lässt diese Angabe nicht zu: %s", "The official schema does not allow this value: %s").With(v.text)))
	}
	return misfit
}

// sampleFields returns the field at each path of an operation's samples.
func sampleFields(op Operation) map[string]string {
	fields := map[string]string{}
	var visit func(path string, n *Node)
	visit = func(path string, n *Node) {
		fields[path] = cmp.Or(fields[path], firstField(n))
		for _, child := range n.Children {
			visit(path+"/"+child.Name, child)
		}
	}
	if op.Samples != nil {
		for _, sample := range op.Samples() {
			visit(sample.Name, sample)
		}
	}
	return fields
}

// ourField returns the field that would have filled a required item, if there is one.
func (c *Contract) ourField(it *item, fields map[string]string) string {
	field := fields[it.path()]
	for _, own := range slices.Sorted(maps.Keys(c.names)) {
		if _, renamed := c.names.find(it.up.child(own), func(to string) bool { return to == it.name }); renamed {
			field = cmp.Or(field, fields[it.up.path()+"/"+own])
		}
	}
	return field
}

var listRow = regexp.MustCompile(`^(.*\.)\d+\.`)

// inRowOf moves a sample's field, such as carriers.1.mode, into the row of a neighbour.
func inRowOf(field, neighbour string) string {
	if own, other := listRow.FindStringSubmatch(field), listRow.FindStringSubmatch(neighbour); own != nil && other != nil && own[1] == other[1] {
		return other[0] + field[len(own[0]):]
	}
	return field
}
