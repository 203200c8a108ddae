package auth

import (
	"fmt"
	"net/http"

	"github.com/a-h/templ"

	"meldeportal/domain/account"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/auth"
)

func (p *Pages) showAccount(w http.ResponseWriter, r *site.Request) (err error) {
	view := auth.AccountView{SSO: p.SSO != nil, Mail: p.Accounts.Mail != nil}
	if view.Sessions, err = p.Accounts.Sessions(r.Context(), r.Visitor.User); err != nil {
		return err
	}
	if view.CodesLeft, err = p.Accounts.RecoveryCodesLeft(r.Context(), r.Visitor.User); err != nil {
		return err
	}
	return r.Render(w, auth.Account(view))
}

func showPassword(w http.ResponseWriter, r *site.Request) error {
	return r.Render(w, auth.Password(i18n.Text{}))
}

func (p *Pages) changePassword(w http.ResponseWriter, r *site.Request) error {
	err := p.Accounts.ChangePassword(r.Context(), r.Visitor, r.PostFormValue("currentPassword"), r.PostFormValue("password"), r.Client())
	if err != nil {
		return r.RenderRefusal(w, err, auth.Password)
	}
	return r.Done(w, "/account", i18n.T("Das neue Passwort gilt. Ihre anderen Anmeldungen sind beendet.",
		"The new password is set. Your other logins have ended."))
}

// A new secret travels with its form, sealed, and is stored only once a code has proved it.
const enrolment = "totp enrolment"

func (p *Pages) showEnrolment(w http.ResponseWriter, r *site.Request) error {
	return p.renderEnrolment(w, r, account.NewTOTPSecret(), nil)
}

func (p *Pages) renderEnrolment(w http.ResponseWriter, r *site.Request, secret string, problem error) error {
	sealed := p.Accounts.Hold(r.Visitor.User, enrolment, []byte(secret))
	return r.RenderRefusal(w, problem, func(message i18n.Text) templ.Component { return auth.Enrolment(secret, sealed, message) })
}

func (p *Pages) enrol(w http.ResponseWriter, r *site.Request) error {
	secret, err := p.Accounts.Release(r.Visitor.User, enrolment, r.PostFormValue("enrolment"))
	if err != nil {
		return err
	}
	codes, err := p.Accounts.EnableTOTP(r.Context(), r.Visitor, string(secret), r.PostFormValue("code"))
	if err != nil {
		return p.renderEnrolment(w, r, string(secret), err)
	}
	return r.Render(w, auth.RecoveryCodes(codes))
}

func (p *Pages) disableTOTP(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, "/account", p.Accounts.DisableTOTP(r.Context(), r.Visitor),
		i18n.T("Der zweite Faktor ist ausgeschaltet.", "The second factor is switched off."))
}

func (p *Pages) endLogins(w http.ResponseWriter, r *site.Request) error {
	if id := r.PostFormValue("login"); id != "" {
		return r.Outcome(w, "/account", p.Accounts.EndSession(r.Context(), r.Visitor, id), i18n.T("Die Anmeldung ist beendet.", "The login has ended."))
	}
	return r.Outcome(w, "/account", p.Accounts.EndOtherSessions(r.Context(), r.Visitor),
		i18n.T("Alle anderen Anmeldungen sind beendet.", "All other logins have ended."))
}

func (p *Pages) chooseMail(w http.ResponseWriter, r *site.Request) error {
	wishes := map[int64]i18n.Lang{}
	for _, m := range r.Visitor.Memberships {
		if r.PostFormValue(fmt.Sprint("mail.", m.Tenant.Slug)) == "true" {
			wishes[m.Tenant.ID] = r.Lang()
		}
	}
	return r.Outcome(w, "/account", p.Accounts.WantDailyMail(r.Context(), r.Visitor, wishes),
		i18n.T("Ihre Auswahl ist gespeichert.", "Your choice is saved."))
}
