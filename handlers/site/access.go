package site

import (
	"net/http"
	"net/url"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

// serve is the way of every page: who is asking, may they, and what came of it.
func (s *Site) serve(w http.ResponseWriter, plain *http.Request, route *Route, h Handler) {
	plain.Body = http.MaxBytesReader(w, plain.Body, bodyLimit(plain, route))
	r := &Request{Request: plain.WithContext(i18n.NewContext(plain.Context(), language(plain))), site: s}
	defer func() {
		if r.MultipartForm != nil {
			_ = r.MultipartForm.RemoveAll() // what is left is the system's to clear
		}
	}()
	if err := s.answer(w, r, route, h); err != nil {
		r.Fail(w, err)
	}
}

// EnrolPath is the page on which a user sets up a second factor.
const EnrolPath = "/account/totp"

func (s *Site) answer(w http.ResponseWriter, r *Request, route *Route, h Handler) error {
	switch err := s.admit(r, route); {
	case fault.Is(err, fault.Unauthenticated):
		return s.askForLogin(w, r)
	case fault.Is(err, fault.Forbidden):
		s.Log.WarnContext(r.Context(), "access denied", "user", r.Visitor.User.ID, "route", route.Pattern)
		return err
	case err != nil:
		return err
	case r.Actor.Tenant.RequireTOTP && !r.Visitor.User.TOTP:
		return s.askForSecondFactor(w, r)
	}
	if route.Sensitive && r.Method == http.MethodPost {
		if confirmed, err := s.confirm(w, r); !confirmed {
			return err
		}
	}
	// A route for uploads reads its body itself.
	if route.MaxBody == 0 {
		if err := r.ReadForm(); err != nil {
			return err
		}
	}
	return h(w, r)
}

func (s *Site) askForSecondFactor(w http.ResponseWriter, r *Request) error {
	if r.Method == http.MethodGet && r.Header.Get("HX-Request") == "" {
		return r.Redirect(w, EnrolPath)
	}
	return s.askForLogin(w, r) // which keeps what was typed, and the next login leads to the set-up
}

func (s *Site) admit(r *Request, route *Route) (err error) {
	r.Visitor, err = s.Accounts.Resume(r.Context(), r.LoginToken(), !r.IsPoll())
	switch {
	case route.Access == Anyone && fault.Is(err, fault.Unauthenticated):
		return nil
	case err != nil:
		return err
	case route.Access == Operators && !r.Visitor.User.Operator:
		return fault.Denied()
	case route.Access != Members:
		return nil
	}
	for _, m := range r.Visitor.Memberships {
		if m.Tenant.Slug != r.PathValue("tenant") {
			continue
		}
		r.Actor = m.Actor()
		r.Request = r.WithContext(account.NewContext(r.Context(), r.Actor))
		if route.Area != "" && !m.Tenant.Uses(route.Area) {
			break
		}
		return r.Actor.Require(route.Role)
	}
	return fault.Missing()
}

// askForLogin sends a visitor to the login page, unless that would lose what they typed.
func (s *Site) askForLogin(w http.ResponseWriter, r *Request) error {
	switch {
	case r.Header.Get("HX-Request") != "":
		w.WriteHeader(http.StatusUnauthorized)
	case r.Method == http.MethodPost && r.LoginToken() != "" && r.ReadForm() == nil && len(r.PostForm) > 0:
		return r.rescue(w)
	case r.Method == http.MethodGet && r.URL.Path != "/":
		http.Redirect(w, r.Request, "/login?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
	default:
		http.Redirect(w, r.Request, "/login", http.StatusSeeOther)
	}
	return nil
}

// rescue answers with a page that holds the posted form, but for its secrets and the content of its files.
func (r *Request) rescue(w http.ResponseWriter) error {
	for name := range r.PostForm {
		if strings.Contains(strings.ToLower(name), "password") || strings.Contains(strings.ToLower(name), "secret") {
			r.PostForm.Del(name)
		}
	}
	files := map[string]string{}
	if r.MultipartForm != nil {
		for name, headers := range r.MultipartForm.File {
			files[name] = field.Excerpt(headers[0].Filename)
		}
	}
	return r.RenderStatus(w, http.StatusUnauthorized, ui.Rescue(r.URL.RequestURI(), r.PostForm, files))
}
