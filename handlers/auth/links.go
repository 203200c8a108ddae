package auth

import (
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/auth"
	"meldeportal/web/templates/ui"
)

// Opening a link changes nothing, because mail filters open links too.

func (p *Pages) showInvitation(w http.ResponseWriter, r *site.Request) error {
	return p.renderInvitation(w, r, nil)
}

func (p *Pages) renderInvitation(w http.ResponseWriter, r *site.Request, problem error) (err error) {
	view := auth.InvitationView{Token: r.PathValue("token"), SSO: p.SSO != nil}
	if view.Link, view.Tenant, err = p.Accounts.Invitation(r.Context(), view.Token); err != nil {
		return err
	}
	return r.RenderRefusal(w, problem, func(message i18n.Text) templ.Component { return auth.Invitation(view, message) })
}

func (p *Pages) accept(w http.ResponseWriter, r *site.Request) error {
	_, tenant, err := p.Accounts.Invitation(r.Context(), r.PathValue("token"))
	if err != nil {
		return err
	}
	ticket, err := p.Accounts.Accept(r.Context(), r.PathValue("token"), r.PostFormValue("password"), r.Client())
	if err != nil {
		return p.renderInvitation(w, r, err)
	}
	return p.admit(w, r, ticket, ui.TenantURL(tenant))
}

func (p *Pages) showForgotten(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, auth.Forgotten(p.Accounts.Mail != nil))
}

func (p *Pages) askForReset(w http.ResponseWriter, r *site.Request) error {
	if p.Accounts.Mail == nil {
		return fault.Missing()
	}
	return r.Outcome(w, "/login", p.Accounts.AskForReset(r.Context(), r.PostFormValue("email"), r.Client()), i18n.T(
		"Wenn es zu dieser Adresse ein Konto mit Passwort gibt, ist ein Link dorthin unterwegs. Er gilt eine Stunde.",
		"If there is an account with a password for this address, a link is on its way there. It works for an hour."))
}

func (p *Pages) showReset(w http.ResponseWriter, r *site.Request) error {
	return p.renderReset(w, r, nil)
}

func (p *Pages) renderReset(w http.ResponseWriter, r *site.Request, problem error) error {
	user, err := p.Accounts.ResetUser(r.Context(), r.PathValue("token"))
	if err != nil {
		return err
	}
	return r.RenderRefusal(w, problem, func(message i18n.Text) templ.Component { return auth.Reset(user.Email, message) })
}

func (p *Pages) reset(w http.ResponseWriter, r *site.Request) error {
	if err := p.Accounts.Reset(r.Context(), r.PathValue("token"), r.PostFormValue("password")); err != nil {
		return p.renderReset(w, r, err)
	}
	return r.Done(w, "/login", i18n.T("Das neue Passwort gilt. Bitte melden Sie sich damit an.", "The new password is set. Please log in with it."))
}
