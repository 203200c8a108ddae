// Package api is the JSON API for other programs, and the page on which their tokens are made.
package api

import (
	"context"
	_ "embed" // for the OpenAPI document
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/aval"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
	"meldeportal/domain/report"
	"meldeportal/domain/token"
	"meldeportal/handlers/site"
)

// Base is where the API's paths begin.
const Base = "/api/v1"

//go:embed openapi.json
var document []byte

// API serves the same domain calls as the pages do.
type API struct {
	Tokens  *token.Service
	Reports *report.Service
	Imports *imports.Service
	AvaL    *aval.Service
	Feed    report.Feed
	Log     *slog.Logger

	limits limits
}

// Mount adds the API to a site.
func (a *API) Mount(s *site.Site) {
	handle := func(pattern string, role account.Role, h handler) {
		method, path, _ := strings.Cut(pattern, " ")
		s.HandleTokens(method+" "+Base+path, a.serve(role, h))
	}
	read := func(path string, h func(*call) (any, error)) {
		handle("GET "+path, account.Reader, func(c *call) (token.Answer, error) {
			body, err := h(c)
			return answer(http.StatusOK, "", body), err
		})
	}
	write := func(pattern string, h handler) { handle(pattern, account.Clerk, a.once(h)) }

	read("/kinds", a.kinds)
	read("/records", a.search)
	read("/records/{id}", a.get)
	read("/records/{id}/revisions", a.revisions)
	read("/changes", a.changes)
	write("POST /records", a.create)
	write("PATCH /records/{id}", a.correct)
	write("POST /records/{id}/submit", a.act(a.submit))
	write("POST /records/{id}/recall", a.act(a.recall))
	write("POST /records/{id}/discard", a.act(a.discard))
	write("POST /records/{id}/delete", a.act(a.delete))
	read("/steps", a.openings)
	write("POST /steps", a.step)

	handle("POST /imports", account.Clerk, a.upload)
	read("/imports/{id}", a.getImport)
	read("/imports/{id}/rows", a.importRows)
	write("POST /imports/{id}/confirm", a.confirmImport)
	write("POST /imports/{id}/undo", a.undoImport)

	s.HandleTokens("GET "+Base+"/openapi.json", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		send(w, "application/json", token.Answer{Status: http.StatusOK, Body: document})
	}))
	s.HandleTokens(Base+"/", a.serve(account.Reader, func(*call) (token.Answer, error) {
		return token.Answer{}, fault.New(fault.NotFound, i18n.T("Diesen Pfad gibt es mit dieser Methode nicht. Siehe %s/openapi.json.",
			"There is no such path with this method. See %s/openapi.json.").With(Base))
	}))
	a.mountTokens(s)
}

// call is a request whose token has been admitted.
type call struct {
	*http.Request
	header http.Header
	token  token.Token
	by     account.Actor
	lang   i18n.Lang
	body   []byte
}

type handler func(*call) (token.Answer, error)

func (a *API) serve(role account.Role, h handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c := &call{Request: r, header: w.Header(), lang: i18n.EN}
		if strings.HasPrefix(r.Header.Get("Accept-Language"), string(i18n.DE)) {
			c.lang = i18n.DE
		}
		var result token.Answer
		err := a.admit(c, role)
		if err == nil {
			result, err = h(c)
		}
		if err != nil {
			a.fail(w, c, err)
			return
		}
		send(w, "application/json", result)
	})
}

func (a *API) admit(c *call, role account.Role) (err error) {
	scheme, secret, _ := strings.Cut(c.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		secret = ""
	}
	if c.token, c.by, err = a.Tokens.Admit(c.Context(), strings.TrimSpace(secret)); err != nil {
		return err
	}
	if !a.limits.allow(c.token.ID, a.Tokens.Clock()) {
		return fault.New(fault.TooMany, i18n.T("Erlaubt sind %d Anfragen je Sekunde und Token. Bitte warten Sie kurz.",
			"The limit is %d requests a second for each token. Please wait a moment.").With(PerSecond))
	}
	c.Request = c.WithContext(account.NewContext(c.Context(), c.by))
	return c.by.Require(role)
}

// once runs a request with a JSON body in one transaction, and at most once for its Idempotency-Key.
func (a *API) once(h handler) handler {
	return func(c *call) (result token.Answer, err error) {
		if c.body, err = io.ReadAll(http.MaxBytesReader(nil, c.Body, site.MaxForm)); err != nil {
			return result, err
		}
		result, _, err = a.remembered(c, audit.Sum(c.body), h)
		return result, err
	}
}

func (a *API) remembered(c *call, digest string, h handler) (result token.Answer, replayed bool, err error) {
	const longestKey = 255
	key := c.Header.Get("Idempotency-Key")
	if len(key) > longestKey || strings.ContainsFunc(key, func(r rune) bool { return r < ' ' || r > '~' }) {
		return result, false, fault.At("Idempotency-Key", i18n.T("Erlaubt sind bis zu %d ASCII-Zeichen.", "Up to %d ASCII characters are allowed.").With(longestKey))
	}
	fingerprint := audit.Sum(fmt.Append(nil, c.Method, " ", c.URL.RequestURI(), " ", digest))
	result, replayed, err = a.Tokens.Once(c.Context(), c.token, key, fingerprint, func(ctx context.Context) (token.Answer, error) {
		inside := *c
		inside.Request = c.WithContext(ctx)
		return h(&inside)
	})
	if replayed {
		c.header.Set("Idempotent-Replayed", "true")
	}
	return result, replayed, err
}

func answer(status int, location string, body any) token.Answer {
	content, _ := json.Marshal(body) // plain data always marshals
	return token.Answer{Status: status, Location: location, Body: append(content, '\n')}
}

func send(w http.ResponseWriter, contentType string, a token.Answer) {
	w.Header().Set("Content-Type", contentType)
	if a.Location != "" {
		w.Header().Set("Location", a.Location)
	}
	w.WriteHeader(a.Status)
	_, _ = w.Write(a.Body) // a client that has gone needs no answer
}
