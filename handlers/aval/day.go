package aval

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"meldeportal/domain/aval"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/records"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/aval"
)

func at(day civil.Date, hour int) time.Time {
	year, month, date := day.Time().Date()
	return time.Date(year, month, date, hour, 0, 0, 0, civil.Vienna())
}

func (p *Pages) dayView(r *site.Request) (v view.DayView, err error) {
	clock := p.AvaL.Reports.Clock
	v.Day = clock.Today()
	if typed := r.URL.Query().Get("day"); typed != "" {
		canonical, problem := field.Date{}.Parse(typed, field.Notation{Lang: r.Lang()})
		v.Day, v.Problem = cmp.Or(civil.Date(canonical), v.Day), problem
	}
	done := clock()
	if v.Day < clock.Today() {
		done = at(v.Day, 12)
	}
	start := field.Of(map[string]string{"fulfillmentTimestamp": aval.Stamp(done)})
	setWorkingDay(start, "plannedFulfillmentPeriod", v.Day)
	v.Form = r.Blank(p.orders.Kind.Describe().Schema, start)
	v.Orders, err = p.AvaL.Day(r.Context(), r.Actor, v.Day)
	return v, err
}

func (p *Pages) day(w http.ResponseWriter, r *site.Request) error {
	v, err := p.dayView(r)
	if err != nil {
		return err
	}
	return r.Render(w, view.Day(v))
}

// workDay announces or reports the ticked orders. One that cannot go does not stop the others.
func (p *Pages) workDay(w http.ResponseWriter, r *site.Request) error {
	move, troubles, done := r.PostFormValue("move"), map[int64]i18n.Text{}, 0
	refs, unticked := records.Ticked(r)
	if move != aval.Announce && move != aval.Report { // Enter in an input
		refs, unticked = nil, nil
	}
	taken := map[int64]bool{}
	for _, ref := range refs {
		switch err := p.work(r, move, ref); {
		case fault.Is(err, fault.Internal):
			return err
		case err != nil:
			troubles[ref.ID] = p.explain(err)
		default:
			taken[ref.ID] = true
			done++
		}
	}
	v, err := p.dayView(r)
	if err != nil {
		return err
	}
	// What was typed beside an order that was not reported must not be lost to a redirect.
	left := false
	for _, order := range v.Orders {
		typed := r.PostFormValue(view.RowInput("materialAmount", order)) + r.PostFormValue(view.RowInput("measureNoteNumber", order))
		left = left || typed != "" && (move != aval.Report || !taken[order.ID])
	}
	if done > 0 && done == len(refs) && !left {
		return r.Done(w, r.URL.RequestURI(), view.DayDone(move, done))
	}
	if v.Form, err = r.Read(v.Form.Schema, nil); err != nil {
		return err
	}
	if unticked != nil {
		v.Problem = fault.From(unticked).Message
	}
	v.Typed, v.Troubles, v.Move, v.Done = r.PostForm, troubles, move, done
	return r.Render(w, view.Day(v))
}

func (p *Pages) work(r *site.Request, move string, ref report.Ref) error {
	order, err := p.AvaL.Reports.Get(r.Context(), r.Actor, ref.ID)
	if err != nil {
		return err
	}
	texts := map[string]string{}
	if move == aval.Announce {
		for _, path := range []string{"plannedFulfillmentPeriod.start", "plannedFulfillmentPeriod.end"} {
			texts[path] = r.PostFormValue(path)
		}
	} else {
		// An order that was marked as performed keeps the time that was given then.
		texts["fulfillmentTimestamp"] = cmp.Or(order.Values().Get("fulfillmentTimestamp"), r.PostFormValue("fulfillmentTimestamp"))
		texts["serviceAmount"] = cmp.Or(order.Values().Get("serviceAmount"), "1")
		for _, path := range []string{"materialAmount", "measureNoteNumber"} {
			texts[path] = r.PostFormValue(view.RowInput(path, order))
		}
	}
	values, err := r.Parser(p.orders.Kind.Describe().Schema, nil).Parse(r.Context(), texts)
	if err != nil {
		return err
	}
	// The revision makes a double click the same request.
	_, err = p.AvaL.Take(r.Context(), r.Actor, aval.Action{ID: ref.ID, Revision: ref.Revision, Move: move, Values: values, Once: fmt.Sprint("day ", ref.Revision)})
	return err
}

func (p *Pages) explain(err error) i18n.Text {
	e := fault.From(err)
	if f, ok := p.orders.Kind.Describe().Schema.Field(e.Field); ok {
		return i18n.Same("%s: %s").With(f.Label, e.Message)
	}
	return e.Message
}
