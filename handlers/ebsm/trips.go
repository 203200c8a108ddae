package ebsm

import (
	"cmp"
	"net/http"

	"github.com/google/uuid"

	"meldeportal/domain/account"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/ebsm"
)

func (p *Pages) mountTrips(s *site.Site) {
	for _, trip := range ebsm.Trips() {
		s.Schema("ebsm-"+string(trip), trip.Schema())
	}
	area := s.Area(ebsm.Area)
	area.Link(site.Nav{Order: 110, Group: Group(), Label: i18n.T("Strecke und Tour", "Trips and rounds"), Path: "chains", Role: account.Clerk})
	area.Handle(account.Clerk, "GET /chains", func(w http.ResponseWriter, r *site.Request) error { return r.Render(w, view.Trips()) })
	area.Handle(account.Clerk, "GET /chains/{trip}", p.tripForm)
	area.Handle(account.Clerk, "POST /chains/{trip}", p.plan)
}

func (p *Pages) tripForm(w http.ResponseWriter, r *site.Request) error {
	trip := ebsm.Trip(r.PathValue("trip"))
	if trip.Schema() == nil {
		return fault.Missing()
	}
	values, err := p.Desk.TripDefaults(r.Context(), r.Actor.Tenant, trip)
	if err != nil {
		return err
	}
	return r.Render(w, view.Trip(trip, r.Blank(trip.Schema(), values), uuid.NewString()))
}

func (p *Pages) plan(w http.ResponseWriter, r *site.Request) error {
	trip, once := ebsm.Trip(r.PathValue("trip")), cmp.Or(field.Excerpt(r.PostFormValue("once")), uuid.NewString())
	if trip.Schema() == nil {
		return fault.Missing()
	}
	form, err := r.Read(trip.Schema(), nil)
	if err != nil {
		return err
	}
	if r.Reshaping() {
		return r.Render(w, view.Trip(trip, form, once))
	}
	if form.Findings = trip.Check(form.Values); len(form.Findings) == 0 {
		first, err := p.Desk.Plan(r.Context(), r.Actor, trip, form.Values, once)
		if err == nil {
			return r.Done(w, r.To("notes", first.ID), i18n.T("%s ist als Entwurf angelegt.", "%s has been saved as a draft.").With(trip.Label()))
		} else if !form.Fail(err) {
			return err
		}
	}
	return r.RenderForm(w, form, view.Trip(trip, form, once))
}
