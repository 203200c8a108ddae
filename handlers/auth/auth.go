// Package auth has the pages for logging in and out, and for one's own account.
package auth

import (
	"net/http"
	"net/url"

	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/sso"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/auth"
	"meldeportal/web/templates/ui"
)

// Pages are the pages before the login, and those about the user's own account.
type Pages struct {
	Accounts *account.Service
	// SSO is nil where there is no single sign-on.
	SSO *sso.Client
	// Demo has the accounts that the demo's login page offers with one click.
	Demo []auth.DemoAccount
}

// Mount adds the pages to a site.
func (p *Pages) Mount(s *site.Site) {
	s.Handle(site.Anyone, "GET /login", p.showLogin)
	s.Handle(site.Anyone, "POST /login", p.login)
	s.Handle(site.Anyone, "GET /login/code", showCode)
	s.Handle(site.Anyone, "POST /login/code", p.finishLogin)
	s.Handle(site.Anyone, "GET /login/sso", p.beginSSO)
	s.Handle(site.Anyone, "GET "+SSOReturnPath, p.finishSSO)
	s.Handle(site.Anyone, "GET /invitation/{token}", p.showInvitation)
	s.Handle(site.Anyone, "POST /invitation/{token}", p.accept)
	s.Handle(site.Anyone, "GET /reset", p.showForgotten)
	s.Handle(site.Anyone, "POST /reset", p.askForReset)
	s.Handle(site.Anyone, "GET /reset/{token}", p.showReset)
	s.Handle(site.Anyone, "POST /reset/{token}", p.reset)
	s.Handle(site.Anyone, "POST /language", chooseLanguage)
	s.Handle(site.LoggedIn, "POST /logout", p.logout)
	s.Handle(site.LoggedIn, "GET /{$}", enter)

	s.LinkUser(site.UserLink{Label: i18n.T("Mein Konto", "My account"), Path: "/account"})
	s.Handle(site.LoggedIn, "GET /account", p.showAccount)
	s.Handle(site.LoggedIn, "GET /account/password", showPassword)
	s.Handle(site.LoggedIn, "POST /account/password", p.changePassword) // it asks for the password itself
	s.Handle(site.LoggedIn, "POST /account/password/first", p.changePassword).Sensitive = true
	s.Handle(site.LoggedIn, "GET "+site.EnrolPath, p.showEnrolment)
	s.Handle(site.LoggedIn, "POST "+site.EnrolPath, p.enrol).Sensitive = true
	s.Handle(site.LoggedIn, "POST /account/totp/delete", p.disableTOTP).Sensitive = true
	s.Handle(site.LoggedIn, "POST /account/sso", p.linkSSO).Sensitive = true
	s.Handle(site.LoggedIn, "POST /account/sso/delete", p.unlinkSSO).Sensitive = true
	s.Handle(site.LoggedIn, "POST /account/logins/end", p.endLogins).Sensitive = true
	s.Handle(site.LoggedIn, "POST /account/mail", p.chooseMail)
}

func (p *Pages) loginView(r *site.Request) auth.LoginView {
	return auth.LoginView{Email: r.PostFormValue("email"), Next: r.FormValue("next"), SSO: p.SSO != nil, Demo: p.Demo}
}

func (p *Pages) showLogin(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, auth.Login(p.loginView(r), i18n.Text{}))
}

func (p *Pages) login(w http.ResponseWriter, r *site.Request) error {
	ticket, err := p.Accounts.Login(r.Context(), r.PostFormValue("email"), r.PostFormValue("password"), r.Client())
	if err != nil {
		return p.refuse(w, r, err)
	}
	return p.admit(w, r, ticket, r.PostFormValue("next"))
}

// refuse shows the login page with the reason why a login failed.
func (p *Pages) refuse(w http.ResponseWriter, r *site.Request, err error) error {
	return r.RenderRefusal(w, err, func(reason i18n.Text) templ.Component { return auth.Login(p.loginView(r), reason) })
}

// admit puts a new login in the place of the browser's earlier one.
func (p *Pages) admit(w http.ResponseWriter, r *site.Request, ticket account.Ticket, next string) error {
	if err := p.Accounts.Logout(r.Context(), r.Visitor.Session); err != nil {
		return err
	}
	if err := r.SetLogin(w, ticket.Token); err != nil {
		return err
	}
	if ticket.NeedsCode {
		next = "/login/code?next=" + url.QueryEscape(next)
	}
	return r.Redirect(w, next)
}

func showCode(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, auth.Code(r.FormValue("next"), i18n.Text{}))
}

func (p *Pages) finishLogin(w http.ResponseWriter, r *site.Request) error {
	token, err := p.Accounts.FinishLogin(r.Context(), r.LoginToken(), r.PostFormValue("code"))
	switch {
	case err == nil:
		return p.admit(w, r, account.Ticket{Token: token}, r.PostFormValue("next"))
	case fault.Is(err, fault.Invalid), fault.Is(err, fault.TooMany):
		return r.RenderRefusal(w, err, func(reason i18n.Text) templ.Component { return auth.Code(r.PostFormValue("next"), reason) })
	}
	return p.refuse(w, r, err)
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
