package api

import (
	"net/http"

	"meldeportal/domain/account"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/token"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/api"
	"meldeportal/web/templates/ui"
)

func (a *API) mountTokens(s *site.Site) {
	all := s.Area("")
	all.Link(site.Nav{Order: 940, Group: site.Administration(), Label: api.TokensTitle(), Path: "tokens", Role: account.Admin})
	all.Handle(account.Admin, "GET /tokens", func(w http.ResponseWriter, r *site.Request) error { return a.showTokens(w, r, a.blankToken(r), "") })
	all.Handle(account.Admin, "POST /tokens", a.makeToken).Sensitive = true
	all.Handle(account.Admin, "POST /tokens/{id}/revoke", a.revokeToken).Sensitive = true
}

func tokenSchema() *field.Schema {
	return field.NewSchema(field.Section{Title: i18n.T("Neues Token", "New token"), Fields: []field.Field{
		{
			Path: "name", Label: i18n.T("Name", "Name"), Type: field.Text{Max: 60}, Required: true, Wide: true,
			Hint: i18n.T("Das Programm, das es verwendet. Der Name steht im Verlauf der Einträge.", "The program that uses it. The name appears in the records' timelines."),
		},
		{Path: "role", Label: i18n.T("Rolle", "Role"), Type: token.Roles(), Required: true},
		{Path: "expires", Label: i18n.T("Gültig bis", "Valid until"), Type: field.Date{}, Required: true},
	}})
}

func (a *API) blankToken(r *site.Request) ui.Form {
	const year = 365
	return r.Blank(tokenSchema(), field.Of(map[string]string{"role": string(account.Clerk), "expires": string(a.Tokens.Clock.Today().AddDays(year))}))
}

func (a *API) showTokens(w http.ResponseWriter, r *site.Request, form ui.Form, secret string) error {
	tokens, err := a.Tokens.List(r.Context(), r.Actor)
	if err != nil {
		return err
	}
	return r.RenderForm(w, form, api.Tokens(tokens, form, secret))
}

// makeToken answers with a page and not a redirect, as the secret must not be kept anywhere in between.
func (a *API) makeToken(w http.ResponseWriter, r *site.Request) error {
	form, err := r.Read(tokenSchema(), nil)
	if err != nil {
		return err
	}
	if !form.Valid() {
		return a.showTokens(w, r, form, "")
	}
	v := form.Values
	secret, err := a.Tokens.Make(r.Context(), r.Actor, v.Get("name"), account.Role(v.Get("role")), v.Date("expires"))
	if err == nil {
		return a.showTokens(w, r, a.blankToken(r), secret)
	} else if !form.Fail(err) {
		return err
	}
	return a.showTokens(w, r, form, "")
}

func (a *API) revokeToken(w http.ResponseWriter, r *site.Request) error {
	return r.Outcome(w, r.To("tokens"), a.Tokens.Revoke(r.Context(), r.Actor, r.ID("id")), i18n.T("Das Token ist widerrufen.", "The token is revoked."))
}
