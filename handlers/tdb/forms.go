package tdb

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/a-h/templ"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/tdb"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/tdb"
	"meldeportal/web/templates/ui"
)

// caseDefaults proposes an award of today, and the body and the programme where there is only one.
func (p *Pages) caseDefaults(r *site.Request) (field.Values, error) {
	v := field.Of(map[string]string{"status.value": tdb.Granted, "status.date": string(p.Client.Clock.Today()), "recipient.kind": tdb.NaturalPerson})
	bodies, err := p.Catalogue.Store.Bodies(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return nil, err
	}
	if bodies = slices.DeleteFunc(bodies, func(b tdb.Body) bool { return !r.Actor.MayWrite(b.OKZ) }); len(bodies) == 1 {
		v["body.okz"] = field.Value{Text: bodies[0].OKZ, Label: bodies[0].Label()}
	}
	programmes, err := p.Catalogue.Store.Programmes(r.Context(), r.Actor.Tenant.ID)
	if len(programmes) == 1 {
		v["programme"] = field.Value{Text: programmes[0].Number, Label: programmes[0].Label()}
	}
	return v, err
}

func (p *Pages) paymentDefaults(r *site.Request) (field.Values, error) {
	var grant report.Record
	if id := r.Int("for"); id != 0 {
		var err error
		if grant, err = p.Records.Reports.Get(r.Context(), r.Actor, int64(id)); err != nil {
			return nil, err
		}
	}
	return tdb.PaymentDefaults(grant.Values(), p.Client.Clock.Today()), nil
}

func dress(party tdb.Party) func(*site.Request, report.Record, *ui.Form) error {
	return func(_ *site.Request, record report.Record, form *ui.Form) error {
		if record.AcceptedRevision > 0 {
			form.Hint("id", i18n.T("Gemeldet und daher unveränderlich.", "Reported, and so fixed."))
		}
		if !form.Values.Has("body.okz") {
			form.Hint("body.okz", i18n.T("Kommt nur eine infrage, wird sie beim Speichern eingesetzt.", "If only one is possible, it is filled in when you save."))
		}
		if record.ID == 0 && party == tdb.Recipient {
			form.Hint("contact.name", i18n.T("Leer lassen für den Kontakt des Angebots oder der Stelle.", "Leave empty for the programme's or the body's contact."))
		}
		if form.Tools[party.At("birthDate")] == nil {
			form.Tool(party.At("birthDate"), view.LookUp(view.LookUpView{Identified: party.Identified(form.Values)}))
		}
		return nil
	}
}

// lookUp handles the form's search. Its action is a query, which has an address if a hit was chosen.
func (p *Pages) lookUp(party tdb.Party) func(*site.Request, string, *ui.Form) error {
	return func(r *site.Request, action string, form *ui.Form) error {
		chosen, _ := url.ParseQuery(action) // what is unreadable chooses nothing
		for _, part := range []string{"postcode", "city", "street", "number"} {
			if chosen.Has(part) {
				form.Values.Set(party.At(part), field.Excerpt(chosen.Get(part)))
			}
		}
		several, err := p.Persons.Find(r.Context(), r.Actor, max(r.ID("id"), 0), party, form.Values)
		if err != nil && !fault.Is(err, fault.Internal) {
			return fault.At(party.At("familyName"), fault.From(err).Message)
		}
		form.Tool(party.At("birthDate"), view.LookUp(view.LookUpView{Identified: len(several) == 0, Several: several, Fresh: true}))
		return err
	}
}

// lookUpPanel offers the background look-up, and says how it stands.
func (p *Pages) lookUpPanel(r *site.Request, record report.Record) (templ.Component, error) {
	if !record.State.Editable() || !tdb.NeedsLookUp(record.Values()) {
		return nil, nil
	}
	l, err := p.Persons.Store.LookUp(r.Context(), record.Tenant, record.ID)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return nil, err
	}
	return view.LookUpPanel(record, l), nil
}

func (p *Pages) queueLookUps(w http.ResponseWriter, r *site.Request) error {
	ids, back, err := p.ticked(r)
	queued := 0
	if err == nil {
		queued, err = p.Persons.Queue(r.Context(), r.Actor, ids...)
	}
	return r.Outcome(w, back, err, i18n.T("Personen, die jetzt im Hintergrund gesucht werden: %d.", "Persons now being looked up in the background: %d.").With(queued))
}
