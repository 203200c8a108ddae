package auth

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/sso"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/auth"
)

// SSOReturnPath is the redirect URI to register with the issuer, after the portal's address.
const SSOReturnPath = "/login/sso/return"

// errand is why a browser went to the issuer: to log in, to accept an invitation, or to link a user.
type errand struct {
	sso.Attempt
	Next       string
	Invitation string
	LinkUser   int64
}

func (p *Pages) setOut(w http.ResponseWriter, r *site.Request, e errand, afresh bool) (address string, err error) {
	if p.SSO == nil {
		return "", fault.Missing()
	}
	if address, e.Attempt, err = p.SSO.Begin(r.Context(), afresh); err != nil {
		return "", p.ssoFailed(r, err)
	}
	return address, r.Keep(w, e)
}

func (p *Pages) ssoFailed(r *site.Request, cause error) error {
	p.Accounts.Log.WarnContext(r.Context(), "single sign-on failed", "error", cause)
	return fault.New(fault.Unauthenticated, i18n.T(
		"Die Anmeldung über Single Sign-on ist nicht gelungen. Bitte versuchen Sie es noch einmal.",
		"The single sign-on did not succeed. Please try again."))
}

func (p *Pages) beginSSO(w http.ResponseWriter, r *site.Request) error {
	const most = 1000 // a cookie has little room
	e := errand{Next: r.FormValue("next"), Invitation: r.FormValue("invitation")}
	if len(e.Next)+len(e.Invitation) > most {
		e = errand{}
	}
	address, err := p.setOut(w, r, e, r.FormValue("afresh") != "")
	if err != nil {
		return p.refuse(w, r, err)
	}
	http.Redirect(w, r.Request, address, http.StatusSeeOther)
	return nil
}

// linkSSO answers with a link, because the content security policy lets no form lead to another host.
func (p *Pages) linkSSO(w http.ResponseWriter, r *site.Request) error {
	address, err := p.setOut(w, r, errand{LinkUser: r.Visitor.User.ID}, true)
	if err != nil {
		return err
	}
	return r.Render(w, auth.ToIssuer(address))
}

func (p *Pages) unlinkSSO(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, "/account", p.Accounts.UnlinkIdentity(r.Context(), r.Visitor),
		i18n.T("Die Verknüpfung ist gelöst.", "The link has been removed."))
}

func (p *Pages) finishSSO(w http.ResponseWriter, r *site.Request) error {
	if p.SSO == nil {
		return fault.Missing()
	}
	var e errand
	if err := r.TakeKept(w, &e); err != nil {
		return err
	}
	identity, err := p.SSO.Finish(r.Context(), e.Attempt, r.FormValue("state"), r.FormValue("code"))
	if err != nil {
		return p.refuse(w, r, p.ssoFailed(r, err))
	}
	var ticket account.Ticket
	switch {
	case e.LinkUser != 0 && e.LinkUser != r.Visitor.User.ID:
		return fault.Denied()
	case e.LinkUser != 0:
		return r.Outcome(w, "/account", p.Accounts.LinkIdentity(r.Context(), r.Visitor, identity),
			i18n.T("Sie können sich jetzt über Single Sign-on anmelden.", "You can now log in by single sign-on."))
	case e.Invitation != "":
		ticket, err = p.Accounts.AcceptAs(r.Context(), e.Invitation, identity, r.Client())
	default:
		ticket, err = p.Accounts.LoginAs(r.Context(), identity, r.Client())
	}
	if err != nil {
		return p.refuse(w, r, err)
	}
	return p.admit(w, r, ticket, e.Next)
}
