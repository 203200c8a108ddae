package site

import (
	"crypto/rand"
	"errors"
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

// Explain returns the HTTP status and the safe message for an error.
func Explain(err error) (int, *fault.Error) {
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = fault.New(fault.TooLarge, i18n.T("Die Anfrage ist größer als die erlaubten %d MB.",
			"The request is larger than the %d MB that are allowed.").With(large.Limit>>20))
	}
	e := fault.From(err)
	return map[fault.Kind]int{
		fault.Internal: http.StatusInternalServerError, fault.Invalid: http.StatusUnprocessableEntity,
		fault.Unauthenticated: http.StatusUnauthorized, fault.Forbidden: http.StatusForbidden,
		fault.NotFound: http.StatusNotFound, fault.Conflict: http.StatusConflict,
		fault.TooLarge: http.StatusRequestEntityTooLarge, fault.TooMany: http.StatusTooManyRequests,
		fault.Unavailable: http.StatusServiceUnavailable,
	}[e.Kind], e
}

// Fail answers with the error page. An internal error goes to the log, and
// only its reference to the user.
func (r *Request) Fail(w http.ResponseWriter, err error) {
	status, e := Explain(err)
	title, reference := i18n.T("Das ging nicht", "That did not work"), ""
	switch e.Kind {
	case fault.NotFound:
		title = i18n.T("Nicht gefunden", "Not found")
	case fault.Forbidden:
		title = i18n.T("Keine Berechtigung", "Not allowed")
	case fault.Internal:
		if r.Context().Err() != nil {
			return // the reader has gone
		}
		reference = rand.Text()[:8]
		r.site.Log.ErrorContext(r.Context(), "request failed", "route", r.Pattern, "reference", reference, "error", err)
	default:
	}
	if err := r.RenderStatus(w, status, ui.Problem(title.In(r.Lang()), e.Message.In(r.Lang()), reference)); err != nil {
		http.Error(w, e.Message.In(r.Lang()), status)
	}
}

// ErrorPage returns a handler that answers every request with an error's page.
func (s *Site) ErrorPage(err error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, plain *http.Request) {
		r := &Request{Request: plain.WithContext(i18n.NewContext(plain.Context(), language(plain))), site: s}
		r.Fail(w, err)
	})
}

// RenderRefusal answers with a form's page, and with the reason why it was refused if there is a problem.
func (r *Request) RenderRefusal(w http.ResponseWriter, problem error, page func(reason i18n.Text) templ.Component) error {
	if problem == nil {
		return r.Render(w, page(i18n.Text{}))
	}
	status, e := Explain(problem)
	if e.Kind == fault.Internal {
		return problem
	}
	return r.RenderStatus(w, status, page(e.Message))
}
