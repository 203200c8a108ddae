// Package fault has the few kinds of error that a user can act on. Each
// carries a message that is safe to show; every other error is internal.
package fault

import (
	"errors"

	"meldeportal/domain/i18n"
)

// Kind classifies an error.
type Kind int

// The kinds of error.
const (
	Internal Kind = iota
	Invalid
	Unauthenticated
	Forbidden
	NotFound
	Conflict
	TooLarge
	TooMany
	Unavailable
)

// Error is an error with a message for the user.
type Error struct {
	Kind    Kind
	Field   string // the path of the field at fault, if there is one
	Message i18n.Text
}

func (e *Error) Error() string { return e.Message.EN }

// New returns an error of the given kind.
func New(kind Kind, message i18n.Text) error { return &Error{Kind: kind, Message: message} }

// At returns an Invalid error about one field.
func At(field string, message i18n.Text) error {
	return &Error{Kind: Invalid, Field: field, Message: message}
}

// Missing is the error for what does not exist or belongs to someone else.
func Missing() error {
	return New(NotFound, i18n.T(
		"Diese Seite oder diesen Eintrag gibt es nicht.",
		"This page or record does not exist."))
}

// Denied is the error for a user whose rights do not suffice.
func Denied() error {
	return New(Forbidden, i18n.T(
		"Dafür fehlt Ihnen die Berechtigung. Ihre Administration kann sie erteilen.",
		"You are not allowed to do this. Your administrator can grant the right."))
}

// FileTooLarge is the error for a file of records beyond a limit in bytes.
func FileTooLarge(limit int) error {
	return New(TooLarge, i18n.T(
		"Die Datei ist größer als %d MB. Bitte teilen Sie sie auf.",
		"The file is larger than %d MB. Please split it.").With(limit>>20))
}

// From returns the Error in err's chain, or an Internal one that reveals nothing.
func From(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Kind: Internal, Message: i18n.T(
		"Ein technischer Fehler ist aufgetreten. Bitte versuchen Sie es noch einmal.",
		"A technical error occurred. Please try again.")}
}

// Is reports whether err is an error of the given kind.
func Is(err error, kind Kind) bool { return err != nil && From(err).Kind == kind }
