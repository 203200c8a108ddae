package field

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// Field describes one field of a record.
type Field struct {
	// Path has a * for the row where the field belongs to a list.
	Path string
	// Label is unique in its schema, so it also serves as a column heading.
	Label i18n.Text
	// Short replaces Label where the section's title gives the context.
	Short i18n.Text
	Hint  i18n.Text
	Type  Type
	// Columns are further headings that name this field in a table.
	Columns  []string
	Required bool
	When     Condition
	// More tucks the field away in the form until it is asked for or filled.
	More bool
	Wide bool
	// Personal marks a person's name, birth date or address, which is erased
	// once the retention period has passed.
	Personal bool
	// IfMissing and IfInvalid replace the schema's general rules for this field.
	IfMissing, IfInvalid rule.Rule
}

// Caption returns the label to show within the field's section.
func (f Field) Caption() i18n.Text { return cmp.Or(f.Short, f.Label) }

// Secret reports whether the field's value is never shown again, as a password's.
func (f Field) Secret() bool {
	text, _ := f.Type.(Text)
	return text.Secret
}

// Condition makes a field or section apply only while another field has one
// of some values. In a list, Path may have a * for the same row. The zero
// Condition always holds.
type Condition struct {
	Path string
	Is   []string
}

// Holds reports whether the condition is met.
func (c Condition) Holds(v Values) bool { return c.Path == "" || slices.Contains(c.Is, v.Get(c.Path)) }

// Section is a group of fields, which may repeat as the rows of a list.
type Section struct {
	Title  i18n.Text
	Hint   i18n.Text
	Fields []Field
	When   Condition
	// Rare sections stay closed in the form until they are needed.
	Rare bool
	// List is the path before the * of the fields, if they repeat.
	List             string
	MinRows, MaxRows int
}

// Rows returns how many rows of the section v has or must have.
func (s Section) Rows(v Values) int {
	if s.List == "" {
		return 1
	}
	return max(s.MinRows, v.Rows(s.List))
}

// Row returns the fields of row n, with that row in their paths and labels.
func (s Section) Row(n int) []Field {
	if s.List == "" {
		return s.Fields
	}
	fields := make([]Field, len(s.Fields))
	for i, f := range s.Fields {
		fields[i] = f.inRow(n)
	}
	return fields
}

func (f Field) inRow(n int) Field {
	f.Path, f.When.Path = Row(f.Path, n), Row(f.When.Path, n)
	if n > 1 {
		f.Short = f.Caption()
		f.Label = i18n.T(numbered(f.Label.DE, n), numbered(f.Label.EN, n))
	}
	return f
}

// numbered puts a row's number after what repeats: "Carrier 2: Name".
func numbered(label string, n int) string {
	row, _, _ := strings.Cut(label, ": ")
	return row + " " + strconv.Itoa(n) + label[len(row):]
}

// Schema is all the fields of one kind of record, in the order of its form.
type Schema struct {
	Sections []Section
	places   map[string]place
}

type place struct{ section, field int }

// NewSchema returns the schema with the given sections.
func NewSchema(sections ...Section) *Schema {
	s := &Schema{Sections: sections, places: map[string]place{}}
	for i, section := range sections {
		for j, f := range section.Fields {
			s.places[f.Path] = place{i, j}
		}
	}
	return s
}

// Field returns the field at a path.
func (s *Schema) Field(path string) (Field, bool) {
	_, n, pattern := SplitRow(path)
	at, ok := s.places[pattern]
	if !ok {
		return Field{}, false
	}
	f := s.Sections[at.section].Fields[at.field]
	if n > 0 {
		f = f.inRow(n)
	}
	return f, true
}

// Label returns the label of a path, or the path if the schema lacks it.
func (s *Schema) Label(path string) i18n.Text {
	if f, ok := s.Field(path); ok {
		return f.Label
	}
	return i18n.Same(path)
}

// Fields yields every field with its section, a list's once for each row of v.
func (s *Schema) Fields(v Values) iter.Seq2[Section, Field] {
	return func(yield func(Section, Field) bool) {
		for _, section := range s.Sections {
			for n := range section.Rows(v) {
				for _, f := range section.Row(n + 1) {
					if !yield(section, f) {
						return
					}
				}
			}
		}
	}
}

// Check finds the fields that could not be read, and the required ones that are empty.
func (s *Schema) Check(v Values, invalid, missing rule.Rule) rule.Findings {
	var found rule.Findings
	for section, f := range s.Fields(v) {
		switch value := v[f.Path]; {
		case !value.Problem.IsZero():
			found.Add(cmp.Or(f.IfInvalid, invalid), f.Path, value.Problem)
		case value.Text == "" && f.Required && f.When.Holds(v) && section.When.Holds(v):
			found.Add(cmp.Or(f.IfMissing, missing), f.Path, f.missing())
		}
	}
	return found
}

// missing asks for the field's value in the way in which it is entered.
func (f Field) missing() i18n.Text {
	code, _ := f.Type.(Code)
	flag, isFlag := f.Type.(Flag)
	_, isEnum := f.Type.(Enum)
	switch {
	case isEnum || code.Few || flag.Optional:
		return i18n.T("Die Angabe fehlt. Bitte wählen Sie einen Eintrag.", "This is missing. Please pick an entry.")
	case isFlag:
		return i18n.T("Bitte setzen Sie das Häkchen.", "Please tick the box.")
	}
	return i18n.T("Die Angabe fehlt. Bitte tragen Sie sie ein.", "This is missing. Please fill it in.")
}

// InOrder returns findings in the order of the form: first those about the
// whole record, and last those at a field that the schema lacks.
func (s *Schema) InOrder(found rule.Findings) rule.Findings {
	position := func(path string) []int {
		_, row, pattern := SplitRow(path)
		if at, ok := s.places[pattern]; ok {
			return []int{at.section, row, at.field}
		}
		if path == "" {
			return nil
		}
		return []int{len(s.Sections)}
	}
	return slices.SortedStableFunc(slices.Values(found), func(a, b rule.Finding) int { return slices.Compare(position(a.Field), position(b.Field)) })
}

// Change is one field in which two revisions differ.
type Change struct {
	Field    Field
	Old, New Value
}

// Diff returns the fields that differ, in the order of the form.
func (s *Schema) Diff(before, after Values) []Change {
	both := before.Clone()
	for path, value := range after {
		both[path] = value
	}
	var changes []Change
	for _, f := range s.Fields(both) {
		if before[f.Path].Text != after[f.Path].Text {
			changes = append(changes, Change{f, before[f.Path], after[f.Path]})
		}
	}
	return changes
}

// Show writes a value for reading.
func (f Field) Show(v Value, l i18n.Lang) string {
	if v.Text == "" || !v.Problem.IsZero() {
		return v.Text
	}
	return f.Type.Show(v, l)
}

// Edit writes a value for a form's input, such that it is read back unchanged.
func (f Field) Edit(v Value, l i18n.Lang) string {
	if editor, ok := f.Type.(interface{ Edit(Value, i18n.Lang) string }); ok && v.Text != "" && v.Problem.IsZero() {
		return editor.Edit(v, l)
	}
	return f.Show(v, l)
}
