package ebsm

import (
	"strings"

	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
	"meldeportal/web/templates/ui"
)

// dress shows the next number without taking it. It is drawn when the note is
// saved, so two clerks with open forms cannot collide.
func (p *Pages) dress(r *site.Request, record report.Record, form *ui.Form) error {
	next, err := ebsm.NextNumber(r.Context(), p.Records.Reports.Subject(r.Actor.Tenant, record, form.Values))
	if record.AcceptedRevision == 0 && next.Serial != "" {
		form.Hint("number.serial", i18n.T("Leer lassen für die nächste freie, derzeit %s.", "Leave empty for the next free one, now %s.").With(next))
	}
	offerMasterData(form)
	return err
}

// offerMasterData puts a button beside each party's name and each site, which saves it in passing.
func offerMasterData(form *ui.Form) {
	for _, section := range form.Schema.Sections {
		for row := range section.Rows(form.Values) + 1 { // the form may show an empty row more
			for _, f := range section.Row(row + 1) {
				switch code, _ := f.Type.(field.Code); {
				case code.Source == ebsm.Partners:
					form.Tool(field.Sibling(f.Path, ".name"), view.Remember(f.Path, i18n.T("%s als Partner speichern", "Save as a partner: %s").With(f.Label)))
				case code.Source == ebsm.Sites && !strings.HasSuffix(f.Path, ".stationary"):
					form.Tool(f.Path, view.Remember(f.Path, i18n.T("%s speichern", "Save: %s").With(f.Label)))
				}
			}
		}
	}
}

func (p *Pages) remember(r *site.Request, path string, form *ui.Form) error {
	err := p.Desk.Remember(r.Context(), r.Actor, form.Values, path)
	if err == nil {
		form.Hint(path, i18n.T("In den Stammdaten gespeichert.", "Saved in the master data."))
	}
	return err
}
