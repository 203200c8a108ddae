// Package search turns text into the words that a search compares.
package search

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	spellings = strings.NewReplacer("ae", "a", "oe", "o", "ue", "u", "ß", "ss", "ı", "i", "ł", "l", "đ", "d", "ø", "o")
	umlauts   = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss", "ı", "i", "ł", "l", "đ", "d", "ø", "o")
)

// plain returns text in lower case and without accents, with a space for all but letters and digits.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		case r > unicode.MaxASCII && unicode.Is(unicode.Mn, r):
			return -1
		}
		return ' '
	}, norm.NFD.String(text))
}

// Words splits text into lower-case words without accents, in which Müller,
// Mueller and Muller are the same.
func Words(text string) []string { return strings.Fields(spellings.Replace(plain(text))) }

// nameKey is stricter than Fold, as a name is taken without a person looking:
// Müller and Mueller are the same, but Bauer and Baur are two firms.
func nameKey(name string) string {
	return strings.ReplaceAll(plain(umlauts.Replace(strings.ToLower(norm.NFC.String(name)))), " ", "")
}

// Fold returns text's words run together, for comparing labels and headings
// whatever their case, spacing and spelling of umlauts.
func Fold(text string) string { return strings.Join(Words(text), "") }

// Contains reports whether every word occurs somewhere in folded, a result
// of Fold. German compounds are why a word may stand inside another.
func Contains(folded string, words []string) bool {
	return !slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(folded, w) })
}
