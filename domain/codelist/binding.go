package codelist

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
)

// Role is what a column means to the portal.
type Role string

// The roles.
const (
	RoleCode   Role = "code"
	RoleKey    Role = "key"
	RoleSuffix Role = "suffix"
	RoleName   Role = "name"
	RoleDetail Role = "detail"
	RoleNote   Role = "note"
	RoleHazard Role = "hazard"
	RoleFrom   Role = "from"
	RoleTo     Role = "to"
)

// Roles returns the roles with their labels.
func Roles() field.Enum {
	return field.Enum{
		{Value: string(RoleCode), Label: i18n.T("Gemeldeter Code", "Reported code")},
		{Value: string(RoleKey), Label: i18n.T("Schlüsselnummer", "Key number")},
		{Value: string(RoleSuffix), Label: i18n.T("Nummer der Spezifizierung", "Specification's number")},
		{Value: string(RoleName), Label: i18n.T("Bezeichnung", "Name")},
		{Value: string(RoleDetail), Label: i18n.T("Text der Spezifizierung", "Specification's text")},
		{Value: string(RoleNote), Label: i18n.T("Erläuterung", "Explanation")},
		{Value: string(RoleHazard), Label: i18n.T("Gefährlich (g, gn)", "Hazardous (g, gn)")},
		{Value: string(RoleFrom), Label: i18n.T("Gültig ab", "Valid from")},
		{Value: string(RoleTo), Label: i18n.T("Gültig bis", "Valid until")},
	}
}

// Binding has the ID of each role's column. The URIs of the EDM's columns are
// not published, so it is guessed at a list's first load and then kept.
type Binding map[Role]string

var (
	shortNumber = regexp.MustCompile(`^\d\d?$`)
	// headings are the folded names by which a role's column is guessed, the likeliest first.
	headings = []struct {
		role  Role
		names *regexp.Regexp
	}{
		{RoleFrom, regexp.MustCompile(`^(gultigkeitsbeginn|gultig(ab|von)|valid(from|itystart))$`)},
		{RoleTo, regexp.MustCompile(`^(gultigkeitsende|gultigbis|valid(to|until|ityend))$`)},
		{RoleCode, regexp.MustCompile(`^(postleitzahl|plz|postcode)$|numerisch$`)},
		{RoleCode, regexp.MustCompile(`^code$`)},
		{RoleKey, regexp.MustCompile(`^(schlussel(nummer|nr)?|sn|keynumber|rdpcode)$|alpha2$`)},
		{RoleKey, regexp.MustCompile(`^(nummer|number|code|kurzel|verfahren)$`)},
		{RoleHazard, regexp.MustCompile(`^(g|ggn|gefahrlich(keit)?|dangerous|hazardous)$`)},
		{RoleName, regexp.MustCompile(`^(name|(abfall)?bezeichnung|abfallart)$`)},
		{RoleName, regexp.MustCompile(`^(description|beschreibung|definition)$`)},
		{RoleNote, regexp.MustCompile(`^(note|anmerkung|hinweis|erlauterung|detaileddescription|beschreibung|description)`)},
	}
	specification = regexp.MustCompile(`^(sp$|spe[cz]ifi)`)
)

// bind keeps a binding whose columns are all still there. Otherwise it guesses, and keeps what it can.
func (t *Table) bind(d Definition, old Binding) Binding {
	kept := maps.Clone(old)
	maps.DeleteFunc(kept, func(_ Role, id string) bool { return t.Position(id) < 0 })
	binding := t.guess(d)
	if len(old) > 0 && len(kept) == len(old) {
		maps.DeleteFunc(binding, func(_ Role, id string) bool { return id != validFromURI && id != validToURI })
	}
	maps.Copy(binding, kept)
	return binding
}

// guess goes by the columns' URIs, names and content.
func (t *Table) guess(d Definition) Binding {
	b := Binding{}
	claim := func(role Role, fits func(at int, c Column) bool) {
		for at, c := range t.Columns {
			if b[role] == "" && !slices.Contains(slices.Collect(maps.Values(b)), c.ID) && fits(at, c) {
				b[role] = c.ID
			}
		}
	}
	for role, id := range map[Role]string{RoleFrom: validFromURI, RoleTo: validToURI, RoleKey: sourceID, RoleCode: targetID} {
		claim(role, func(_ int, c Column) bool { return c.ID == id })
	}
	claim(RoleCode, func(at int, _ Column) bool { return slices.Equal(t.Key, []int{at}) && (!d.GTIN || t.holdsGTINs(at)) })
	claim(RoleCode, func(at int, _ Column) bool { return t.holdsGTINs(at) })
	if slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Lang != "" && !german(c.Lang) }) {
		claim(RoleName, func(_ int, c Column) bool { return german(c.Lang) })
	}
	for _, h := range headings {
		claim(h.role, func(_ int, c Column) bool { return h.names.MatchString(search.Fold(c.Name)) })
	}
	specifies := func(c Column) bool { return specification.MatchString(search.Fold(c.Name)) }
	claim(RoleSuffix, func(at int, c Column) bool { return specifies(c) && t.mostly(at, shortNumber.MatchString) })
	claim(RoleDetail, func(_ int, c Column) bool { return specifies(c) })
	claim(RoleCode, func(int, Column) bool { return true })
	claim(RoleName, func(int, Column) bool { return !t.Relation })
	if d.Keyless {
		delete(b, RoleKey)
	}
	return b
}

func (t *Table) holdsGTINs(at int) bool { return t.mostly(at, checkdigit.Shaped) }

// mostly reports whether more than half of a column's values fit.
func (t *Table) mostly(at int, fits func(string) bool) bool {
	balance := 0
	for _, row := range t.Rows {
		if fits(row[at]) {
			balance++
		} else if row[at] != "" {
			balance--
		}
	}
	return balance > 0
}

// entries returns the rows that have a code.
func (t *Table) entries(b Binding) []Entry {
	at := map[Role]int{}
	for _, role := range Roles() {
		at[Role(role.Value)] = t.Position(b[Role(role.Value)])
	}
	entries := make([]Entry, 0, len(t.Rows))
	for _, row := range t.Rows {
		text := func(role Role) string { return strings.Join(strings.Fields(cell(row, at[role])), " ") }
		e := Entry{Code: text(RoleCode), Key: text(RoleKey), Name: text(RoleName), Note: text(RoleNote), From: date(text(RoleFrom)), To: date(text(RoleTo))}
		if suffix := text(RoleSuffix); suffix != "" {
			e.Key += "-" + strings.Repeat("0", max(0, 2-len(suffix))) + suffix
		}
		if detail := text(RoleDetail); detail != "" {
			e.Name += ", " + detail
		}
		e.Hazardous = slices.Contains([]string{"g", "gn", "ja", "true", "x", "1"}, strings.ToLower(text(RoleHazard)))
		if e.Code != "" {
			entries = append(entries, e)
		}
	}
	return entries
}
