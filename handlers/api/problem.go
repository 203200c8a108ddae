package api

import (
	"crypto/rand"
	"errors"
	"net/http"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/handlers/site"
)

// problem is an error as RFC 9457 has it.
type problem struct {
	Title  string    `json:"title"`
	Status int       `json:"status"`
	Detail string    `json:"detail"`
	Errors []finding `json:"errors,omitempty"`
	// Reference finds an internal error in the log.
	Reference string `json:"reference,omitempty"`
}

type finding struct {
	Rule     string        `json:"rule,omitempty"`
	Severity rule.Severity `json:"severity"`
	Field    string        `json:"field"`
	Message  string        `json:"message"`
}

func (c *call) findings(found rule.Findings) []finding {
	list := make([]finding, len(found))
	for i, f := range found {
		list[i] = finding{f.Rule, f.Severity, f.Field, f.Message.In(c.lang)}
	}
	return list
}

// flaws is an error that names every field at fault.
type flaws rule.Findings

func (f flaws) Error() string { return f.Unwrap().Error() }

func (f flaws) Unwrap() error {
	return fault.New(fault.Invalid, i18n.T("Nichts wurde geändert. Fehler: %d.", "Nothing was changed. Errors: %d.").With(len(f)))
}

// malformed is the error for a body that is not the JSON that was expected.
type malformed struct{ error }

func (a *API) fail(w http.ResponseWriter, c *call, err error) {
	status, e := site.Explain(err)
	p := problem{Detail: e.Message.In(c.lang)}
	if found, ok := errors.AsType[flaws](err); ok {
		p.Errors = c.findings(rule.Findings(found))
	} else if e.Field != "" {
		p.Errors = []finding{{Severity: rule.Error, Field: e.Field, Message: p.Detail}}
	}
	switch cause, isMalformed := errors.AsType[malformed](err); {
	case isMalformed:
		status = http.StatusBadRequest
		p.Detail = i18n.T("Der Inhalt ist nicht das erwartete JSON: %s", "The body is not the expected JSON: %s").With(cause.Error()).In(c.lang)
	case e.Kind == fault.Unauthenticated:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case e.Kind == fault.TooMany:
		w.Header().Set("Retry-After", "1")
	case e.Kind == fault.Internal && c.Context().Err() == nil:
		p.Reference = rand.Text()[:8]
		a.Log.ErrorContext(c.Context(), "request failed", "route", c.Pattern, "reference", p.Reference, "error", err)
	}
	p.Title, p.Status = http.StatusText(status), status
	send(w, "application/problem+json", answer(status, "", p))
}
