// Package edm has what the EDM's web services share: the login, and the form of their faults.
package edm

import (
	"encoding/base64"
	"net/http"

	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// LoginSection returns the fields of a connection that hold an EDM user's credentials.
func LoginSection() field.Section {
	return field.Section{Title: i18n.T("Zugangsdaten", "Credentials"), Fields: []field.Field{
		{
			Path: "user", Label: i18n.T("EDM-Benutzer", "EDM user"), Type: field.Text{Max: 200}, Required: true, Wide: true,
			Hint: i18n.T("Einen Nebenbenutzer schreiben Sie so: Hauptbenutzer|Nebenbenutzer.", "Write a secondary user as main|secondary."),
		},
		{Path: "password", Label: i18n.T("EDM-Passwort", "EDM password"), Type: field.Text{Max: 200, Secret: true}, Required: true, Wide: true},
	}}
}

// Basic returns the header that logs in with the credentials of a LoginSection.
func Basic(link connection.Link) http.Header {
	return authorization("Basic", link.Values.Get("user")+":"+link.Values.Get("password"))
}

// Token returns the header that logs in with a token from an earlier answer (EBSM 4.7.4).
func Token(token string) http.Header { return authorization("Token", token) }

func authorization(scheme, secret string) http.Header {
	return http.Header{"Authorization": {scheme + " " + base64.StdEncoding.EncodeToString([]byte(secret))}}
}
