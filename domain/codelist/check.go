package codelist

import (
	"cmp"
	"slices"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

var (
	ruleEmpty     = rule.Rule{ID: "CODELIST-empty", Severity: rule.Error, Summary: "A list has no entries."}
	ruleColumn    = rule.Rule{ID: "CODELIST-column", Severity: rule.Error, Summary: "A value or key refers to a column that is not defined, or is defined twice."}
	ruleDuplicate = rule.Rule{ID: "CODELIST-duplicate-key", Severity: rule.Error, Summary: "Two entries have the same key and the same validity."}
	ruleDate      = rule.Rule{ID: "CODELIST-date", Severity: rule.Error, Summary: "A date of validity cannot be read, or validity ends before it begins."}
	ruleGTIN      = rule.Rule{ID: "CODELIST-gtin", Severity: rule.Error, Summary: "A GTIN is malformed, or its check digit is wrong."}
	// The EDM's own lists 8648 and 4361 have entries without their key (3.2).
	ruleRequired = rule.Rule{ID: "CODELIST-required", Severity: rule.Warning, Summary: "An entry lacks its key or another required value."}
)

// Rules returns all that Table.Check can find, for the rule catalogue.
func Rules() []rule.Rule {
	return []rule.Rule{ruleEmpty, ruleColumn, ruleDuplicate, ruleDate, ruleGTIN, ruleRequired}
}

// Finding is a finding in one row, counted from 1, or in the list as a whole, 0. Its Field is a column's name.
type Finding struct {
	rule.Finding
	Row int
}

// maxFlaws keeps a broken file from filling the memory with complaints.
const maxFlaws = 1000

func (t *Table) flaw(r rule.Rule, row int, column string, message i18n.Text) {
	if len(t.flaws) < maxFlaws {
		t.flaws = append(t.flaws, Finding{r.At(column, message), row})
	}
}

// Check returns what is wrong with a list, by row.
func (t *Table) Check() []Finding {
	found := slices.Clone(t.flaws)
	if len(t.Rows) == 0 {
		found = append(found, Finding{Finding: ruleEmpty.At("", i18n.T("Die Liste hat keine Einträge.", "The list has no entries."))})
	}
	binding := t.guess(Definition{})
	from, to, gtin := t.Position(binding[RoleFrom]), t.Position(binding[RoleTo]), t.Position(binding[RoleCode])
	if gtin >= 0 && !t.holdsGTINs(gtin) {
		gtin = -1
	}
	key := t.Key
	if key == nil && gtin >= 0 {
		key = []int{gtin}
	}
	firstWith := make(map[string]int, len(t.Rows))
	for i, row := range t.Rows {
		add := func(r rule.Rule, column int, message i18n.Text) {
			found = append(found, Finding{r.At(t.Columns[column].Name, message), i + 1})
		}
		for at, c := range t.Columns {
			if c.Required && row[at] == "" {
				add(ruleRequired, at, i18n.T("Der Wert fehlt.", "The value is missing."))
			}
		}
		if code := cell(row, gtin); code != "" && !checkdigit.GS1(code) {
			add(ruleGTIN, gtin, i18n.T("„%s“ ist keine gültige GTIN.", "“%s” is not a valid GTIN.").With(field.Excerpt(code)))
		}
		checkValidity(row, from, to, add)
		id := identity(row, key)
		if id == "" {
			continue
		}
		id += cell(row, from) + "\x00" + cell(row, to)
		if first, twice := firstWith[id]; twice {
			add(ruleDuplicate, key[0], i18n.T("Eintrag %d hat denselben Schlüssel.", "Entry %d has the same key.").With(first))
		} else {
			firstWith[id] = i + 1
		}
	}
	slices.SortStableFunc(found, func(a, b Finding) int { return cmp.Compare(a.Row, b.Row) })
	return found
}

func checkValidity(row []string, from, to int, add func(rule.Rule, int, i18n.Text)) {
	for _, at := range []int{from, to} {
		if text := cell(row, at); text != "" && date(text) == "" {
			add(ruleDate, at, i18n.T("„%s“ ist kein Datum.", "“%s” is not a date.").With(field.Excerpt(text)))
		}
	}
	if end := date(cell(row, to)); end != "" && end < date(cell(row, from)) {
		add(ruleDate, to, i18n.T("Die Gültigkeit endet vor ihrem Beginn.", "Validity ends before it begins."))
	}
}

// identity returns a row's key, or "" if a part of it is missing.
func identity(row []string, key []int) string {
	var id strings.Builder
	for _, at := range key {
		if row[at] == "" {
			return ""
		}
		id.WriteString(row[at] + "\x00")
	}
	return id.String()
}

func cell(row []string, at int) string {
	if at < 0 {
		return ""
	}
	return row[at]
}

// date reads the service's DD.MM.YYYY and the portal download's YYYY-MM-DD, and drops a time or zone after them.
func date(text string) civil.Date {
	if text == "" {
		return ""
	}
	if len(text) > 10 && strings.ContainsRune("TZ+- ", rune(text[10])) {
		text = text[:10]
	}
	day, _ := field.Date{}.Parse(text, field.Machine())
	return civil.Date(day)
}
