package api

import (
	"math"
	"time"

	"meldeportal/domain/aval"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// page is a part of a list. Next is the cursor for what follows.
type page[T any] struct {
	Items []T    `json:"items"`
	Next  string `json:"next,omitempty"`
}

type content struct {
	Fields map[string]string `json:"fields"`
	// Labels has what the codes among the fields were called.
	Labels   map[string]string `json:"labels"`
	Deletion bool              `json:"deletion"`
}

func contentOf(r report.Revision) content {
	c := content{map[string]string{}, map[string]string{}, r.Deletion}
	for path, value := range r.Values {
		if c.Fields[path] = value.Text; value.Label != "" {
			c.Labels[path] = value.Label
		}
	}
	return c
}

type record struct {
	ID               int64        `json:"id,string"`
	Kind             string       `json:"kind"`
	Key              string       `json:"key"`
	Title            string       `json:"title"`
	State            report.State `json:"state"`
	Status           string       `json:"status,omitempty"`
	Revision         int          `json:"revision"`
	AcceptedRevision int          `json:"accepted_revision"`
	Parent           int64        `json:"parent,omitempty,string"`
	Due              civil.Date   `json:"due,omitempty"`
	CreatedAt        time.Time    `json:"created_at"`
	content
}

func recordOf(r report.Record) record {
	return record{r.ID, r.Kind, r.Key, r.Title, r.State, r.Status, r.Latest.Number, r.AcceptedRevision, r.Parent, r.Due, r.CreatedAt.UTC(), contentOf(r.Latest)}
}

type detailedRecord struct {
	record
	Findings []finding `json:"findings"`
	Delivery delivery  `json:"delivery"`
	Steps    []step    `json:"steps,omitempty"`
}

type delivery struct {
	AcceptedAt  time.Time              `json:"accepted_at,omitzero"`
	Environment connection.Environment `json:"environment,omitempty"`
	// Findings are the receiver's.
	Findings []finding `json:"findings"`
	Messages []message `json:"messages"`
}

type message struct {
	Reference   string                 `json:"reference"`
	State       report.MessageState    `json:"state"`
	Environment connection.Environment `json:"environment,omitempty"`
	Problem     string                 `json:"problem,omitempty"`
	CreatedAt   time.Time              `json:"created_at"`
}

func (a *API) detailed(c *call, r report.Record) (detailedRecord, error) {
	d := detailedRecord{record: recordOf(r), Findings: []finding{}, Steps: c.steps(aval.Moves(r), r.Values())}
	d.Delivery = delivery{r.AcceptedAt.UTC(), r.AcceptedIn, c.findings(r.Remarks), []message{}}
	if r.State == report.Draft || r.State == report.Prepared || r.State == report.Rejected {
		found, err := a.Reports.Check(c.Context(), c.by.Tenant, r)
		if err != nil {
			return d, err
		}
		d.Findings = c.findings(found)
	}
	messages, err := a.Reports.Messages(c.Context(), c.by, report.MessageQuery{Record: r.ID})
	for _, m := range messages {
		d.Delivery.Messages = append(d.Delivery.Messages, message{m.Reference, m.State, m.Environment, m.Problem.In(c.lang), m.CreatedAt.UTC()})
	}
	return d, err
}

// kind returns a kind that the tenant uses.
func (a *API) kind(c *call, name string) (report.Description, error) {
	kind, err := a.Reports.Kind(name)
	if err != nil || !c.by.Tenant.Uses(kind.Describe().Area) {
		return report.Description{}, fault.At("kind", i18n.T("Bitte nennen Sie eine der Arten aus GET %s/kinds.", "Please name one of the kinds in GET %s/kinds.").With(Base))
	}
	return kind.Describe(), nil
}

// stored returns the record whose id is in the path, and its kind.
func (a *API) stored(c *call) (report.Record, report.Description, error) {
	r, err := a.Reports.Get(c.Context(), c.by, c.id())
	if err != nil {
		return r, report.Description{}, err
	}
	d, err := a.kind(c, r.Kind)
	if err != nil {
		err = fault.Missing()
	}
	return r, d, err
}

func (a *API) get(c *call) (any, error) {
	r, _, err := a.stored(c)
	if err != nil {
		return nil, err
	}
	return a.detailed(c, r)
}

func (a *API) search(c *call) (any, error) {
	v, err := a.parameters(c, textParameter("kind"), textParameter("q"), textParameter("key"), textParameter("status"), textParameter("cursor"), limitParameter(),
		field.Field{Path: "state", Type: report.States()}, field.Field{Path: "parent", Type: whole{least: 1, most: math.MaxInt64}},
		field.Field{Path: "from", Type: field.Date{}}, field.Field{Path: "to", Type: field.Date{}})
	if err != nil {
		return nil, err
	}
	if _, err := a.kind(c, v.Get("kind")); err != nil {
		return nil, err
	}
	q := report.Query{
		Kind: v.Get("kind"), Text: v.Get("q"), Key: v.Get("key"), Status: v.Get("status"), Parent: numberOf(v, "parent"),
		From: v.Date("from"), To: v.Date("to"), After: report.ParseCursor(v.Get("cursor")), Limit: limitOf(v),
	}
	if v.Has("state") {
		q.States = []report.State{report.State(v.Get("state"))}
	}
	found, err := a.Reports.List(c.Context(), c.by, q)
	list := page[record]{[]record{}, found.Next.String()}
	for _, r := range found.Records {
		list.Items = append(list.Items, recordOf(r))
	}
	return list, err
}

func (a *API) revisions(c *call) (any, error) {
	type revision struct {
		Revision int       `json:"revision"`
		Author   string    `json:"author"`
		Reason   string    `json:"reason"`
		At       time.Time `json:"at"`
		content
	}
	r, _, err := a.stored(c)
	if err != nil {
		return nil, err
	}
	found, err := a.Reports.Revisions(c.Context(), r)
	var list page[revision]
	for _, v := range found {
		list.Items = append(list.Items, revision{v.Number, v.Author, v.Reason, v.At.UTC(), contentOf(v)})
	}
	return list, err
}
