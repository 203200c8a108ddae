// Package auth has the pages for logging in and out, and for the first start.
package auth

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/auth"
	"meldeportal/web/templates/ui"
)

// Pages are the pages before the login.
type Pages struct {
	Accounts *account.Service
	// Demo has the accounts that the demo's login page offers with one click.
	Demo []auth.DemoAccount
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	s.Handle(site.Anyone, "GET /login", p.showLogin)
	s.Handle(site.Anyone, "POST /login", p.login)
	s.Handle(site.Anyone, "POST /language", chooseLanguage)
	s.Handle(site.LoggedIn, "POST /logout", p.logout)
	s.Handle(site.LoggedIn, "GET /{$}", enter)
}

func (p *Pages) showLogin(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, auth.Login(auth.LoginView{Next: r.FormValue("next"), Demo: p.Demo}))
}

func (p *Pages) login(w http.ResponseWriter, r *site.Request) error {
	view := auth.LoginView{Email: r.PostFormValue("email"), Next: r.PostFormValue("next"), Demo: p.Demo}
	token, err := p.Accounts.Login(r.Context(), view.Email, r.PostFormValue("password"), r.Address())
	if fault.Is(err, fault.Internal) {
		return err
	} else if err != nil {
		status, e := site.Explain(err)
		view.Problem = e.Message
		return r.RenderStatus(w, status, auth.Login(view))
	}
	if err := p.Accounts.Logout(r.Context(), r.Visitor.Session); err != nil {
		return err
	}
	if err := r.SetLogin(w, token); err != nil {
		return err
	}
	return r.Redirect(w, view.Next)
}

func (p *Pages) logout(w http.ResponseWriter, r *site.Request) error {
	if err := p.Accounts.Logout(r.Context(), r.Visitor.Session); err != nil {
		return err
	}
	if err := r.SetLogin(w, ""); err != nil {
		return err
	}
	return r.Done(w, "/login", i18n.T("Sie sind abgemeldet.", "You are logged out."))
}

// enter leads to the user's first tenant.
func enter(w http.ResponseWriter, r *site.Request) error {
	if len(r.Visitor.Memberships) == 0 {
		return r.Redirect(w, "/operator")
	}
	return r.Redirect(w, ui.TenantURL(r.Visitor.Memberships[0].Tenant))
}

func chooseLanguage(w http.ResponseWriter, r *site.Request) error {
	language := i18n.DE
	if r.PostFormValue("language") == string(i18n.EN) {
		language = i18n.EN
	}
	r.SetLanguage(w, language)
	return r.Redirect(w, r.PostFormValue("back"))
}
