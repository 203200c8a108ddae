package tdb

import (
	"context"

	"github.com/google/uuid"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/pvp"
)

// The two ways to log in (4.2.1).
const (
	loginUSP = "usp"
	loginPVP = "pvp"
	pvpRole  = "TDB_Meldung_schreiben_WS"
)

// Definition describes the connection to the TDB.
func (c *Client) Definition() connection.Definition {
	when := func(login string) field.Condition { return field.Condition{Path: "login", Is: []string{login}} }
	return connection.Definition{
		Service: Service, Area: Area, Title: i18n.T("Transparenzdatenbank", "Transparenzdatenbank"), SandboxPath: "/tdb",
		SandboxHint: i18n.T("Die Sandbox nimmt jeden Benutzer mit einem Passwort, das mit „sandbox“ beginnt.",
			"The sandbox takes any user with a password that begins with “sandbox”."),
		Sections: []field.Section{
			{Title: i18n.T("Zugang", "Access"), Fields: []field.Field{
				{Path: "login", Label: i18n.T("Anmeldung über", "Log in through"), Required: true, Wide: true, Type: field.Enum{
					{Value: loginUSP, Label: i18n.Same("Unternehmensserviceportal (USP)")}, {Value: loginPVP, Label: i18n.Same("Portalverbund")},
				}},
				{
					Path: "okz", Label: i18n.T("OKZ, für die der Zugang gilt", "OKZ that the login covers"), Type: OKZ{Patterns: true}, Wide: true,
					Hint: i18n.T("Durch Beistrich getrennt, auch mit * am Ende. Im Portalverbund Pflicht.", "Separated by commas; each may end in *. Required in the Portalverbund."),
				},
			}},
			{Title: i18n.T("Webservice-Konto im USP", "Web service account in the USP"), When: when(loginUSP), Fields: []field.Field{
				{Path: "user", Label: i18n.T("Benutzername", "User name"), Type: field.Text{Max: 200}, Required: true, Wide: true},
				{Path: "password", Label: i18n.T("Passwort", "Password"), Type: field.Text{Max: 200, Secret: true}, Required: true, Wide: true},
			}},
			pvp.Section(when(loginPVP)),
		},
		Endpoint: func(env connection.Environment, v field.Values) string { // table 4
			return map[string]map[connection.Environment]string{
				loginUSP: {connection.Production: "https://txm.portal.at/at.gv.bmf/tdb/", connection.Test: "https://txm.portal.at/at.gv.bmf/tdb-t/"},
				loginPVP: {connection.Production: "https://pamgate2.portal.at/at.gv.bmf.tdb-p/ws/", connection.Test: "https://pamgate2.portal.at/at.gv.bmf.tdb-t/ws/"},
			}[v.Get("login")][env]
		},
		Check: func(link connection.Link) error {
			if link.Values.Get("login") != loginPVP {
				return nil
			}
			if !link.Values.Has("okz") {
				return fault.At("okz", i18n.T("Die Rolle im Portalverbund braucht mindestens ein OKZ.", "The role in the Portalverbund needs at least one OKZ."))
			}
			return pvp.Check(link, c.Clock())
		},
		Try: c.try,
	}
}

// try asks for a protocol that does not exist: to be told so proves the login.
func (c *Client) try(ctx context.Context, link connection.Link) error {
	r, err := c.ask(ctx, link, opProtocol, protocolQuestion(uuid.NewString(), ""))
	if err == nil && (r.code() == codeNoProtocol || r.Body != nil) {
		return nil
	}
	return r.failure(err)
}
