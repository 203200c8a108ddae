package ui

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// Form is a schema with what was entered and what is wrong with it.
type Form struct {
	// Name is the name under which the site knows the schema; pickers need it.
	Name     string
	Schema   *field.Schema
	Values   field.Values
	Findings rule.Findings
	// Hints replace the schema's, by path, and Tools stand after a field's input.
	Hints map[string]i18n.Text
	Tools map[string]templ.Component
	// Adding is the list that gets an empty row.
	Adding string

	// filter is set above a list, where an empty field means all.
	filter bool
}

// Fail shows an error that the user can mend in the form, and reports whether it was one.
func (f *Form) Fail(err error) bool {
	e := fault.From(err)
	if e.Kind == fault.Internal || e.Kind == fault.NotFound {
		return false
	}
	f.Findings = append(f.Findings, rule.Finding{Severity: rule.Error, Field: e.Field, Message: e.Message})
	return true
}

// Valid checks that every field is readable and the required ones are filled.
func (f *Form) Valid() bool {
	broken := rule.Rule{Severity: rule.Error}
	f.Findings = append(f.Findings, f.Schema.Check(f.Values, broken, broken)...)
	return !f.Findings.HasErrors()
}

// Hint replaces a field's hint.
func (f *Form) Hint(path string, hint i18n.Text) {
	if f.Hints == nil {
		f.Hints = map[string]i18n.Text{}
	}
	f.Hints[path] = hint
}

// Tool puts a component, such as a button, after a field's input.
func (f *Form) Tool(path string, tool templ.Component) {
	if f.Tools == nil {
		f.Tools = map[string]templ.Component{}
	}
	f.Tools[path] = tool
}

// InputID returns the id of a field's input, which the error summary links to.
func InputID(path string) string { return "f-" + strings.ReplaceAll(path, ".", "-") }

func (f Form) hint(x field.Field) i18n.Text {
	if hint, ok := f.Hints[x.Path]; ok {
		return hint
	}
	return x.Hint
}

func (f Form) rows(s field.Section) int {
	rows := s.Rows(f.Values)
	if s.List != "" && (f.Adding == s.List || rows == 0) {
		rows++
	}
	return rows
}

func (f Form) flagged(fields []field.Field) bool {
	return slices.ContainsFunc(fields, func(x field.Field) bool { return len(f.Findings.At(x.Path)) > 0 })
}

// used reports whether a rare section has anything to show.
func (f Form) used(s field.Section) bool {
	for n := range f.rows(s) {
		if fields := s.Row(n + 1); f.flagged(fields) || slices.ContainsFunc(fields, func(x field.Field) bool { return f.Values.Has(x.Path) }) {
			return true
		}
	}
	return s.List != "" && f.Adding == s.List
}

func split(fields []field.Field) (usual, more []field.Field) {
	for _, x := range fields {
		if x.More {
			more = append(more, x)
		} else {
			usual = append(usual, x)
		}
	}
	return usual, more
}

// digest names the fields that are tucked away and sums them up, so that nothing is sent unseen.
func (f Form) digest(ctx context.Context, fields []field.Field) string {
	title := T(ctx, "Weitere Angaben", "More details")
	if f.filter {
		title = T(ctx, "Weitere Filter", "More filters")
	}
	var texts []string
	var caption i18n.Text
	for _, x := range fields {
		if text := x.Show(f.Values[x.Path], i18n.From(ctx)); text != "" {
			texts, caption = append(texts, field.Excerpt(text)), x.Caption()
		}
	}
	switch len(texts) {
	case 0:
		return title
	case 1: // a value alone does not say what it is, as the parts of an address do
		return title + ": " + Say(ctx, caption) + " " + texts[0]
	}
	return title + ": " + strings.Join(texts, ", ")
}

func condition(c field.Condition) templ.Attributes {
	if c.Path == "" {
		return nil
	}
	return templ.Attributes{"data-when": c.Path, "data-is": strings.Join(c.Is, "|")}
}

// attributes are what every kind of input has.
func (f Form) attributes(x field.Field) templ.Attributes {
	id := InputID(x.Path)
	attrs := templ.Attributes{"id": id, "name": x.Path}
	var notes []string
	if found := f.Findings.At(x.Path); len(found) > 0 {
		notes = append(notes, id+"-findings")
		if found.HasErrors() {
			attrs["aria-invalid"] = "true"
		}
	}
	if !f.hint(x).IsZero() {
		notes = append(notes, id+"-hint")
	}
	if len(notes) > 0 {
		attrs["aria-describedby"] = strings.Join(notes, " ")
	}
	if x.Required {
		attrs["aria-required"] = "true"
	}
	return attrs
}

// options returns the entries of a field that is a drop-down list, and nil for other fields.
func (f Form) options(ctx context.Context, x field.Field) (options field.Enum, err error) {
	switch t := x.Type.(type) {
	case field.Enum:
		options = slices.Clone(t)
	case field.Flag:
		if !t.Optional {
			return nil, nil
		}
		options = t.Options()
	case field.Code:
		if !t.Few {
			return nil, nil
		}
		frame := From(ctx)
		choices, err := frame.Sources.Search(ctx, t.Source, field.Query{Tenant: frame.Actor.Tenant.ID, Path: x.Path, Record: f.Values, Limit: 200})
		if err != nil {
			return nil, err
		}
		for _, c := range choices {
			options = append(options, field.Option{Value: c.Code, Label: i18n.Same(c.Label)})
		}
	default:
		return nil, nil
	}
	value := f.Values[x.Path]
	if value.Text != "" && !slices.ContainsFunc(options, func(o field.Option) bool { return o.Value == value.Text }) {
		options = append(options, field.Option{Value: value.Text, Label: i18n.Same(x.Show(value, i18n.From(ctx)))})
	}
	if (!x.Required || value.Text == "") && !slices.ContainsFunc(options, func(o field.Option) bool { return o.Value == "" }) {
		options = append(field.Enum{{Label: f.none(options)}}, options...)
	}
	return options, nil
}

// none labels the empty entry that stands before a drop-down list's options.
func (f Form) none(options field.Enum) i18n.Text {
	switch {
	case f.filter:
		return i18n.T("Alle", "All")
	case len(options) == 0:
		return i18n.T("Noch nichts zur Auswahl", "Nothing to choose from yet")
	}
	return i18n.Same("–")
}

func isTickBox(x field.Field) bool { return x.Type == field.Flag{} }

func textOf(x field.Field) field.Text {
	text, _ := x.Type.(field.Text)
	return text
}

func isCode(x field.Field) bool {
	_, ok := x.Type.(field.Code)
	return ok
}

func keyboard(ctx context.Context, x field.Field) templ.Attributes {
	switch x.Type.(type) {
	case field.Date:
		return templ.Attributes{"placeholder": T(ctx, "TT.MM.JJJJ", "YYYY-MM-DD")}
	case field.Digits:
		return templ.Attributes{"inputmode": "numeric"}
	}
	return nil
}

func jsonOf(v map[string]string) string {
	text, _ := json.Marshal(v) // strings always marshal
	return string(text)
}

// filling returns what picking a choice puts into the form's other inputs.
func filling(ctx context.Context, schema *field.Schema, at string, c field.Choice) string {
	fill := map[string]string{}
	for path, text := range c.Fill {
		if x, ok := schema.Field(field.Sibling(at, path)); ok {
			fill[x.Path] = x.Edit(field.Value{Text: text}, i18n.From(ctx))
		}
	}
	return jsonOf(fill)
}
