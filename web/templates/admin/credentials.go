package admin

import (
	"slices"

	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
	"meldeportal/web/templates/ui"
)

// WithKeptSecrets makes each secret of an existing connection optional, and says that it need not be typed again.
// One that was typed or has a finding stays required: leaving it empty would not do what the user meant.
func WithKeptSecrets(f ui.Form, c connection.Connection) ui.Form {
	if c.ID == 0 {
		return f
	}
	sections := slices.Clone(f.Schema.Sections)
	for i, s := range sections {
		sections[i].Fields = slices.Clone(s.Fields)
		for j, x := range s.Fields {
			if x.Secret() && !f.Values.Has(x.Path) && len(f.Findings.At(x.Path)) == 0 {
				sections[i].Fields[j].Required = false
				f.Hint(x.Path, i18n.T("Wird nie wieder angezeigt. Leer lassen, um es zu behalten.", "It is never shown again. Leave empty to keep it."))
			}
		}
	}
	f.Schema = field.NewSchema(sections...)
	return f
}

// Refused completes a connection's form, which was refused for one reason, with all the others.
// A typed secret never returns to the browser, so it also asks for each of them again.
func Refused(f ui.Form, c connection.Connection, consent bool) ui.Form {
	broken := rule.Rule{Severity: rule.Error}
	for _, found := range WithKeptSecrets(f, c).Schema.Check(f.Values, broken, broken) {
		if len(f.Findings.At(found.Field)) == 0 {
			f.Findings = append(f.Findings, found)
		}
	}
	if !consent && len(f.Findings.At("consent")) == 0 {
		f.Fail(connection.NoConsent())
	}
	for _, x := range f.Schema.Fields(f.Values) {
		if x.Secret() && f.Values.Has(x.Path) && len(f.Findings.At(x.Path)) == 0 {
			f.Findings.Add(rule.Rule{Severity: rule.Warning}, x.Path, i18n.T(
				"Ihre Eingabe wurde nicht gespeichert. Bitte wiederholen Sie sie.", "What you entered was not saved. Please enter it again."))
		}
	}
	return f
}
