package ebsm

import (
	"context"
	"strings"

	"meldeportal/domain/civil"
	"meldeportal/domain/codelist"
	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/search"
)

// codeCheck verifies a note's codes. What a list has against one is only a
// warning, because our copy may be older than the author's (Vorgabe 12).
type codeCheck struct {
	v     field.Values
	day   civil.Date
	found *rule.Findings
	// missed is set once a list has lacked a code.
	missed bool
}

func (k *Notes) checkCodes(ctx context.Context, s report.Subject, found *rule.Findings) error {
	c := codeCheck{v: s.Values, day: dayOf(s.Values, s.Today), found: found}
	for _, f := range k.description.Schema.Fields(s.Values) {
		if !s.Values.Has(f.Path) {
			continue
		}
		name, check := c.listFor(f)
		if check == nil {
			continue
		}
		list, err := k.lookup.Lists.List(ctx, s.Tenant.ID, name)
		if err != nil {
			return err
		}
		if len(list.Entries) > 0 {
			check(list, f.Path)
		}
	}
	// What is not stored yet comes from a file or a program.
	if c.missed && s.Record.ID == 0 && k.lookup.Missed != nil {
		return k.lookup.Missed(ctx, s.Tenant.ID)
	}
	return nil
}

// listFor checks what needs no list, and returns the list and the check that remain, if any.
func (c *codeCheck) listFor(f field.Field) (string, func(*codelist.List, string)) {
	text := c.v.Get(f.Path)
	switch t := f.Type.(type) {
	case directory.Country:
		return codelist.Countries, c.country
	case field.Digits:
		directory.CheckDigit(c.found, ruleGLN, f.Path, text)
	case field.Code:
		switch {
		case t.Source == Partners || t.Source == Sites:
			directory.CheckDigit(c.found, ruleGLN, f.Path, text)
			c.partyName(f.Path)
		case text == "": // a key number or name that the list lacks
			c.missed = true
		case directory.CheckDigit(c.found, ruleGTIN, f.Path, text):
			return t.Source, c.code
		}
	default:
		if place, ok := strings.CutSuffix(f.Path, ".postcode"); ok && c.v.Get(place+".country") == "AT" && austrianPostcode.MatchString(text) {
			return codelist.Postcodes, c.postcode
		}
	}
	return "", nil
}

func (c *codeCheck) code(list *codelist.List, path string) {
	e, ok := list.Find(c.v.Get(path), c.day)
	c.listed(e, ok, path)
	if ok && list.MarksHazard && !e.Hazardous && path == effective(c.v)+".type" && !c.v.Bool("pop") && !strings.HasPrefix(c.v.Get("remark"), popMark) {
		c.found.Add(ruleNotHazardous, path, i18n.T(
			"Diese Abfallart ist nicht gefährlich und braucht nur als POP-Abfall einen Begleitschein. Fehlt die Spezifizierung 77?",
			"This waste type is not hazardous, and needs a note only as POP waste. Is the specification 77 missing?"))
	}
}

func (c *codeCheck) country(list *codelist.List, path string) {
	if code := c.v.Get(path); code != "" {
		e, ok := list.Named(code, c.day)
		c.listed(e, ok, path)
	}
}

func (c *codeCheck) listed(e codelist.Entry, ok bool, path string) {
	switch {
	case !ok:
		c.missed = true
		c.found.Add(ruleUnknownCode, path, i18n.T("Der Code %s steht nicht in der hinterlegten Liste. Prüfen Sie ihn; die Liste kann auch veraltet sein.",
			"The code %s is not in the stored list. Check it; the list may also be out of date.").With(c.v.Get(path)))
	case c.day < e.From:
		c.found.Add(ruleCodeValidity, path, i18n.T("„%s“ gilt erst ab %s. Wählen Sie, was am %s galt.",
			"“%s” is valid only from %s. Pick what was valid on %s.").With(e.Label(), e.From, c.day))
	case !e.ValidOn(c.day):
		c.found.Add(ruleCodeValidity, path, i18n.T("„%s“ galt nur bis %s. Wählen Sie, was am %s galt.",
			"“%s” was valid only until %s. Pick what was valid on %s.").With(e.Label(), e.To, c.day))
	}
}

func (c *codeCheck) postcode(list *codelist.List, path string) {
	if e, ok := list.Find(c.v.Get(path), c.day); !ok || !e.ValidOn(c.day) {
		c.missed = c.missed || !ok
		c.found.Add(ruleUnknownPostcode, path, i18n.T("Laut hinterlegter Liste hat am %s keine Ortschaft die Postleitzahl %s. Bitte prüfen Sie sie.",
			"According to the stored list, on %s no locality has the postcode %s. Please check it.").With(c.day, c.v.Get(path)))
	}
}

// partyName finds a name that was left over from another party, which 2.1.7 calls a grave fault.
// Names are spelt in many ways, so only the first word counts.
func (c *codeCheck) partyName(path string) {
	role, isParty := strings.CutSuffix(path, ".gln")
	known, words := c.v[path].Label, search.Words(c.v.Get(role+".name"))
	if isParty && known != "" && len(words) > 0 && !search.Contains(search.Fold(known), words[:1]) {
		c.found.Add(rulePartyName, role+".name", i18n.T(
			"Die GLN gehört laut Stammdaten zu „%s“. Passen Name und Anschrift nicht dazu, kann das EDM den Begleitschein zurückweisen.",
			"In the master data the GLN belongs to “%s”. If name and address do not match it, the EDM may refuse the note.").With(known))
	}
}
