package aval

import (
	"slices"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// The paths of fields are the API's own attribute names, so one list of fields
// serves the forms, the pages and the wire.

// The field.Sources of the area, beside one for each catalogue.
const (
	PartnerSource  = "aval-partners"
	MatchingSource = "aval-matchings"
)

const (
	extended  = "extendedInformation"
	documents = "documents"

	// The most entries of extended information, and of documents, that one record holds.
	maxExtended  = 200
	maxDocuments = 100
)

func schemaOf(kind string) *field.Schema {
	if kind == OrderKind {
		return field.NewSchema(slices.Concat(orderHead(), orderSections(), orderExtras(), []field.Section{extendedSection()})...)
	}
	return field.NewSchema(slices.Concat(matchingHead(), wordingSections(), contractSections(), []field.Section{extendedSection()})...)
}

// wireFields returns a subject's attributes, without its id, state and lists.
func wireFields(s Subject) []field.Field {
	var fields []field.Field
	sections := map[Subject]func() []field.Section{Matching: wordingSections, Contract: contractSections, Transaction: orderSections}[s]
	for _, section := range sections() {
		if section.List == "" {
			fields = append(fields, section.Fields...)
		}
	}
	return fields
}

func entry(path, de, en string, t field.Type) field.Field {
	return field.Field{Path: path, Label: i18n.T(de, en), Type: t}
}

func wide(f field.Field) field.Field {
	f.Wide = true
	return f
}

func more(f field.Field) field.Field {
	f.More = true
	return f
}

func hinted(f field.Field, de, en string) field.Field {
	f.Hint = i18n.T(de, en)
	return f
}

// The standard sets no lengths (4.5). These bind only our own users.
func line() field.Type  { return field.Text{Max: 255} }
func prose() field.Type { return field.Text{Max: 2000, Lines: true} }

// below puts fields under a path, and names them after it.
func below(path string, name i18n.Text, fields ...field.Field) []field.Field {
	for i, f := range fields {
		fields[i].Path, fields[i].Short, fields[i].Label = path+"."+f.Path, f.Label, i18n.Same("%s: %s").With(name, f.Label)
	}
	return fields
}

func period(path, de, en string) field.Section {
	return field.Section{Title: i18n.T(de, en), Fields: below(path, i18n.T(de, en),
		hinted(entry("start", "Von", "From", moment{}), "TT.MM.JJJJ, auch mit hh:mm", "YYYY-MM-DD, also with hh:mm"),
		entry("end", "Bis", "Until", moment{end: true}),
	)}
}

func extendedSection() field.Section {
	title := i18n.T("Zusatzinformation", "Extended information")
	key := entry("key", "Schlüssel", "Key", line())
	key.Required = true
	return field.Section{
		Title: title, List: extended, MaxRows: maxExtended, Rare: true,
		Hint: i18n.T("Schlüssel und Typ sind mit dem Partner abzustimmen. Ein bekannter Schlüssel ersetzt den früheren Inhalt.",
			"Agree on keys and types with the partner. A known key replaces the earlier content."),
		Fields: below(extended+".*", title, key, entry("type", "Typ", "Type", line()), wide(entry("content", "Inhalt", "Content", prose()))),
	}
}

func partnerAndRole() []field.Field {
	return []field.Field{
		wide(entry("partner", "Partner", "Partner", field.Code{Source: PartnerSource, Few: true})),
		entry("role", "Unsere Rolle", "Our role", Roles()),
	}
}
