package tdb

import (
	"context"
	"strconv"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// checker collects the findings in one record. Its methods are the rules that cases and payments share.
type checker struct {
	report.Subject
	store Store
	found rule.Findings
}

func (c *checker) code(n int, path string) { c.found.Add(numbered(n), path, codes[n].text) }

func (c *checker) codeIf(broken bool, n int, path string) {
	if broken {
		c.code(n, path)
	}
}

func (c *checker) require(paths ...string) {
	for _, path := range paths {
		if !c.Values.Has(path) {
			c.found.Add(ruleRequired, path, i18n.T("Die Angabe fehlt. Bitte tragen Sie sie ein.", "This is missing. Please fill it in."))
		}
	}
}

// doubt warns about the first character of each field that is not surely allowed.
func (c *checker) doubt(sure string, paths ...string) {
	for _, path := range paths {
		for _, r := range c.Values.Get(path) {
			if !isPlain(r) && !strings.ContainsRune(sure, r) && !strings.ContainsRune(sureLetters, r) {
				c.found.Add(ruleCharacters, path, i18n.T(
					"Das Zeichen „%c“ nimmt die TDB hier womöglich nicht an. Ersetzen Sie es, oder senden Sie eine Probe.",
					"The TDB might not accept the character “%c” here. Replace it, or send a trial.").With(r))
				break
			}
		}
	}
}

// ownID applies code 4 or 16, which holds for a first report only (4.2.2.8).
func (c *checker) ownID(reserved int) {
	c.require("id")
	c.codeIf(c.Record.AcceptedRevision == 0 && strings.HasPrefix(c.Values.Get("id"), "TDB"), reserved, "id")
	c.doubt(sureInIDs, "id")
}

// key applies the codes for a key that is taken, and for one that differs from the reported one.
func (c *checker) key(ctx context.Context, kind string, taken, unknown int) error {
	if c.Record.AcceptedRevision > 0 {
		c.codeIf(c.Record.Key != keyOf(c.Values), unknown, "id")
		return nil
	}
	rival, found, err := c.Rival(ctx, kind, keyOf(c.Values))
	c.codeIf(found && rival.State != report.Cancelled, taken, "id")
	return err
}

func (c *checker) body(ctx context.Context) error {
	okz := c.Values.Get("body.okz")
	if okz == "" {
		return nil
	}
	_, err := c.store.Body(ctx, c.Tenant.ID, okz)
	c.codeIf(fault.Is(err, fault.NotFound), 37, "body.okz")
	return unlessMissing(err)
}

func (c *checker) period(invalid int) {
	from, to := c.Values.Get("period.from"), c.Values.Get("period.to")
	c.codeIf(from != "" && to != "" && (len(from) != len(to) || to < from), invalid, "period.to")
}

// party checks a party that is given, and reports whether one is.
func (c *checker) party(p Party) bool {
	v := c.Values
	switch p.kind(v) {
	case "":
		return false
	case legalPerson:
		c.organisation(p, 30)
		if named := p.first(v, nameParts); named != "" && p == Recipient && v.Bool("arf.relevant") {
			c.code(55, named)
		} else {
			c.unmixed(p, personParts)
		}
		return true
	}
	c.unmixed(p, organisationParts)
	switch {
	case p.changedSinceLookUp(v):
		c.found.Add(ruleLookUp, p.At("familyName"), i18n.T(
			"Die vbPK wurden für „%s“ abgefragt. Suchen Sie die geänderte Person erneut im Stammzahlenregister.",
			"The vbPK were looked up for “%s”. Look the changed person up in the Stammzahlenregister again.").With(v.Get(p.At("foundAs"))))
	case !p.Identified(v):
		missing := map[bool]string{false: "vbpkTD", true: "vbpkAS"}[v.Has(p.At("vbpkTD"))]
		c.found.Add(ruleLookUp, p.At(missing), i18n.T(
			"Eine natürliche Person wird mit beiden vbPK gemeldet. Suchen Sie sie im Stammzahlenregister, oder fügen Sie die vbPK ein.",
			"A natural person is reported by both vbPK. Look them up in the Stammzahlenregister, or paste the vbPK."))
	}
	return true
}

func (c *checker) organisation(p Party, invalid int) {
	v := c.Values
	c.require(p.At("name"))
	switch register, id := v.Get(p.At("idType")), p.id(v); {
	case !v.Has(p.At("idType")) || !v.Has(p.At("id")):
		missing := map[bool]string{false: "idType", true: "id"}[v.Has(p.At("idType"))]
		c.found.Add(numbered(invalid), p.At(missing), i18n.T("Eine nicht natürliche Person braucht Register und Stammzahl. Bitte tragen Sie beides ein.",
			"A legal person needs a register and its number there. Please enter both."))
	case register != "" && id != "":
		c.codeIf(!validNumber(register, id), invalid, p.At("id"))
	}
}

func (c *checker) unmixed(p Party, foreign []string) {
	if path := p.first(c.Values, foreign); path != "" {
		c.found.Add(ruleMixedParty, path, i18n.T(
			"Hier stehen Angaben zu einer natürlichen und zu einer nicht natürlichen Person. Leeren Sie die, die nicht zutreffen.",
			"There are details of a natural and of a legal person here. Empty those that do not apply."))
	}
}

// fits applies the codes that depend on the programme's attributes.
func (c *checker) fits(p Programme, party Party) {
	v := c.Values
	c.codeIf(p.Values.Get("sensitivity") == legalPerson && party.kind(v) == NaturalPerson, 13, party.At("kind"))
	c.codeIf(p.Values.Get("sensitivity") == NaturalPerson && party.kind(v) == legalPerson, 14, party.At("kind"))
	for i, path := range []string{"thirdParty", "community"} {
		c.codeIf(p.Values.Get(path) == "true" && v.Get(path) == "false", 25+2*i, path)
		c.codeIf(p.Values.Get(path) == "false" && v.Get(path) == "true", 26+2*i, path)
	}
	c.codeIf(!p.Entitles(v.Get("body.okz")), 38, "body.okz")
}

func (c *checker) deadline(path string) {
	if due := dueAfter(c.Tenant, c.Values.Date(path)); due != "" && due < c.Today {
		c.found.Add(ruleDeadline, path, i18n.T("Die Meldefrist endete am %s. Bitte melden Sie umgehend.",
			"The deadline for reporting ended on %s. Please report at once.").With(due))
	}
}

func dueAfter(t account.Tenant, day civil.Date) civil.Date {
	days, err := strconv.Atoi(t.Settings.Get("tdb.deadline"))
	if err != nil {
		days = usualDeadlineDays
	}
	return day.AddDays(days)
}

func unlessMissing(err error) error {
	if fault.Is(err, fault.NotFound) {
		return nil
	}
	return err
}
