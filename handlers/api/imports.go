package api

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/imports"
	"meldeportal/domain/report"
	"meldeportal/domain/sheet"
	"meldeportal/domain/token"
	"meldeportal/handlers/files"
)

type importStatus struct {
	ID    int64         `json:"id,string"`
	Name  string        `json:"name"`
	State imports.State `json:"state"`
	// Done means that nothing more will happen without a person.
	Done      bool                 `json:"done"`
	Records   int                  `json:"records"`
	New       int                  `json:"new"`
	Changed   int                  `json:"changed"`
	Unchanged int                  `json:"unchanged"`
	Invalid   int                  `json:"invalid"`
	Accepted  int                  `json:"accepted"`
	Rejected  int                  `json:"rejected"`
	States    map[report.State]int `json:"states"`
	Problem   string               `json:"problem,omitempty"`
	Findings  []finding            `json:"findings"`
}

func (a *API) status(c *call, imp imports.Import) (importStatus, error) {
	var d imports.Delivery
	var err error
	if imp.State != imports.Saving && imp.State != imports.Submitting { // counting would slow those down
		d, err = a.Imports.Delivery(c.Context(), imp)
	}
	if d.States == nil {
		d.States = map[report.State]int{}
	}
	count := imp.Tally.Outcomes
	return importStatus{
		ID: imp.ID, Name: imp.Name, State: imp.State, Done: !imp.State.Working() && !d.Moving, Records: imp.Tally.Records(),
		New: count[imports.New], Changed: count[imports.Changed], Unchanged: count[imports.Unchanged], Invalid: count[imports.Faulty],
		// A deletion that the receiver took is accepted too.
		Accepted: d.States[report.Accepted] + d.States[report.Cancelled], Rejected: d.States[report.Rejected], States: d.States,
		Problem: imp.Problem.In(c.lang), Findings: c.findings(imp.Findings),
	}, err
}

func (a *API) accepted(c *call, imp imports.Import, err error) (token.Answer, error) {
	if err != nil {
		return token.Answer{}, err
	}
	body, err := a.status(c, imp)
	return answer(http.StatusAccepted, fmt.Sprint(Base, "/imports/", imp.ID), body), err
}

func modeOf(submit bool) imports.Mode {
	if submit {
		return imports.Submit
	}
	return imports.Drafts
}

// upload stores the file before it looks at the Idempotency-Key, which stands for the content too.
func (a *API) upload(c *call) (token.Answer, error) {
	v, err := a.parameters(c, textParameter("kind"), textParameter("reason"),
		field.Field{Path: "submit", Type: field.Flag{}}, field.Field{Path: "preview", Type: field.Flag{}})
	if err != nil {
		return token.Answer{}, err
	}
	o := imports.Options{Kind: v.Get("kind"), Reason: v.Get("reason")}
	switch {
	case v.Bool("preview") && v.Bool("submit"):
		return token.Answer{}, fault.At("preview", i18n.T("Eine Vorschau sendet nichts. Lassen Sie eines von beiden weg.", "A preview submits nothing. Leave one of the two out."))
	case !v.Bool("preview"):
		o.Mode = modeOf(v.Bool("submit"))
	}
	c.Body = http.MaxBytesReader(nil, c.Body, files.MaxUpload)
	u, err := files.Receive(a.Imports, c.by, c.Request, o)
	if err != nil {
		return token.Answer{}, err
	}
	result, replayed, err := a.remembered(c, u.Digest, func(c *call) (token.Answer, error) {
		imp, err := a.Imports.Begin(c.Context(), c.by, u)
		return a.accepted(c, imp, err)
	})
	if replayed || err != nil {
		err = errors.Join(err, a.Imports.Drop(c.Context(), u))
	}
	return result, err
}

func (a *API) getImport(c *call) (any, error) {
	imp, err := a.Imports.Get(c.Context(), c.by, c.id())
	if err != nil {
		return nil, err
	}
	return a.status(c, imp)
}

func (a *API) confirmImport(c *call) (token.Answer, error) {
	var in struct {
		Submit bool   `json:"submit"`
		Reason string `json:"reason"`
	}
	if err := c.decode(&in); err != nil {
		return token.Answer{}, err
	}
	imp, err := a.Imports.Confirm(c.Context(), c.by, c.id(), modeOf(in.Submit), in.Reason)
	return a.accepted(c, imp, err)
}

func (a *API) undoImport(c *call) (token.Answer, error) {
	imp, err := a.Imports.Undo(c.Context(), c.by, c.id())
	return a.accepted(c, imp, err)
}

func (a *API) importRows(c *call) (any, error) {
	type placed struct {
		finding
		Cell string `json:"cell,omitempty"`
	}
	type row struct {
		Position int             `json:"position"`
		Line     int             `json:"line"`
		Kind     string          `json:"kind"`
		Title    string          `json:"title"`
		Outcome  imports.Outcome `json:"outcome"`
		Record   int64           `json:"record,omitempty,string"`
		Findings []placed        `json:"findings"`
	}
	imp, err := a.Imports.Get(c.Context(), c.by, c.id())
	if err != nil {
		return nil, err
	}
	v, err := a.parameters(c, limitParameter(), field.Field{Path: "outcome", Type: imports.Outcomes()}, field.Field{Path: "cursor", Type: whole{most: sheet.MaxRows}})
	if err != nil {
		return nil, err
	}
	rows, err := a.Imports.Rows(c.Context(), imp, imports.RowQuery{Outcome: imports.Outcome(v.Get("outcome")), After: int(numberOf(v, "cursor")), Limit: limitOf(v) + 1})
	list := page[row]{Items: []row{}}
	if len(rows) > limitOf(v) {
		rows = rows[:len(rows)-1]
		list.Next = strconv.Itoa(rows[len(rows)-1].Position)
	}
	for _, r := range rows {
		item := row{r.Position, r.Line, r.Kind, r.Title, r.Outcome, r.RecordID, []placed{}}
		if a.Imports.IsMasterData(r.Kind) {
			item.Record = 0
		}
		for _, f := range c.findings(r.Findings) {
			item.Findings = append(item.Findings, placed{f, imp.Layout.Cell(r.Line, f.Field)})
		}
		list.Items = append(list.Items, item)
	}
	return list, err
}
