package intake

import (
	"regexp"
	"strconv"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/search"
)

// infoMark ends the heading of a column that the portal adds for reading, and leaves out again.
const infoMark = " (Info)"

var (
	inBrackets = regexp.MustCompile(`\s*\([^)]*\)$`)
	rowNumber  = regexp.MustCompile(`[1-9]\d{0,2}`)
)

// HeadingKey returns what is compared of a heading: not its case, spacing or spelling of umlauts.
func HeadingKey(heading string) string { return search.Fold(heading) }

// headings finds a schema's fields by what a column may be called.
type headings struct {
	patterns map[string]string
	maxRows  map[string]int
}

func headingsOf(schema *field.Schema) headings {
	h := headings{map[string]string{}, map[string]int{}}
	// Where two fields claim a heading, a label wins over a further name, and that over a path.
	for _, names := range []func(field.Field) []string{
		func(f field.Field) []string { return []string{f.Label.DE, f.Label.EN} },
		func(f field.Field) []string { return f.Columns },
		func(f field.Field) []string { return append(withUnits(f), f.Path) },
	} {
		for _, section := range schema.Sections {
			for _, f := range section.Fields {
				h.maxRows[f.Path] = section.MaxRows
				for _, name := range names(f) {
					if key := HeadingKey(name); h.patterns[key] == "" && key != "" {
						h.patterns[key] = f.Path
					}
				}
			}
		}
	}
	return h
}

// withUnits returns a quantity's label without its unit, and with it in other words. Another unit is not recognised.
func withUnits(f field.Field) []string {
	number, ok := f.Type.(field.Decimal)
	if !ok || number.Unit == "" {
		return nil
	}
	units := []string{"", number.Unit, "in " + number.Unit}
	if number.Unit == "€" {
		units = append(units, "EUR", "in EUR", "Euro", "in Euro")
	}
	var names []string
	for _, label := range []string{f.Label.DE, f.Label.EN} {
		for _, unit := range units {
			names = append(names, inBrackets.ReplaceAllString(label, "")+" "+unit)
		}
	}
	return names
}

// path returns the field that a heading names. A list's
// heading may have its row's number anywhere, or simply be repeated.
func (h headings) path(heading string, taken map[string]bool) string {
	pattern, row := h.patterns[HeadingKey(heading)], 0
	if number := rowNumber.FindString(heading); pattern == "" && number != "" {
		pattern = h.patterns[HeadingKey(strings.Replace(heading, number, " ", 1))]
		row, _ = strconv.Atoi(number)
	}
	if row == 0 && strings.Contains(pattern, "*") {
		for row = 1; taken[field.Row(pattern, row)]; {
			row++
		}
	}
	if path := field.Row(pattern, row); row <= h.maxRows[pattern] {
		return path
	}
	return ""
}

// columns matches a row of headings, and returns how many of them are fields.
// remembered has the paths that the tenant chose, by HeadingKey.
func (h headings) columns(titles []string, remembered map[string]string) (columns []Column, matched int) {
	taken := map[string]bool{}
	for _, title := range titles {
		// A choice is remembered under what the column keeps of its heading.
		heading := field.Excerpt(title)
		path, known := remembered[HeadingKey(heading)]
		_, _, pattern := field.SplitRow(path)
		if _, exists := h.maxRows[pattern]; !known || path != "" && !exists {
			path, known = h.path(title, taken), false
		}
		if strings.HasSuffix(title, infoMark) {
			path, known = "", true
		}
		if path != "" && !taken[path] {
			taken[path], matched = true, matched+1
		}
		columns = append(columns, Column{Heading: heading, Path: path, Unknown: path == "" && !known})
	}
	return columns, matched
}

// Choices returns the fields that a column can be: those of a list in its first rows, and in any that the layout has.
func Choices(schema *field.Schema, l Layout) []field.Field {
	const offered = 3
	rows := field.Values{}
	for _, c := range l.Columns {
		rows.Set(c.Path, "x")
	}
	for _, s := range schema.Sections {
		if s.List != "" {
			rows.Set(field.Row(s.Fields[0].Path, min(offered, s.MaxRows)), "x")
		}
	}
	var fields []field.Field
	for _, f := range schema.Fields(rows) {
		fields = append(fields, f)
	}
	return fields
}
