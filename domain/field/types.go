package field

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"meldeportal/domain/amount"
	"meldeportal/domain/checkdigit"
	"meldeportal/domain/civil"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
)

// Type reads and writes the values of a field.
type Type interface {
	// Parse returns the canonical form of text, which is trimmed and not
	// empty, or says what is wrong with it.
	Parse(text string, n Notation) (canonical string, problem i18n.Text)
	// Show writes a canonical value for reading.
	Show(v Value, l i18n.Lang) string
}

// Notation is what is known about how the source writes numbers and dates.
// What stays ambiguous under it is a problem, never a guess.
type Notation struct {
	Mark  amount.Mark
	Order civil.Order
	// Lang is set for text that a person typed into a form in that language.
	Lang i18n.Lang
}

// Machine is the notation of XML and JSON.
func Machine() Notation { return Notation{Mark: amount.Point} }

// Text is free text of at most Max characters.
type Text struct {
	Max   int
	Lines bool
	// Secret text is never shown again, and File text is entered by upload.
	Secret, File bool
}

// Parse refuses what XML cannot carry, so that no input leads to an invalid message.
func (t Text) Parse(text string, _ Notation) (string, i18n.Text) {
	text = strings.ReplaceAll(text, "\r\n", "\n")
	for _, r := range text {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || r >= utf8.RuneError && r <= 0xFFFF {
			return "", i18n.T(
				"Der Text enthält das unzulässige Zeichen %U. Bitte tippen Sie die Stelle neu.",
				"The text contains the character %U, which is not allowed. Please retype it.").With(r)
		}
	}
	if n := utf8.RuneCountInString(text); n > t.Max {
		return "", i18n.T(
			"Erlaubt sind %d Zeichen, der Text hat %d. Bitte kürzen Sie ihn.",
			"The limit is %d characters and the text has %d. Please shorten it.").With(t.Max, n)
	}
	return text, i18n.Text{}
}

// Show returns the text.
func (Text) Show(v Value, _ i18n.Lang) string { return v.Text }

// Digits is a number that names something, such as a GLN, and so keeps its length.
type Digits struct{ Length int }

var scientific = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d\d+$`)

// CutShort objects to a long number that a spreadsheet has rounded, such as 9,00839E+12, and to nothing else.
func CutShort(text string) i18n.Text {
	if !scientific.MatchString(text) {
		return i18n.Text{}
	}
	return i18n.T(
		"„%s“ wurde von der Tabellenkalkulation gekürzt, die letzten Ziffern sind verloren. Formatieren Sie die Spalte als Text und tragen Sie die Nummer neu ein.",
		"“%s” was cut short by the spreadsheet and its last digits are lost. Format the column as text and enter the number again.").With(Excerpt(text))
}

// Parse drops the spaces that group a long number.
func (d Digits) Parse(text string, _ Notation) (string, i18n.Text) {
	digits := strings.Join(strings.Fields(text), "")
	if problem := CutShort(digits); !problem.IsZero() {
		return "", problem
	}
	if len(digits) != d.Length || !checkdigit.Digits(digits) {
		return "", i18n.T(
			"„%s“ ist keine Nummer mit %d Ziffern. Bitte prüfen Sie die Eingabe.",
			"“%s” is not a number of %d digits. Please check it.").With(Excerpt(text), d.Length)
	}
	return digits, i18n.Text{}
}

// Show returns the digits.
func (Digits) Show(v Value, _ i18n.Lang) string { return v.Text }

// Option is one of the fixed values of an Enum.
type Option struct {
	Value string
	Label i18n.Text
}

// Enum is a choice among a few fixed values.
type Enum []Option

// Parse takes a value or its label in either language.
func (e Enum) Parse(text string, _ Notation) (string, i18n.Text) {
	if slices.ContainsFunc(e, func(o Option) bool { return o.Value == text }) {
		return text, i18n.Text{}
	}
	folded := search.Fold(text)
	var de, en []string
	for _, o := range e {
		if folded == search.Fold(o.Value) || folded == search.Fold(o.Label.DE) || folded == search.Fold(o.Label.EN) {
			return o.Value, i18n.Text{}
		}
		de, en = append(de, o.Label.DE), append(en, o.Label.EN)
	}
	return "", i18n.T("„%s“ ist hier nicht möglich. Zur Wahl stehen: %s.", "“%s” is not possible here. Choose from: %s.").
		With(Excerpt(text), i18n.T(strings.Join(de, ", "), strings.Join(en, ", ")))
}

// Label returns the label of a value.
func (e Enum) Label(value string) i18n.Text {
	for _, o := range e {
		if o.Value == value {
			return o.Label
		}
	}
	return i18n.Same(value)
}

// Show returns the value's label.
func (e Enum) Show(v Value, l i18n.Lang) string { return e.Label(v.Text).In(l) }

// Edit returns the value, which is what a drop-down list posts.
func (Enum) Edit(v Value, _ i18n.Lang) string { return v.Text }

// Flag is yes or no, as "true" or "false". Unless it is Optional, which keeps
// "no" apart from "not stated", no is stored as empty.
type Flag struct{ Optional bool }

// Parse takes the ways in which people tick a cell.
func (f Flag) Parse(text string, _ Notation) (string, i18n.Text) {
	switch strings.ToLower(text) {
	case "true", "ja", "j", "yes", "y", "x", "1", "wahr":
		return "true", i18n.Text{}
	case "false", "nein", "n", "no", "0", "falsch":
		if f.Optional {
			return "false", i18n.Text{}
		}
		return "", i18n.Text{}
	}
	return "", i18n.T("„%s“ ist weder ja noch nein. Bitte schreiben Sie eines von beiden.",
		"“%s” is neither yes nor no. Please write one of the two.").With(Excerpt(text))
}

// Options returns yes and no.
func (Flag) Options() Enum {
	return Enum{{"true", i18n.T("ja", "yes")}, {"false", i18n.T("nein", "no")}}
}

// Show returns yes or no.
func (f Flag) Show(v Value, l i18n.Lang) string { return f.Options().Show(v, l) }

// Edit returns the canonical value, which is what the form's control posts.
func (Flag) Edit(v Value, _ i18n.Lang) string { return v.Text }

// Excerpt shortens a user's text for quoting in a message.
func Excerpt(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}
