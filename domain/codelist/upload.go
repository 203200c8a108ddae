package codelist

import (
	"cmp"
	"context"
	"crypto/rand"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/domain/search"
)

// Upload replaces the tenant's copy of a list with a file, and returns the
// list's name. Without a name, the list is recognised from the file.
func (lib *Library) Upload(ctx context.Context, by account.Actor, name, fileName string, content []byte) (string, error) {
	if err := by.Require(account.Admin); err != nil {
		return "", err
	}
	t, name, err := lib.readFile(name, fileName, content)
	if err != nil {
		return "", err
	}
	return name, lib.change(ctx, by.Tenant.ID, name, func(ctx context.Context, c *Copy) (*Table, error) {
		if err := c.load(t, lib.clock()); err != nil {
			return nil, err
		}
		return t, lib.trail.Record(ctx, by.Entry("codelist.uploaded", "codelist", 0, name))
	})
}

// Load puts a file in the place of a starter list, for an offline command.
func (lib *Library) Load(fileName string, content []byte) error {
	t, name, err := lib.readFile("", fileName, content)
	if err != nil {
		return err
	}
	c := Copy{Name: name}
	if err := c.load(t, time.Time{}); err != nil {
		return err
	}
	lib.builtIn[name] = newList(t.entries(c.Binding))
	return nil
}

func (lib *Library) readFile(name, fileName string, content []byte) (*Table, string, error) {
	t, err := Read(content)
	if err != nil {
		return nil, "", err
	}
	for _, f := range t.Check() {
		if f.Severity == rule.Error && f.Row == 0 {
			return nil, "", fault.New(fault.Invalid, f.Message)
		} else if f.Severity == rule.Error {
			return nil, "", fault.New(fault.Invalid, i18n.T("Eintrag %d, %s: %s", "Entry %d, %s: %s").With(f.Row, cmp.Or(f.Field, "–"), f.Message))
		}
	}
	switch recognised, known := Define(lib.recognise(t, fileName)); {
	case name != "" && known && recognised.Name != name:
		return nil, "", fault.New(fault.Invalid, i18n.T("Die Datei enthält die Liste „%s“, nicht die gewählte.",
			"The file holds the list “%s”, not the one that was chosen.").With(recognised.Title))
	case name == "" && recognised.Name == "":
		return nil, "", fault.New(fault.Invalid, i18n.T(
			"Welche Liste die Datei enthält, ist nicht zu erkennen. Wählen Sie die Liste, oder beginnen Sie den Dateinamen mit ihrer Nummer, etwa 5174.",
			"It cannot be told which list the file holds. Choose the list, or begin the file's name with its number, such as 5174."))
	default:
		return t, cmp.Or(name, recognised.Name), nil
	}
}

var leadingNumber = regexp.MustCompile(`^\d{4}`)

// recognise goes by the list's number, by codes that a starter list has too, and by the file's name.
// A genericode list that the portal does not use is named after its number or title.
func (lib *Library) recognise(t *Table, fileName string) string {
	numbered := func(number string) string {
		for _, d := range Catalogue() {
			if number != "" && d.Number == number {
				return d.Name
			}
		}
		return ""
	}
	if name := numbered(t.Number()); name != "" {
		return name
	}
	for _, d := range Catalogue() {
		known := func(text string) bool { return lib.starter(d.Name).byCode[text] != nil && checkdigit.Shaped(text) }
		// Another number is another list, however many codes they share.
		if (t.Number() == "" || d.Number == "") && slices.ContainsFunc(t.Rows, func(row []string) bool { return slices.ContainsFunc(row, known) }) {
			return d.Name
		}
	}
	ascii := func(r rune) rune {
		if r > 'z' {
			return -1
		}
		return r
	}
	slug := strings.Map(ascii, strings.Join(search.Words(field.Excerpt(t.Title)), "-"))
	if slug != "" {
		slug = "other-" + slug
	}
	return cmp.Or(t.Number(), numbered(leadingNumber.FindString(filepath.Base(fileName))), slug)
}

// load makes a table the copy's content, unless the portal could not work with it.
func (c *Copy) load(t *Table, now time.Time) error {
	d, _ := Define(c.Name)
	binding := t.bind(d, c.Binding)
	if err := t.usable(d, binding); err != nil {
		return err
	}
	*c = Copy{
		Name: c.Name, Stamp: rand.Text(), Rows: len(t.Rows), Title: t.Title, Number: cmp.Or(t.Number(), d.Number), Version: t.Version,
		Relation: t.Relation || d.Relation, Binding: binding, LoadedAt: now, AskedAt: c.AskedAt, GermanOnly: c.GermanOnly,
	}
	return nil
}

var fourDigits = regexp.MustCompile(`^\d{4}$`)

func (t *Table) usable(d Definition, b Binding) error {
	switch code := t.Position(b[RoleCode]); {
	case len(t.Rows) == 0:
		return fault.New(fault.Invalid, i18n.T("Die Liste hat keine Einträge.", "The list has no entries."))
	case code < 0, d.GTIN && !t.holdsGTINs(code):
		return fault.New(fault.Invalid, i18n.T(
			"Es fehlt die Spalte mit den Codes, den 13-stelligen GTINs. Hat eine Tabellenkalkulation sie gekürzt?",
			"The column with the codes, the GTINs of 13 digits, is missing. Has a spreadsheet cut them short?"))
	case d.Name == Postcodes && !t.mostly(code, fourDigits.MatchString):
		return fault.New(fault.Invalid, i18n.T("Es fehlt die Spalte mit den Postleitzahlen.", "The column with the postcodes is missing."))
	}
	return nil
}

// Bind corrects what the columns of a tenant's copy mean.
func (lib *Library) Bind(ctx context.Context, by account.Actor, name string, b Binding) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return lib.change(ctx, by.Tenant.ID, name, func(ctx context.Context, c *Copy) (*Table, error) {
		_, t, err := lib.store.CodelistWithTable(ctx, by.Tenant.ID, name)
		if err != nil {
			return nil, err
		}
		d, _ := Define(name)
		if err := t.usable(d, b); err != nil {
			return nil, err
		}
		c.Binding, c.Stamp = b, rand.Text()
		return nil, lib.trail.Record(ctx, by.Entry("codelist.bound", "codelist", 0, name))
	})
}

// Remove drops a tenant's copy, so that the starter list holds again.
func (lib *Library) Remove(ctx context.Context, by account.Actor, name string) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return lib.change(ctx, by.Tenant.ID, name, func(ctx context.Context, c *Copy) (*Table, error) {
		if c.Rows == 0 {
			return nil, fault.Missing()
		}
		*c = Copy{Name: name, Stamp: rand.Text(), AskedAt: c.AskedAt}
		return &Table{}, lib.trail.Record(ctx, by.Entry("codelist.removed", "codelist", 0, name))
	})
}
