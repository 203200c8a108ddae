package ebsm

import (
	"net/http"

	"meldeportal/domain/ebsm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
	"meldeportal/web/templates/records"
)

func (p *Pages) splitForm(w http.ResponseWriter, r *site.Request, note report.Record) error {
	reason := i18n.T("Teile des Abfalls sind von anderer Art", "Parts of the waste are of another type").In(r.Lang())
	return r.Render(w, view.Split(note, note.Latest.Number, r.Blank(ebsm.SplitSchema(), field.Of(map[string]string{"reason": reason}))))
}

func (p *Pages) split(w http.ResponseWriter, r *site.Request, note report.Record) error {
	form, err := r.Read(ebsm.SplitSchema(), nil)
	if err != nil {
		return err
	}
	revision := r.Int("revision")
	if !r.Reshaping() && form.Valid() {
		err := p.Desk.Split(r.Context(), r.Actor, report.Ref{ID: note.ID, Revision: revision}, form.Values)
		if err == nil {
			return r.Done(w, r.To("notes", note.ID), i18n.T("Der Begleitschein ist aufgeteilt. Senden Sie nun alle Teile.", "The note has been split. Now send all its parts."))
		} else if !form.Fail(err) {
			return err
		}
		revision = note.Latest.Number // the page now shows what the note holds
	}
	return r.RenderForm(w, form, view.Split(note, revision, form))
}

func (p *Pages) renumber(w http.ResponseWriter, r *site.Request, note report.Record) error {
	renumbered, err := p.Desk.Renumber(r.Context(), r.Actor, report.Ref{ID: note.ID, Revision: r.Int("revision")})
	return r.Outcome(w, r.To("notes", note.ID), err, i18n.T(
		"Der Begleitschein hat jetzt die Nummer %s. Ändern Sie sie auch auf dem Papier, und senden Sie ihn.",
		"The note now has the number %s. Change it on the paper too, and send it.").With(renumbered.Title))
}

func (p *Pages) cancelForm(w http.ResponseWriter, r *site.Request, note report.Record) error {
	return r.Render(w, view.Cancel(note, r.Blank(records.ReasonSchema(), nil)))
}

func (p *Pages) cancel(w http.ResponseWriter, r *site.Request, note report.Record) error {
	form, err := r.Read(records.ReasonSchema(), nil)
	if err != nil {
		return err
	}
	if form.Valid() {
		_, err := p.Records.Reports.RecordCancellation(r.Context(), r.Actor, note.ID, form.Values.Get("reason"))
		if err == nil {
			return r.Done(w, r.To("notes", note.ID), i18n.T("Die Stornierung ist vermerkt.", "The cancellation has been recorded."))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, view.Cancel(note, form))
}
