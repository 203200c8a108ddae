package records

import (
	"net/http"

	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	"meldeportal/web/templates/records"
)

func (p *Pages) discard(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) error {
	to := r.To(b.Path, record.ID)
	_, err := p.Reports.Discard(r.Context(), r.Actor, record.ID)
	if err == nil && record.AcceptedRevision == 0 {
		to = r.To(b.Path)
	}
	return r.Outcome(w, to, err, i18n.T("Der Entwurf ist verworfen.", "The draft has been discarded."))
}

func (p *Pages) deleteForm(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) error {
	return r.Render(w, records.Delete(b.View(), record, r.Blank(records.ReasonSchema(), nil)))
}

func (p *Pages) delete(w http.ResponseWriter, r *site.Request, b *Book, record report.Record) error {
	form, err := r.Read(records.ReasonSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		_, err := p.Reports.Delete(r.Context(), r.Actor, record.ID, r.Int("revision"), form.Values.Get("reason"))
		if err == nil {
			return r.Redirect(w, r.To(b.Path, record.ID, "check"))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, records.Delete(b.View(), record, form))
}
