// Package pvp is the login of Austria's Portalverbund: a PVP 1.9 token in the
// SOAP header, over TLS with a client certificate.
package pvp

import (
	"cmp"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

const (
	securitySpace = "http://schemas.xmlsoap.org/ws/2002/04/secext"
	tokenSpace    = "http://egov.gv.at/pvp1.xsd" //nolint:gosec // a namespace
	// securityClass is the one in the TDB description's example.
	securityClass = "2"
)

// Section returns the fields that a connection needs for this login.
func Section(when field.Condition) field.Section {
	text, file := field.Text{Max: 200}, field.Text{Max: 100_000, File: true, Secret: true}
	return field.Section{Title: i18n.T("Portalverbund", "Portalverbund"), When: when, Fields: []field.Field{
		{
			Path: "pvp.participant", Label: i18n.T("Teilnehmer (participantId)", "Participant (participantId)"), Type: text, Required: true, Wide: true,
			Hint: i18n.T("Etwa AT:VKZ:XFN-000000a.", "Such as AT:VKZ:XFN-000000a."),
		},
		{Path: "pvp.user", Label: i18n.T("Systembenutzer (userId)", "System user (userId)"), Type: text, Required: true, Wide: true},
		{
			Path: pathCertificate, Label: i18n.T("Client-Zertifikat", "Client certificate"), Type: file, Wide: true,
			Hint: i18n.T("PKCS#12 (.p12, .pfx) oder PEM. Die Sandbox braucht keines.", "PKCS#12 (.p12, .pfx) or PEM. The sandbox needs none."),
		},
		{Path: pathPassword, Label: i18n.T("Passwort der PKCS#12-Datei", "Password of the PKCS#12 file"), Type: field.Text{Max: 200, Secret: true}, Wide: true},
		{Path: pathKey, Label: i18n.T("Privater Schlüssel (PEM), wenn in eigener Datei", "Private key (PEM), if in a file of its own"), Type: file, Wide: true, More: true},
		{Path: "pvp.name", Label: i18n.T("Name des Systems (cn)", "Name of the system (cn)"), Type: text, Wide: true, More: true},
		{Path: "pvp.unit", Label: i18n.T("Organisationseinheit (gvOuId)", "Organisational unit (gvOuId)"), Type: text, Wide: true, More: true},
		{Path: "pvp.unitName", Label: i18n.T("Name der Einheit (ou)", "Name of the unit (ou)"), Type: text, Wide: true, More: true},
	}}
}

// Header returns the SOAP header that claims a role, for each of some OKZ if there are any.
func Header(v field.Values, role string, okz ...string) *soap.Node {
	participant := v.Get("pvp.participant")
	unit := cmp.Or(v.Get("pvp.unit"), participant)
	unitName := cmp.Or(v.Get("pvp.unitName"), unit)
	claim := soap.Element("role").With("value", role)
	for _, value := range okz {
		claim.Add(soap.Element("param", soap.Leaf("key", "OKZ"), soap.Leaf("value", value)))
	}
	token := soap.Element("pvpToken",
		soap.Element("authenticate", soap.Leaf("participantId", participant), soap.Leaf("gvOuDomain", participant),
			soap.Element("systemPrincipal",
				soap.Leaf("userId", v.Get("pvp.user")), soap.Leaf("cn", cmp.Or(v.Get("pvp.name"), "Meldeportal")),
				soap.Leaf("gvOuId", unit), soap.Leaf("ou", unitName), soap.Leaf("gvSecClass", securityClass))),
		soap.Element("authorize", soap.Leaf("gvOuId", unit), soap.Leaf("ou", unitName), claim))
	return soap.Element("Security", token.With("version", "1.9").In(tokenSpace)).In(securitySpace)
}
