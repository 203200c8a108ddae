package api

import (
	"slices"

	"meldeportal/domain/aval"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/token"
)

// step is a move in a conversation with an AvaL partner.
type step struct {
	Name   string             `json:"name"`
	Fields []fieldDescription `json:"fields"`
}

// steps leaves out the sending of a document, which takes a file.
func (c *call) steps(moves []aval.Move, of field.Values) []step {
	list := []step{}
	for _, m := range moves {
		if m.Name != aval.Attach {
			list = append(list, step{m.Name, c.describe(m.Form(of))})
		}
	}
	return list
}

func (a *API) openings(c *call) (any, error) {
	moves := slices.DeleteFunc(aval.Table(), func(m aval.Move) bool { return !m.Opens || !c.by.Tenant.Uses(aval.Area) })
	list := c.steps(moves, nil)
	for i, m := range moves {
		if m.Subject == aval.Transaction {
			list[i].Fields = append(list[i].Fields, fieldDescription{Path: "avalId", Label: i18n.T("Vereinbarung", "Matching").In(c.lang), Type: "code", Required: true})
		}
	}
	return page[step]{Items: list}, nil
}

func (a *API) step(c *call) (token.Answer, error) {
	var in struct {
		Record   int64  `json:"record,string"`
		Revision int    `json:"revision"`
		Step     string `json:"step"`
		Fields   fields `json:"fields"`
	}
	if err := c.decode(&in); err != nil {
		return token.Answer{}, err
	}
	move, err := a.move(c, in.Record, in.Step)
	if err != nil {
		return token.Answer{}, err
	}
	d, err := a.kind(c, move.Subject.Kind())
	if err != nil {
		return token.Answer{}, err
	}
	v, err := a.parse(c, d.Schema, in.Fields, nil)
	if err != nil {
		return token.Answer{}, err
	}
	r, err := a.AvaL.Take(c.Context(), c.by, aval.Action{ID: in.Record, Revision: in.Revision, Move: in.Step, Values: v})
	if err != nil {
		return token.Answer{}, err
	}
	return a.answerWith(c, r.ID, in.Record == 0)
}

func (a *API) move(c *call, record int64, name string) (aval.Move, error) {
	if record == 0 {
		return aval.Opening(name)
	}
	r, err := a.Reports.Get(c.Context(), c.by, record)
	if err != nil {
		return aval.Move{}, err
	}
	return aval.MoveOn(r, name)
}

func onlyBySteps() error {
	return fault.At("kind", i18n.T("Einträge dieser Art ändern sich nur durch POST %s/steps.", "Records of this kind change only through POST %s/steps.").With(Base))
}
