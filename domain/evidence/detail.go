package evidence

import (
	"regexp"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/audit"
	"meldeportal/domain/connection"
	"meldeportal/domain/directory"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
)

// Detail puts an entry's detail, which is stored for programs, into words. What it does not know stands for itself.
func Detail(e audit.Entry) i18n.Text {
	var words field.Enum
	switch subject, _, _ := strings.Cut(e.Action, "."); subject {
	case "tenant", "member":
		return settings(e.Detail)
	case "connection":
		if service, env, ok := strings.Cut(e.Detail, " "); ok {
			return i18n.Same("%s, %s").With(service, connection.Environment(env).Label())
		}
	case "message", "exchange": // the operation's wire name is on the transmission's page
		return i18n.Text{}
	case "token":
		words = account.Roles()
	case "record", "person", "directory", "import":
		words = append(keywords(), connection.Environments()...)
	}
	return words.Label(e.Detail)
}

func keywords() field.Enum {
	return field.Enum{
		{Value: "restored", Label: i18n.T("gemeldeter Stand wiederhergestellt", "reported content restored")},
		{Value: "schema", Label: i18n.T("passt nicht zum Schema", "does not fit the schema")},
		{Value: "noted", Label: i18n.T("zur Kenntnis genommen", "noted")},
		{Value: "by hand", Label: i18n.T("von Hand vermerkt", "recorded by hand")},
		{Value: "found", Label: i18n.T("gefunden", "found")},
		{Value: "several", Label: i18n.T("mehrere Treffer", "several matches")},
		{Value: "no result", Label: i18n.T("ohne Ergebnis", "no result")},
		{Value: string(directory.Partners), Label: i18n.T("Partner", "partners")},
		{Value: string(directory.Sites), Label: i18n.T("Standorte und Anlagen", "sites and installations")},
		{Value: string(imports.Drafts), Label: i18n.T("als Entwürfe", "as drafts")},
		{Value: string(imports.Submit), Label: i18n.T("zum Senden", "for sending")},
		{Value: string(imports.Release), Label: i18n.T("mit Freigabe", "with release")},
	}
}

// setting matches role=clerk and areas=[ebsm tdb].
var setting = regexp.MustCompile(`(?:^| )(areas|four-eyes|require-totp|role|read|write|disabled)=(\[[^]]*]|[a-z]+\b)`)

// settings words a list of settings, which may follow an e-mail address.
func settings(detail string) i18n.Text {
	names := map[string]i18n.Text{
		"areas": i18n.T("Bereiche", "areas"), "four-eyes": i18n.T("Vier-Augen-Prinzip", "four-eyes principle"),
		"require-totp": i18n.T("zweiter Faktor verlangt", "second factor required"), "role": i18n.T("Rolle", "role"),
		"read": i18n.T("lesen für", "read for"), "write": i18n.T("melden für", "report for"), "disabled": i18n.T("gesperrt", "disabled"),
	}
	values := append(account.Roles(), field.Enum{
		{Value: "true", Label: i18n.T("ja", "yes")}, {Value: "false", Label: i18n.T("nein", "no")},
		{Value: "[*]", Label: i18n.T("alle", "all")}, {Value: "[]", Label: i18n.T("keine", "none")},
	}...)
	in := func(l i18n.Lang) string {
		return strings.TrimPrefix(setting.ReplaceAllStringFunc(detail, func(pair string) string {
			name, value, _ := strings.Cut(strings.TrimSpace(pair), "=")
			if name == "areas" {
				value = strings.ToUpper(value) // the areas' names are the interfaces' abbreviations
			}
			return "; " + names[name].In(l) + ": " + strings.Trim(values.Label(value).In(l), "[]")
		}), "; ")
	}
	return i18n.T(in(i18n.DE), in(i18n.EN))
}
