package field

import (
	"context"

	"meldeportal/domain/i18n"
)

// Code is a key from a list that lives outside the code: a waste type, a
// partner, a programme. People enter and see its name.
type Code struct {
	// Source names the list among the Sources.
	Source string
	// Unlisted reads a key that the list lacks; without it, such a key is a problem.
	Unlisted Type
	// Few offers the list as a drop-down instead of a search.
	Few bool
}

// Parse reads text that the source did not know.
func (c Code) Parse(text string, n Notation) (string, i18n.Text) {
	if c.Unlisted != nil {
		code, problem := c.Unlisted.Parse(text, n)
		if problem.IsZero() || scientific.MatchString(text) {
			return code, problem
		}
	}
	if digits, ok := c.Unlisted.(Digits); ok {
		return "", i18n.T(
			"„%s“ passt zu keinem oder zu mehreren Einträgen. Wählen Sie einen aus der Liste; fehlt er dort, geht auch seine %d-stellige Nummer.",
			"“%s” matches no entry, or several. Pick one from the list; if it is missing there, its %d-digit number also works.").With(Excerpt(text), digits.Length)
	}
	return "", i18n.T("„%s“ passt zu keinem oder zu mehreren Einträgen. Bitte wählen Sie einen aus der Liste.",
		"“%s” matches no entry, or several. Please pick one from the list.").With(Excerpt(text))
}

// Show returns what the code was called when it was entered.
func (Code) Show(v Value, _ i18n.Lang) string {
	if v.Label != "" {
		return v.Label
	}
	return v.Text
}

// Choice is one entry of a Source.
type Choice struct {
	Code string
	// Label is what a picker puts into the input; the source must find it again.
	Label  string
	Detail string
	// Exact is set if the query names this entry beyond doubt: by its code,
	// its key number or its whole label.
	Exact bool
	// Fill has canonical text for other fields, such as a partner's address.
	// A path that starts with a dot is a sibling: .name beside sender.gln is sender.name.
	Fill map[string]string
}

// Query asks a Source for entries.
type Query struct {
	Tenant int64 // 0 when a file is checked offline
	// Text is what was typed; empty asks for the most useful entries.
	Text string
	// Path is the field that is being filled, and Record what else is known.
	Path   string
	Record Values
	Limit  int
}

// Source is a list that Code fields choose from.
type Source interface {
	// Search returns the best matches first, exact ones before all others.
	Search(ctx context.Context, q Query) ([]Choice, error)
}

// Sources are the lists by name.
type Sources map[string]Source

// Search asks the named source. One that does not exist has no entries.
func (s Sources) Search(ctx context.Context, source string, q Query) ([]Choice, error) {
	if list, ok := s[source]; ok {
		return list.Search(ctx, q)
	}
	return nil, nil
}
