// Package i18n holds text in the portal's two languages.
//
// Both wordings stand side by side where they are used, so a translation
// cannot be missing or stale, and a stored finding can be read in either.
package i18n

import (
	"context"
	"fmt"
)

// Lang is a language of the user interface.
type Lang string

// The supported languages. German is the default.
const (
	DE Lang = "de"
	EN Lang = "en"
)

// Text is one message in both languages.
type Text struct {
	DE string `json:"de"`
	EN string `json:"en"`
}

// T pairs a German and an English wording.
func T(de, en string) Text { return Text{de, en} }

// Same is text that reads the same in both languages: a name or a number.
func Same(s string) Text { return Text{s, s} }

// In returns the wording in l.
func (t Text) In(l Lang) string {
	if l == EN {
		return t.EN
	}
	return t.DE
}

// IsZero reports whether there is no text.
func (t Text) IsZero() bool { return t == Text{} }

// Localizer is a value that each language writes in its own way.
type Localizer interface{ In(Lang) string }

// With formats both wordings like fmt.Sprintf. A Localizer among the
// arguments is written in the language of the wording.
func (t Text) With(args ...any) Text {
	format := func(l Lang) string {
		local := make([]any, len(args))
		for i, arg := range args {
			if loc, ok := arg.(Localizer); ok {
				arg = loc.In(l)
			}
			local[i] = arg
		}
		return fmt.Sprintf(t.In(l), local...)
	}
	return Text{format(DE), format(EN)}
}

type langKey struct{}

// NewContext returns a context that carries the reader's language.
func NewContext(ctx context.Context, l Lang) context.Context {
	return context.WithValue(ctx, langKey{}, l)
}

// From returns the reader's language.
func From(ctx context.Context) Lang {
	if l, _ := ctx.Value(langKey{}).(Lang); l == EN {
		return EN
	}
	return DE
}
