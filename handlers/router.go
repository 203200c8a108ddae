// Package handlers is the portal's HTTP server: the router and its middleware
// here, and one sub-package for each area.
package handlers

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/static"
)

// Router serves a site's routes. ready says whether the portal can do its work.
func Router(s *site.Site, ready func(context.Context) error) http.Handler {
	missing := func(http.ResponseWriter, *site.Request) error { return fault.Missing() }
	s.Handle(site.LoggedIn, "/", missing)
	// Within a tenant, the page that says so keeps the navigation.
	s.Area("").Handle(account.Reader, "GET /{unknown...}", missing)

	// Browsers say where a request comes from, so forms need no token against CSRF.
	sameOrigin := http.NewCrossOriginProtection()
	sameOrigin.SetDenyHandler(s.ErrorPage(fault.New(fault.Forbidden, i18n.T(
		"Diese Anfrage kam von einer anderen Website und wurde nicht ausgeführt.",
		"This request came from another website and was not carried out."))))
	crashed := s.ErrorPage(fault.From(nil))

	mux := http.NewServeMux()
	for _, route := range s.Routes() {
		if route.Access == site.Tokens {
			mux.Handle(route.Pattern, route)
		} else {
			mux.Handle(route.Pattern, sameOrigin.Handler(route))
		}
	}
	mux.HandleFunc("GET /static/", static.Serve)
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		if err := ready(r.Context()); err != nil {
			http.Error(w, "not ready", http.StatusServiceUnavailable)
			return
		}
		_, _ = fmt.Fprintln(w, "ok")
	})
	return logged(s.Log, hardened(recovered(s.Log, crashed, mux)))
}

func hardened(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

func recovered(log *slog.Logger, crashed, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			switch cause := recover(); cause {
			case nil:
			case http.ErrAbortHandler:
				panic(cause)
			default:
				log.ErrorContext(r.Context(), "panic", "route", r.Pattern, "cause", cause, "stack", string(debug.Stack()))
				crashed.ServeHTTP(w, r)
			}
		}()
		next.ServeHTTP(w, r)
	})
}

// logged writes the route's pattern and not the address, which can hold a name or a token.
func logged(log *slog.Logger, next http.Handler) http.Handler {
	return Observed(func(r *http.Request, status int, took time.Duration) {
		level := slog.LevelInfo
		if r.Method == http.MethodGet && status < http.StatusBadRequest {
			level = slog.LevelDebug
		}
		log.Log(r.Context(), level, "request", "route", r.Pattern, "status", status, "ms", took.Milliseconds())
	}, next)
}

// Observed shows each request to an observer, once it has been answered.
func Observed(observer func(r *http.Request, status int, took time.Duration), next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start, recorder := time.Now(), &statusRecorder{ResponseWriter: w, status: http.StatusOK}
		next.ServeHTTP(recorder, r)
		observer(r, recorder.status, time.Since(start))
	})
}

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (s *statusRecorder) WriteHeader(status int) {
	s.status = status
	s.ResponseWriter.WriteHeader(status)
}

func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }
