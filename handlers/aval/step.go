package aval

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"meldeportal/domain/aval"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/handlers/site"
	view "meldeportal/web/templates/aval"
	"meldeportal/web/templates/ui"
)

// converse shows a move's form, and on a POST takes the step. of is the record's content, and start the form's.
func (p *Pages) converse(w http.ResponseWriter, r *site.Request, v view.StepView, of, start field.Values, take func(aval.Action) (report.Record, error)) (err error) {
	schema := v.Move.Form(of)
	v.Form, v.Once = r.Blank(schema, start), uuid.NewString()
	if r.Method == http.MethodPost {
		if v.Form, err = r.Read(schema, start); err != nil {
			return err
		}
		v.Once = cmp.Or(field.Excerpt(r.PostFormValue("once")), v.Once)
	}
	v.Form.Name = v.Move.Subject.Kind() // pickers find their fields in the kind's schema
	if r.Method != http.MethodPost || r.Reshaping() || !v.Form.Valid() {
		return r.RenderForm(w, v.Form, view.Step(v))
	}
	action := aval.Action{Move: v.Move.Name, Values: v.Form.Values.Clone(), Revision: r.Int("revision"), Once: v.Once}
	if r.HasFile("file") {
		action.File = &aval.File{}
		if action.File.Name, action.File.Content, err = r.File("file"); err != nil {
			return err
		}
	}
	record, err := take(action)
	if err == nil {
		return r.Redirect(w, p.address(r, record))
	} else if !v.Form.Fail(err) {
		return err
	}
	return r.RenderForm(w, v.Form, view.Step(v))
}

func (p *Pages) step(w http.ResponseWriter, r *site.Request, record report.Record) error {
	if err := r.ReadForm(); err != nil {
		return err
	}
	name := r.PathValue("move")
	move, err := aval.MoveOn(record, name)
	if err != nil && r.Method == http.MethodPost {
		// The form comes back with what was typed, or, after a double click, Take knows the request.
		move, err = aval.MoveOf(record, name)
	}
	if err != nil {
		return r.Outcome(w, p.address(r, record), err, i18n.Text{})
	}
	v := view.StepView{Move: move, Record: record, About: p.book(record.Kind).View(), Back: p.address(r, record)}
	if v.Lacking, err = p.AvaL.LackingDocuments(r.Context(), record, move); err != nil {
		return err
	}
	return p.converse(w, r, v, record.Values(), p.proposals(record.Values(), move, v.Lacking), func(a aval.Action) (report.Record, error) {
		a.ID = record.ID
		return p.AvaL.Take(r.Context(), r.Actor, a)
	})
}

// proposals returns what a step's form starts with.
func (p *Pages) proposals(record field.Values, m aval.Move, lacking []field.Value) field.Values {
	start := field.Values{}
	for path, value := range record {
		switch role := aval.Role(record); {
		case m.Name == aval.Confirm: // the partner's wording, to be put into our own
			if rest, theirs := strings.CutPrefix(path, string(role.Other())+"."); theirs {
				start[string(role)+"."+rest] = value
			}
		case path == "role", path == "serviceAmount", path == "containerAmount", path == "orderNumberSupplier", path == "fulfillmentTimestamp":
			start[path] = value
		}
	}
	for _, edge := range []string{".start", ".end"} {
		start.Set("plannedFulfillmentPeriod"+edge, cmp.Or(record.Get("plannedFulfillmentPeriod"+edge), record.Get("operationPeriod"+edge)))
	}
	start.Set("fulfillmentTimestamp", cmp.Or(start.Get("fulfillmentTimestamp"), aval.Stamp(p.AvaL.Reports.Clock())))
	start.Set("serviceAmount", cmp.Or(start.Get("serviceAmount"), "1"))
	start.Set("period.end", aval.Stamp(p.AvaL.SoonestEnd(record)))
	if len(lacking) > 0 {
		start["documentType"] = lacking[0]
	}
	return start
}

func (p *Pages) newMatching(w http.ResponseWriter, r *site.Request) error {
	name := aval.Propose
	if r.URL.Query().Has("contract") {
		name = aval.ProposeContract
	}
	move, err := aval.Opening(name)
	if err != nil {
		return err
	}
	partners, err := p.AvaL.Partners.All(r.Context(), r.Actor.Tenant.ID)
	if err != nil {
		return err
	}
	if len(partners) == 0 {
		return r.Tell(w, r.To("aval", "partners"), ui.Info, i18n.T("Für eine Vereinbarung braucht es zuerst einen AvaL-Partner.", "Set up an AvaL partner before you create a matching."))
	}
	start := field.Of(map[string]string{
		"role": string(aval.Client), "groupId": uuid.NewString(), "period.start": aval.Stamp(p.AvaL.Reports.Clock.Today().Time()),
		"taskSite.country": "AT", "taskSite.referenceSource": "SENDER", "needPurchaseOrder": "true", "needServiceResponse": "true",
	})
	if len(partners) == 1 {
		start.Set("partner", partners[0].ID)
	}
	v := view.StepView{Move: move, Title: p.matchings.New, Back: r.To("matchings"), Forms: true}
	return p.converse(w, r, v, nil, start, func(a aval.Action) (report.Record, error) { return p.AvaL.Take(r.Context(), r.Actor, a) })
}

func (p *Pages) change(w http.ResponseWriter, r *site.Request, old report.Record) error {
	name := aval.Propose
	if aval.SubjectOf(old.Values()) == aval.Contract {
		name = aval.ProposeContract
	}
	move, err := aval.Opening(name)
	if err != nil {
		return err
	}
	v := view.StepView{
		Move: move, Title: i18n.T("Vereinbarung ändern", "Change the matching"), Record: old, About: p.matchings.View(), Back: p.address(r, old),
		Notice: i18n.T(
			"AvaL kennt keine Änderung: Die bisherige Vereinbarung wird beendet, und der Partner muss die neue bestätigen. Laufende Aufträge gehen weiter.",
			"AvaL knows no change: the present matching is ended, and the partner has to confirm the new one. Orders under way go on."),
	}
	return p.converse(w, r, v, nil, old.Values(), func(a aval.Action) (report.Record, error) { return p.AvaL.Change(r.Context(), r.Actor, old.ID, a) })
}

// newOrder first asks for the matching, whose role decides whether we order or announce.
func (p *Pages) newOrder(w http.ResponseWriter, r *site.Request) error {
	ctx, schema := r.Context(), p.orders.Kind.Describe().Schema
	chosen, err := r.Parser(schema, nil).Parse(ctx, map[string]string{"avalId": r.URL.Query().Get("avalId")})
	if err != nil {
		return err
	}
	matching, err := p.AvaL.Matching(ctx, r.Actor.Tenant.ID, chosen.Get("avalId"))
	if fault.Is(err, fault.NotFound) {
		form := r.Blank(schema, chosen)
		form.Valid()
		page, err := p.AvaL.Reports.List(ctx, r.Actor, report.Query{Kind: aval.MatchingKind, Status: string(aval.Confirmed)})
		if err != nil {
			return err
		}
		form.Findings = form.Findings.At("avalId")
		return r.Render(w, view.ChooseMatching(form, page.Records))
	} else if err != nil {
		return err
	}
	move, err := aval.OpeningBy(aval.Role(matching.Values()))
	if err != nil {
		return err
	}
	start, tomorrow := field.Of(map[string]string{"serviceAmount": "1"}), p.AvaL.Reports.Clock.Today().AddDays(1)
	for _, period := range []string{"operationPeriod", "plannedFulfillmentPeriod"} {
		setWorkingDay(start, period, tomorrow)
	}
	v := view.StepView{Move: move, Title: p.orders.New, Record: matching, About: p.matchings.View(), Back: p.address(r, matching)}
	return p.converse(w, r, v, nil, start, func(a aval.Action) (report.Record, error) {
		a.Values["avalId"] = chosen["avalId"]
		return p.AvaL.Take(ctx, r.Actor, a)
	})
}

// setWorkingDay proposes a period from 7 to 17 o'clock.
func setWorkingDay(v field.Values, period string, day civil.Date) {
	v.Set(period+".start", aval.Stamp(at(day, 7)))
	v.Set(period+".end", aval.Stamp(at(day, 17)))
}
