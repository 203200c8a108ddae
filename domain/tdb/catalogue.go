package tdb

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// Programme is the portal's copy of a Leistungsangebot. Its Values follow ProgrammeSchema.
type Programme struct {
	ID int64
	// Version counts the saves.
	Version int
	// Number is its id in production, by which cases name it.
	Number string
	Values field.Values
}

// Label returns the programme's id and name.
func (p Programme) Label() string { return p.Number + " " + p.Values.Get("name") }

// Entitles reports whether a body may report for the programme.
func (p Programme) Entitles(okz string) bool {
	return !p.Values.Has("bodies") || account.Scopes(Split(p.Values.Get("bodies"))).Cover(okz)
}

// Subject is a Förderungsgegenstand.
type Subject struct{ Code, Name string }

// label has no semicolon, which separates a case's subjects.
func (s Subject) label() string {
	return strings.TrimSpace(s.Code + " " + strings.ReplaceAll(s.Name, ";", ","))
}

// Subjects returns the programme's subjects.
func (p Programme) Subjects() []Subject {
	subjects := make([]Subject, p.Values.Rows("subjects"))
	for i := range subjects {
		subjects[i] = Subject{p.Values.Get(field.Row("subjects.*.code", i+1)), p.Values.Get(field.Row("subjects.*.name", i+1))}
	}
	return subjects
}

func (p Programme) subject(code string) Subject {
	for _, s := range p.Subjects() {
		if s.Code == code {
			return s
		}
	}
	return Subject{}
}

// Body is a processing body (Abwicklungsstelle) that a tenant reports for. Its Values follow BodySchema.
type Body struct {
	ID int64
	// Version counts the saves.
	Version int
	OKZ     string
	Values  field.Values
}

// Label returns the body's name and OKZ.
func (b Body) Label() string { return b.Values.Get("name") + " (" + b.OKZ + ")" }

// Indicator is an entry of the TDB's list of Wirkungsindikatoren (4.10).
type Indicator struct{ Code, Name, Unit, Type string }

// Catalogue keeps a tenant's programmes and bodies.
type Catalogue struct {
	Store Store
	Trail *audit.Trail
}

// Programme returns the programme with an ID.
func (c *Catalogue) Programme(ctx context.Context, tenant, id int64) (Programme, error) {
	all, err := c.Store.Programmes(ctx, tenant)
	if i := slices.IndexFunc(all, func(p Programme) bool { return p.ID == id }); i >= 0 {
		return all[i], err
	}
	return Programme{}, cmp.Or(err, fault.Missing())
}

// SaveProgramme stores a programme whose values fit its schema. Its ID is 0 if
// it is new, and otherwise its Version must be the stored one.
func (c *Catalogue) SaveProgramme(ctx context.Context, by account.Actor, p Programme) error {
	v := p.Values
	p.Number = v.Get("number")
	for _, path := range []string{"number", "testNumber"} {
		if v.Has(path) && !checkdigit.Luhn(v.Get(path)) {
			return fault.At(path, codes[8].text)
		}
	}
	for i, s := range p.Subjects() {
		if !codeForm.MatchString(s.Code) {
			return fault.At(field.Row("subjects.*.code", i+1), i18n.T("Ein Code besteht aus Großbuchstaben und Ziffern, etwa F0024Q0001.",
				"A code consists of capital letters and digits, such as F0024Q0001."))
		}
	}
	return c.change(ctx, by, "programme.saved", &p.ID, p.Number, func(ctx context.Context) error {
		all, err := c.Store.Programmes(ctx, by.Tenant.ID)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(all, func(other Programme) bool { return other.Number == p.Number && other.ID != p.ID }) {
			return fault.At("number", i18n.T("Dieses Leistungsangebot ist schon angelegt.", "This programme has been added already."))
		}
		if slices.ContainsFunc(all, func(stored Programme) bool { return stored.ID == p.ID && stored.Version != p.Version }) {
			return changedMeanwhile()
		}
		p.Version++
		return c.Store.SaveProgramme(ctx, by.Tenant.ID, &p)
	})
}

// DeleteProgramme removes a programme. Its cases keep their values.
func (c *Catalogue) DeleteProgramme(ctx context.Context, by account.Actor, p Programme) error {
	return c.change(ctx, by, "programme.deleted", &p.ID, p.Number, func(ctx context.Context) error {
		return c.Store.DeleteProgramme(ctx, by.Tenant.ID, p.ID)
	})
}

// Body returns the body with an ID.
func (c *Catalogue) Body(ctx context.Context, tenant, id int64) (Body, error) {
	all, err := c.Store.Bodies(ctx, tenant)
	if i := slices.IndexFunc(all, func(b Body) bool { return b.ID == id }); i >= 0 {
		return all[i], err
	}
	return Body{}, cmp.Or(err, fault.Missing())
}

// SaveBody stores a body as SaveProgramme does a programme.
func (c *Catalogue) SaveBody(ctx context.Context, by account.Actor, b Body) error {
	b.OKZ = b.Values.Get("okz")
	return c.change(ctx, by, "body.saved", &b.ID, b.OKZ, func(ctx context.Context) error {
		all, err := c.Store.Bodies(ctx, by.Tenant.ID)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(all, func(other Body) bool { return other.OKZ == b.OKZ && other.ID != b.ID }) {
			return fault.At("okz", i18n.T("Diese Stelle ist schon angelegt.", "This body has been added already."))
		}
		if slices.ContainsFunc(all, func(stored Body) bool { return stored.ID == b.ID && stored.Version != b.Version }) {
			return changedMeanwhile()
		}
		b.Version++
		return c.Store.SaveBody(ctx, by.Tenant.ID, &b)
	})
}

// DeleteBody removes a body. Its records keep their values.
func (c *Catalogue) DeleteBody(ctx context.Context, by account.Actor, b Body) error {
	return c.change(ctx, by, "body.deleted", &b.ID, b.OKZ, func(ctx context.Context) error {
		return c.Store.DeleteBody(ctx, by.Tenant.ID, b.ID)
	})
}

func changedMeanwhile() error {
	return fault.New(fault.Conflict, i18n.T(
		"Jemand hat diesen Eintrag inzwischen geändert. Vergleichen Sie, und speichern Sie erneut, wenn Ihre Eingaben gelten sollen.",
		"Someone has changed this entry in the meantime. Compare, and save again if what you entered is to stand."))
}

// change does an administrator's work together with its audit entry, whose subject begins the action's name.
func (c *Catalogue) change(ctx context.Context, by account.Actor, action string, id *int64, detail string, work func(context.Context) error) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return c.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if err := work(ctx); err != nil {
			return err
		}
		subject, _, _ := strings.Cut(action, ".")
		return c.Trail.Record(ctx, by.Entry(action, subject, *id, detail))
	})
}
