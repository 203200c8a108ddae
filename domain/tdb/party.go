package tdb

import (
	"slices"
	"strings"

	"meldeportal/domain/audit"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
	"meldeportal/domain/szr"
)

// Party is the path under which a record names a natural or legal person.
type Party string

// A case has a recipient, and a payment may have a payee other than that.
const (
	Recipient Party = "recipient"
	Payee     Party = "payee"
)

// The values of a party's kind.
const (
	NaturalPerson = "person"
	legalPerson   = "organisation"
)

var (
	nameParts         = []string{"givenName", "familyName", "birthDate"}
	personParts       = slices.Concat(nameParts, []string{"vbpkTD", "vbpkAS", "postcode", "city", "street", "number", "foundAs"})
	organisationParts = []string{"name", "idType", "id"}
	partyParts        = slices.Concat([]string{"kind"}, personParts, organisationParts)
)

// At returns the path of one of the party's fields.
func (p Party) At(part string) string { return string(p) + "." + part }

// first returns the path of the first of some parts that is filled in, or "".
func (p Party) first(v field.Values, parts []string) string {
	for _, part := range parts {
		if v.Has(p.At(part)) {
			return p.At(part)
		}
	}
	return ""
}

// kind goes by what is filled in, because files do not state it.
func (p Party) kind(v field.Values) string {
	natural, legal := p.first(v, personParts) != "", p.first(v, organisationParts) != ""
	switch {
	case natural && (!legal || v.Get(p.At("kind")) == NaturalPerson):
		return NaturalPerson
	case legal:
		return legalPerson
	}
	return ""
}

// follow keeps a person's vbPK and name together from one revision to the next.
func (p Party) follow(v, stored field.Values) {
	foundAs, vbPK := p.At("foundAs"), p.At("vbpkTD")
	renamed := slices.ContainsFunc(nameParts, func(part string) bool {
		before, after := stored.Get(p.At(part)), v.Get(p.At(part))
		return before != "" && after != "" && search.Fold(before) != search.Fold(after)
	})
	switch {
	case !stored.Has(vbPK):
	case !v.Has(vbPK) && !v.Has(p.At("vbpkAS")):
		if p.described(v) == p.described(stored) && v.Has(p.At("familyName")) { // a table names the person again, without the vbPK
			for _, path := range []string{vbPK, p.At("vbpkAS"), foundAs} {
				v.Set(path, stored.Get(path))
			}
		}
	case v.Get(vbPK) != stored.Get(vbPK):
		if v.Get(foundAs) == stored.Get(foundAs) && p.changedSinceLookUp(v) { // the new person's were pasted
			delete(v, foundAs)
		}
	case renamed && !v.Has(foundAs) && !p.changedSinceLookUp(stored): // the old person's stayed
		v.Set(foundAs, p.described(stored))
	}
}

// tidy stores the party's kind, its number as the TDB wants it, and whose the vbPK are.
func (p Party) tidy(v, stored field.Values) {
	p.follow(v, stored)
	if kind := p.kind(v); kind != "" || p == Payee {
		v.Set(p.At("kind"), kind)
	}
	p.pad(v)
}

func (p Party) pad(v field.Values) {
	if id := p.id(v); id != "" {
		v.Set(p.At("id"), id)
	}
}

func (p Party) id(v field.Values) string {
	return registerNumber(v.Get(p.At("idType")), v.Get(p.At("id")))
}

// registerNumber writes a Stammzahl as table 23 wants it: FN 261480 f becomes 000261480f.
func registerNumber(register, id string) string {
	id = strings.Join(strings.Fields(id), "")
	switch {
	case id == "":
		return ""
	case register == "KUR":
		return strings.ToUpper(id)
	case register == "XFN":
		id = strings.TrimPrefix(strings.ToLower(id), "fn")
	case register != "XZVR":
		return id
	}
	return strings.Repeat("0", max(0, paddedLength-len(id))) + id
}

// validNumber checks a result of registerNumber. The check digits were inferred from real numbers.
func validNumber(register, id string) bool {
	switch register {
	case "KUR":
		return len(id) == 9 && id[0] == 'R' && checkdigit.Mod3736(id)
	case "XERSB", "XGLN":
		return checkdigit.GS1(id)
	case "XFN":
		return len(id) == paddedLength && checkdigit.CompanyRegister(id)
	case "XZVR":
		return len(id) == paddedLength && checkdigit.Digits(id)
	case "XGKZ":
		return len(id) == 5 && checkdigit.Digits(id)
	}
	return len(id) <= 20 && !strings.ContainsFunc(id, func(r rune) bool { return !isPlain(r) })
}

// Person returns what the Stammzahlenregister is asked.
func (p Party) Person(v field.Values) szr.Person {
	return szr.Person{
		GivenName: v.Get(p.At("givenName")), FamilyName: v.Get(p.At("familyName")), BirthDate: v.Date(p.At("birthDate")),
		Postcode: v.Get(p.At("postcode")), City: v.Get(p.At("city")), Street: v.Get(p.At("street")), Number: v.Get(p.At("number")),
	}
}

// described returns a natural person's name and date of birth.
func (p Party) described(v field.Values) string {
	return strings.Join(strings.Fields(p.name(v)+" "+v.Date(p.At("birthDate")).In(i18n.DE)), " ")
}

// changedSinceLookUp reports whether the vbPK may be someone else's than the named person's.
func (p Party) changedSinceLookUp(v field.Values) bool {
	return v.Has(p.At("foundAs")) && search.Fold(v.Get(p.At("foundAs"))) != search.Fold(p.described(v))
}

// Identified reports whether a natural person has both vbPK.
func (p Party) Identified(v field.Values) bool {
	return v.Has(p.At("vbpkTD")) && v.Has(p.At("vbpkAS")) && !p.changedSinceLookUp(v)
}

func (p Party) name(v field.Values) string {
	if v.Has(p.At("name")) {
		return v.Get(p.At("name"))
	}
	return strings.TrimSpace(v.Get(p.At("givenName")) + " " + v.Get(p.At("familyName")))
}

// index returns a code that is the same for the same party, and a name for lists.
// A person's vbPK differs with each look-up, so the name counts first.
func (p Party) index(v field.Values) (code, name string) {
	const digestLength = 24
	name, vbPK := p.name(v), v.Get(p.At("vbpkTD"))
	switch {
	case p.id(v) != "":
		return v.Get(p.At("idType")) + "-" + p.id(v), name
	case name != "":
		return audit.Sum([]byte(search.Fold(p.described(v))))[:digestLength], name
	case vbPK != "":
		return audit.Sum([]byte(vbPK))[:digestLength], "vbPK " + vbpk{}.Show(field.Value{Text: vbPK}, i18n.DE)
	}
	return "", ""
}

// words returns what a search finds the party by.
func (p Party) words(v field.Values) []string {
	return []string{p.name(v), p.id(v), strings.TrimLeft(p.id(v), "0")}
}

// same reports whether two records name the same party on the wire.
func (p Party) same(v field.Values, other Party, in field.Values) bool {
	return p.id(v) == other.id(in) && !slices.ContainsFunc([]string{"vbpkTD", "vbpkAS", "idType", "name"}, func(part string) bool {
		return v.Get(p.At(part)) != in.Get(other.At(part))
	})
}

// replaced returns v with the party taken from another record.
func (p Party) replaced(v field.Values, other Party, in field.Values) field.Values {
	v = v.Clone()
	for _, part := range partyParts {
		v.Set(p.At(part), in.Get(other.At(part)))
	}
	return v
}

// partyOf returns the party that records of a kind name.
func partyOf(kind string) Party {
	if kind == PaymentKind {
		return Payee
	}
	return Recipient
}
