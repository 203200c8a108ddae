package aval

import (
	"errors"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
)

// API is each tenant's AvaL API, for its partners' systems.
type API struct {
	Accounts *account.Service
	AvaL     *aval.Service
	Log      *slog.Logger
}

// Mount adds the API to a site.
func (a *API) Mount(s *site.Site) { s.HandleTokens("/aval/{tenant}/{path...}", a) }

func (a *API) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer, err := a.answer(w, r)
	if err != nil {
		answer = aval.Refuse(err)
	}
	switch {
	case fault.Is(err, fault.Internal) && r.Context().Err() == nil:
		a.Log.ErrorContext(r.Context(), "request failed", "route", r.Pattern, "error", err)
	case answer.Status == http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
	}
	if len(answer.Body) > 0 {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(answer.Status)
	_, _ = w.Write(answer.Body) // a caller that has gone needs no answer
}

func (a *API) answer(w http.ResponseWriter, r *http.Request) (aval.Answer, error) {
	tenant, err := a.Accounts.TenantBySlug(r.Context(), r.PathValue("tenant"))
	if err == nil && !tenant.Uses(aval.Area) {
		err = fault.Missing()
	}
	if err != nil {
		return aval.Answer{}, err
	}
	partner, err := a.AvaL.Partners.Authenticate(r.Context(), tenant.ID, bearer(r))
	if err != nil {
		return aval.Answer{}, err
	}
	q, err := resolve(r.Method, r.PathValue("path"))
	if err != nil {
		return aval.Answer{}, err
	}
	q.ContentType = r.Header.Get("Content-Type")
	if q.Body, err = readBody(w, r, q.Operation.MaxBody()); err != nil {
		return aval.Answer{}, err
	}
	return a.AvaL.Receive(r.Context(), tenant, partner, q)
}

func bearer(r *http.Request) string {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	return ""
}

// resolve finds the operation for a path, also in the older forms: below /v1,
// with a slash at the end, and with cancellation-request.
func resolve(method, path string) (aval.Request, error) {
	path = strings.TrimSuffix(strings.TrimPrefix(path, "v1/"), "/")
	segments := strings.Split(strings.Replace(path, "/cancellation-request", "/cancellationRequest", 1), "/")
	err := fault.New(fault.NotFound, i18n.T("Diesen Pfad gibt es nicht.", "There is no such path."))
	for _, op := range aval.Operations() {
		q := aval.Request{Operation: op}
		fits := slices.EqualFunc(strings.Split(op.Path, "/")[1:], segments, func(pattern, segment string) bool {
			switch pattern {
			case "{avalId}":
				q.AvalID = segment
			case "{transactionId}":
				q.TransactionID = segment
			default:
				return pattern == segment
			}
			return true
		})
		if fits && op.Method == method {
			return q, nil
		} else if fits {
			err = fault.New(fault.Conflict, i18n.T("Diese Methode gibt es für den Pfad nicht.", "The path does not have this method."))
		}
	}
	return aval.Request{}, err
}

func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, fault.New(fault.TooLarge, i18n.T("Erlaubt sind 1 MB JSON und Dokumente bis 10 MB.", "The limits are 1 MB of JSON and 10 MB for a document."))
	} else if err != nil {
		return nil, fault.New(fault.Invalid, i18n.T("Die Anfrage ist unvollständig.", "The request is incomplete."))
	}
	return body, nil
}
