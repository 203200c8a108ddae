package tdb

import (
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
	ID     int64
	OKZ    string
	Values field.Values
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

// SaveProgramme stores a programme whose values fit its schema; id is 0 for a new one.
func (c *Catalogue) SaveProgramme(ctx context.Context, by account.Actor, id int64, v field.Values) error {
	p := Programme{ID: id, Number: v.Get("number"), Values: v}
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
		if slices.ContainsFunc(all, func(other Programme) bool { return other.Number == p.Number && other.ID != id }) {
			return fault.At("number", i18n.T("Dieses Leistungsangebot ist schon angelegt.", "This programme has been added already."))
		}
		return c.Store.SaveProgramme(ctx, by.Tenant.ID, &p)
	})
}

// DeleteProgramme removes a programme. Its cases keep their values.
func (c *Catalogue) DeleteProgramme(ctx context.Context, by account.Actor, p Programme) error {
	return c.change(ctx, by, "programme.deleted", &p.ID, p.Number, func(ctx context.Context) error {
		return c.Store.DeleteProgramme(ctx, by.Tenant.ID, p.ID)
	})
}

// SaveBody stores a body whose values fit its schema; id is 0 for a new one.
func (c *Catalogue) SaveBody(ctx context.Context, by account.Actor, id int64, v field.Values) error {
	b := Body{ID: id, OKZ: v.Get("okz"), Values: v}
	return c.change(ctx, by, "body.saved", &b.ID, b.OKZ, func(ctx context.Context) error {
		other, err := c.Store.Body(ctx, by.Tenant.ID, b.OKZ)
		if unlessMissing(err) != nil {
			return err
		}
		if err == nil && other.ID != id {
			return fault.At("okz", i18n.T("Diese Stelle ist schon angelegt.", "This body has been added already."))
		}
		return c.Store.SaveBody(ctx, by.Tenant.ID, &b)
	})
}

// DeleteBody removes a body. Its records keep their values.
func (c *Catalogue) DeleteBody(ctx context.Context, by account.Actor, b Body) error {
	return c.change(ctx, by, "body.deleted", &b.ID, b.OKZ, func(ctx context.Context) error {
		return c.Store.DeleteBody(ctx, by.Tenant.ID, b.ID)
	})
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
