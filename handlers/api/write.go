package api

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/token"
)

func (a *API) create(c *call) (token.Answer, error) {
	var in struct {
		Kind   string `json:"kind"`
		Fields fields `json:"fields"`
		Submit bool   `json:"submit"`
	}
	if err := c.decode(&in); err != nil {
		return token.Answer{}, err
	}
	d, err := a.kind(c, in.Kind)
	if err != nil {
		return token.Answer{}, err
	}
	v, err := a.parse(c, d.Schema, in.Fields, nil)
	if err != nil {
		return token.Answer{}, err
	}
	return a.save(c, d, report.Edit{Kind: d.Name, Values: v}, in.Submit)
}

// correct changes the fields that are named. A list of which any field is named is replaced as a whole.
func (a *API) correct(c *call) (token.Answer, error) {
	var in struct {
		Revision int    `json:"revision"`
		Reason   string `json:"reason"`
		Fields   fields `json:"fields"`
		Submit   bool   `json:"submit"`
	}
	r, d, err := a.stored(c)
	if err != nil {
		return token.Answer{}, err
	}
	if err := c.decode(&in); err != nil {
		return token.Answer{}, err
	}
	if in.Revision == 0 {
		return token.Answer{}, noRevision()
	}
	given, err := a.parse(c, d.Schema, in.Fields, r.Values())
	if err != nil {
		return token.Answer{}, err
	}
	kept := a.Reports.Editable(r)
	for named := range in.Fields {
		list, _, _ := field.SplitRow(named)
		maps.DeleteFunc(kept, func(path string, _ field.Value) bool {
			own, _, _ := field.SplitRow(path)
			return path == named || list != "" && own == list
		})
	}
	v, err := a.Imports.Reader.Overlay(c.Context(), c.by.Tenant.ID, d.Schema, r.Values(), kept, given)
	if err != nil {
		return token.Answer{}, err
	}
	return a.save(c, d, report.Edit{Kind: r.Kind, ID: r.ID, Revision: in.Revision, Values: v, Reason: in.Reason}, in.Submit)
}

func noRevision() error {
	return fault.At("revision", i18n.T("Bitte nennen Sie die Fassung, von der die Änderung ausgeht.", "Please name the revision that the change starts from."))
}

func (a *API) save(c *call, d report.Description, e report.Edit, submit bool) (token.Answer, error) {
	if d.Conversational {
		return token.Answer{}, onlyBySteps()
	}
	r, err := a.Reports.Save(c.Context(), c.by, e)
	if err != nil {
		return token.Answer{}, err
	}
	if submit {
		err = a.submit(c, r, action{})
	} else {
		err = a.lookUp(c, r)
	}
	if err != nil {
		return token.Answer{}, err
	}
	return a.answerWith(c, r.ID, e.ID == 0)
}

// lookUp starts what a draft waits for, if it can. Otherwise the draft's findings say what it lacks.
func (a *API) lookUp(c *call, r report.Record) error {
	lookup := a.Imports.Lookups[r.Kind]
	if lookup == nil {
		return nil
	}
	found, err := a.Reports.Check(c.Context(), c.by.Tenant, r)
	if err != nil || !slices.ContainsFunc(found, func(f rule.Finding) bool { return lookup.Awaits(r.Values(), f) }) {
		return err
	}
	if err := lookup.Start(c.Context(), c.by, r); !fault.Is(err, fault.Conflict) {
		return err
	}
	return nil
}

func (a *API) answerWith(c *call, id int64, created bool) (token.Answer, error) {
	r, err := a.Reports.Get(c.Context(), c.by, id)
	if err != nil {
		return token.Answer{}, err
	}
	body, err := a.detailed(c, r)
	if created {
		return answer(http.StatusCreated, fmt.Sprint(Base, "/records/", id), body), err
	}
	return answer(http.StatusOK, "", body), err
}

// action is the body of a request that does something to a record. A revision, if given, must be the latest.
type action struct {
	Revision int    `json:"revision"`
	Reason   string `json:"reason"`
}

func (a *API) act(do func(*call, report.Record, action) error) handler {
	return func(c *call) (token.Answer, error) {
		var in action
		r, d, err := a.stored(c)
		if err == nil && d.Conversational {
			err = onlyBySteps()
		}
		if err == nil {
			err = c.decode(&in)
		}
		if err == nil && in.Revision != 0 && in.Revision != r.Latest.Number {
			err = report.Stale(r)
		}
		if err == nil {
			err = do(c, r, in)
		}
		if err != nil {
			return token.Answer{}, err
		}
		return a.answerWith(c, r.ID, false)
	}
}

// submit names all of a record's errors, where the domain's refusal names the first.
func (a *API) submit(c *call, r report.Record, _ action) error {
	refusal := a.Reports.SubmitOne(c.Context(), c.by, report.Ref{ID: r.ID})
	if !fault.Is(refusal, fault.Invalid) {
		return refusal
	}
	found, err := a.Reports.Check(c.Context(), c.by.Tenant, r)
	if err != nil {
		return err
	}
	if !found.HasErrors() {
		return refusal
	}
	return flaws(found.Of(rule.Error))
}

func (a *API) recall(c *call, r report.Record, _ action) error {
	_, err := a.Reports.Recall(c.Context(), c.by, r.ID)
	return err
}

func (a *API) discard(c *call, r report.Record, _ action) error {
	_, err := a.Reports.Discard(c.Context(), c.by, r.ID)
	return err
}

func (a *API) delete(c *call, r report.Record, in action) error {
	_, err := a.Reports.Delete(c.Context(), c.by, r.ID, r.Latest.Number, in.Reason)
	return err
}
