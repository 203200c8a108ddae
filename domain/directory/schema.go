// Package directory keeps a tenant's master data: partners, carriers, sites and installations.
//
// A record copies what it needs from an entry, so changing one changes no record.
package directory

import (
	"slices"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/domain/search"
)

// Kind is a sort of entry. Its value is also its name among the field.Sources.
type Kind string

// The kinds. Carriers are partners, and installations are sites.
const (
	Partners Kind = "partners"
	Sites    Kind = "sites"
)

// The lengths of an address are assumed from a sister schema of the EDM's consignment notes.
const (
	MaxName     = 120
	MaxStreet   = 46
	MaxPostcode = 10
	MaxCity     = 45
)

var (
	ruleRequired = rule.Rule{ID: "PARTNER-required", Severity: rule.Error, Summary: "A partner or site lacks its name, GLN or address."}
	ruleFormat   = rule.Rule{ID: "PARTNER-format", Severity: rule.Error, Summary: "A value cannot be read or is too long."}
	ruleGLN      = rule.Rule{ID: "PARTNER-gln", Severity: rule.Error, Summary: "A GLN's check digit is wrong."}
)

// Rules returns all that Check can find, for the rule catalogue.
func Rules() []rule.Rule { return []rule.Rule{ruleRequired, ruleFormat, ruleGLN} }

// Schema returns the fields of a kind.
func (k Kind) Schema() *field.Schema {
	gln := field.Field{Path: "gln", Label: i18n.T("GLN", "GLN"), Type: field.Digits{Length: 13}, Required: k == Sites}
	name := field.Field{Path: "name", Label: i18n.T("Name", "Name"), Type: field.Text{Max: MaxName}, Required: true, Wide: true, Columns: []string{"Firma", "Company"}}
	address := field.Section{Title: i18n.T("Anschrift", "Address"), Fields: []field.Field{
		{Path: "street", Label: i18n.T("Straße", "Street"), Type: field.Text{Max: MaxStreet}, Wide: true},
		{Path: "postcode", Label: i18n.T("PLZ", "Postcode"), Type: field.Text{Max: MaxPostcode}, Columns: []string{"Postleitzahl"}},
		{Path: "city", Label: i18n.T("Ort", "Town"), Type: field.Text{Max: MaxCity}, Columns: []string{"City"}},
		{Path: "country", Label: i18n.T("Land", "Country"), Type: Country{}},
	}}
	flag := func(path string, label, hint i18n.Text) field.Field {
		return field.Field{Path: path, Label: label, Hint: hint, Type: field.Flag{}, Wide: true}
	}
	use := i18n.T("Verwendung", "Use")
	retired := flag("retired", i18n.T("Stillgelegt", "Retired"), i18n.T("Wird nicht mehr zur Auswahl angeboten.", "It is no longer offered."))
	if k == Sites {
		return field.NewSchema(
			field.Section{Title: i18n.T("Standort oder Anlage", "Site or installation"), Fields: []field.Field{name, gln, {
				Path: "type", Label: i18n.T("Art", "Type"), Required: true, Type: field.Enum{
					{Value: "site", Label: i18n.T("Standort", "Site")}, {Value: "installation", Label: i18n.T("Anlage", "Installation")},
				},
			}}},
			address,
			field.Section{Title: use, Fields: []field.Field{
				flag("own", i18n.T("Eigener Betrieb", "Our own"), i18n.T("Gehört Ihrer Organisation und keinem Partner.", "It belongs to your organisation, not to a partner.")),
				flag("usual", i18n.T("Üblicher Empfangsort", "Usual place of receipt"), i18n.T("Ist in neuen Begleitscheinen vorausgefüllt.", "It is pre-filled in new notes.")),
				retired,
			}})
	}
	gln.Columns = []string{"Personen-GLN", "Party GLN"}
	return field.NewSchema(
		field.Section{Title: i18n.T("Partner", "Partner"), Fields: []field.Field{name, gln, flag("unregistered",
			i18n.T("Nicht im EDM registriert", "Not registered in the EDM"),
			i18n.T("Dann ist die Anschrift nötig, und als GLN gilt eine Sammel-GLN.", "The address is then needed, and the GLN is a collective one.")),
		}},
		address,
		field.Section{Title: use, Fields: []field.Field{
			flag("carrier", i18n.T("Transporteur", "Carrier"), i18n.T("Steht bei der Wahl des Transporteurs oben.", "It comes first when a carrier is picked.")),
			flag("usual", i18n.T("Üblicher Transporteur", "Usual carrier"), i18n.T("Ist in neuen Begleitscheinen vorausgefüllt.", "It is pre-filled in new notes.")),
			retired,
		}})
}

// Check returns what keeps values from being saved as an entry.
func (k Kind) Check(v field.Values) rule.Findings {
	found := k.Schema().Check(v, ruleFormat, ruleRequired)
	CheckDigit(&found, ruleGLN, "gln", v.Get("gln"))
	if k == Partners && !registered(v) {
		for _, path := range []string{"street", "postcode", "city"} {
			if !v.Has(path) {
				found.Add(ruleRequired, path, i18n.T("Ohne eigene GLN ist die ganze Anschrift nötig.", "Without a GLN of its own, the whole address is needed."))
			}
		}
	}
	return found
}

// CheckDigit reports whether a GLN or GTIN is sound or absent, and adds a finding if not.
func CheckDigit(found *rule.Findings, broken rule.Rule, path, number string) bool {
	if number == "" || checkdigit.GS1(number) {
		return true
	}
	found.Add(broken, path, i18n.T("Die Prüfziffer von %s stimmt nicht. Bitte suchen Sie den Tippfehler.",
		"The check digit of %s is wrong. Please look for the typing error.").With(number))
	return false
}

// registered reports whether an entry's GLN is its alone.
func registered(v field.Values) bool { return v.Has("gln") && !v.Bool("unregistered") }

// Key returns an entry's natural key: its own GLN, or else its name and postcode.
func Key(v field.Values) string {
	if registered(v) {
		return v.Get("gln")
	}
	return search.Fold(v.Get("name")) + "/" + search.Fold(v.Get("postcode"))
}

// Address returns on one line the address whose fields' paths begin with a prefix.
func Address(v field.Values, prefix string) string {
	parts := []string{v.Get(prefix + "street"), strings.TrimSpace(v.Get(prefix+"postcode") + " " + v.Get(prefix+"city"))}
	if country := v.Get(prefix + "country"); country != "AT" {
		parts = append(parts, country)
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}
