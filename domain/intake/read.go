package intake

import (
	"cmp"
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"meldeportal/domain/amount"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/sheet"
)

// Read streams the records of a file that has been surveyed, with the lists
// of a tenant, and returns the findings about the file as a whole.
func (r *Reader) Read(ctx context.Context, f sheet.File, l Layout, tenant int64, each func(Item) error) (rule.Findings, error) {
	if l.XML {
		return r.readXML(ctx, f, tenant, each)
	}
	t, err := r.table(f, l)
	if err != nil {
		return nil, err
	}
	parser := field.Parser{Schema: t.schema, Sources: r.Sources, Tenant: tenant, ByPath: map[string]field.Notation{}}
	position := 0
	for row, err := range t.records() {
		if err != nil {
			return nil, err
		}
		position++
		item := Item{Position: position, Line: row.Number, Kind: l.Kind}
		if err := t.parse(ctx, parser, row, &item); err != nil {
			return nil, err
		}
		if err := each(item); err != nil {
			return nil, err
		}
	}
	return l.findings(), nil
}

func (r *Reader) readXML(ctx context.Context, f sheet.File, tenant int64, each func(Item) error) (rule.Findings, error) {
	reader, format, root, err := r.openXML(f)
	if err != nil {
		return nil, err
	}
	position := 0
	return format.Read(reader, root, func(e report.Entry) error {
		if position++; position > sheet.MaxRows {
			return sheet.TooManyRows()
		}
		kind, err := r.Kind(e.Kind)
		if err != nil {
			return err
		}
		item := Item{Position: position, Line: e.Line, Kind: e.Kind, Deletion: e.Deletion, Correction: e.Correction, Flaws: e.Findings}
		if e.Partial {
			item.Only = slices.Sorted(maps.Keys(e.Texts))
		}
		parser := field.Parser{Schema: kind.Describe().Schema, Sources: r.Sources, Tenant: tenant, Notation: field.Machine()}
		if err := item.parse(ctx, parser, e.Texts, format.Name); err != nil {
			return err
		}
		return each(item)
	})
}

// parse makes a list that is too long a flaw of this record, and not of the whole file.
func (item *Item) parse(ctx context.Context, parser field.Parser, texts map[string]string, area string) (err error) {
	if item.Values, err = parser.Parse(ctx, texts); fault.Is(err, fault.Invalid) {
		item.Flaws.Add(RulesOf(area).Overlong, fault.From(err).Field, fault.From(err).Message)
		item.Values, err = field.Values{}, nil
	}
	return err
}

var (
	// A number that names something, as programs write it that took it for a quantity.
	wholeFloat = regexp.MustCompile(`^(\d+)[.,]00?$`)
	dressedUp  = regexp.MustCompile(`^'?(\d+|\d{1,3}(?:[., ]\d{3}){2,})(?:[.,]00?)?$`)
	clock      = regexp.MustCompile(`[T, ]+\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?([AP]M|Uhr))?$`)
	codeList   = regexp.MustCompile(`^[\w-]+(\s*[,;|\n]\s*[\w-]+)+$`)
)

// withoutClock drops the time of day that an ERP adds to a date. One with a zone stays, as it may mean another day.
func withoutClock(text string) string {
	if !strings.Contains(text, ":") {
		return text
	}
	return clock.ReplaceAllString(text, "")
}

func (t *table) parse(ctx context.Context, parser field.Parser, row sheet.Row, item *Item) error {
	texts, lost := make(map[string]string, len(row.Cells)), field.Values{}
	for i, cell := range row.Cells {
		if i >= len(t.Columns) && cell.Text != "" {
			item.Flaws.Add(RulesOf(t.Area).Stray, "", i18n.T(
				"„%s“ steht in Spalte %s, die keine Überschrift hat. Vielleicht hat ein Trennzeichen im Text die Zellen verschoben.",
				"“%s” stands in column %s, which has no heading. A separator within a text may have shifted the cells.").
				With(field.Excerpt(cell.Text), sheet.ColumnName(i)))
			break
		}
		if cell.Text == "" || t.types[i] == nil {
			continue
		}
		c, text := t.Columns[i], t.plain(i, cell.Text)
		if other := texts[c.Path]; other != "" && other != text {
			item.Flaws.Add(RulesOf(t.Area).Clash, c.Path, i18n.T(
				"Zwei Spalten gehören zu diesem Feld und widersprechen einander: „%s“ und „%s“. Leeren Sie eine.",
				"Two columns belong to this field and disagree: “%s” and “%s”. Empty one of them.").With(field.Excerpt(other), field.Excerpt(text)))
		}
		if problem := cmp.Or(lostContent(cell), t.otherUnit(i)); !problem.IsZero() {
			lost[c.Path] = field.Value{Text: cell.Text, Problem: problem}
		}
		if cell.Type == sheet.Number {
			c.Mark = amount.Point
		}
		parser.ByPath[c.Path] = field.Notation{Mark: c.Mark, Order: c.Order}
		t.place(texts, c.Path, text)
	}
	err := item.parse(ctx, parser, texts, t.Area)
	for path, value := range lost {
		item.Values[path] = value
	}
	return err
}

// lostContent says why a cell no longer holds what was meant. A field for free text would take it as it is.
func lostContent(cell sheet.Cell) i18n.Text {
	if cell.Type == sheet.Broken || sheet.IsError(cell.Text) {
		return i18n.T("Die Formel hat kein Ergebnis (%s). Berichtigen Sie sie und speichern Sie die Datei in der Tabellenkalkulation neu.",
			"The formula has no result (%s). Correct it, and save the file again in the spreadsheet.").With(cell.Text)
	}
	return field.CutShort(cell.Text)
}

// plain takes off what a program has added to the text in a column.
func (t *table) plain(column int, text string) string {
	switch t.types[column].(type) {
	case field.Digits, field.Code:
		if strings.ContainsAny(text, "'., ") && dressedUp.MatchString(text) {
			return strings.NewReplacer(".", "", ",", "", " ", "").Replace(dressedUp.ReplaceAllString(text, "$1"))
		}
	}
	if t.Columns[column].Floats {
		return wholeFloat.ReplaceAllString(text, "$1")
	}
	if isDate(t.types[column]) {
		return withoutClock(text)
	}
	return text
}

// place puts a cell's text at its path. A list of codes may stand in one cell, as in "F1, F2".
func (t *table) place(texts map[string]string, path, text string) {
	_, row, pattern := field.SplitRow(path)
	if row == 0 || !isPlainList(t.schema, pattern) || !codeList.MatchString(text) {
		texts[path] = text
		return
	}
	// The parser closes the rows up, so these only have to lie beyond those that have columns.
	for i, code := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;| \t\r\n", r) }) {
		if i == 0 {
			texts[path] = code
		} else {
			texts[field.Row(pattern, row*sheet.MaxRowBytes+i)] = code
		}
	}
}

// isPlainList reports whether a field is the only one of its list, and no free text.
func isPlainList(schema *field.Schema, pattern string) bool {
	for _, s := range schema.Sections {
		if s.List != "" && len(s.Fields) == 1 && s.Fields[0].Path == pattern {
			_, free := s.Fields[0].Type.(field.Text)
			return !free
		}
	}
	return false
}

func (l Layout) findings() rule.Findings {
	var found rule.Findings
	rules := RulesOf(l.Area)
	if l.Records == 0 {
		found.Add(rules.Empty, "", i18n.T("Unter den Überschriften in Zeile %d steht nichts.", "There is nothing below the headings in row %d.").With(l.Header))
	}
	for i, c := range l.Columns {
		if c.Open() {
			found.Add(rules.Column, "", i18n.T("Spalte %s („%s“) gehört zu keinem Feld und wird ausgelassen.",
				"Column %s (“%s”) belongs to no field and is left out.").With(sheet.ColumnName(i), c.Heading))
		}
	}
	for _, name := range l.OtherSheets {
		found.Add(rules.Sheet, "", i18n.T("Auch das Blatt „%s“ enthält Einträge, gelesen wird aber nur eines. Speichern Sie es als eigene Datei.",
			"The sheet “%s” has records too, but only one is read. Save it as a file of its own.").With(name))
	}
	return found
}
