package aval

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
)

// Request is a partner's call of our API.
type Request struct {
	Operation             Operation
	AvalID, TransactionID string
	ContentType           string
	Body                  []byte
}

// Answer is what a partner is told. Its body is JSON, or empty.
type Answer struct {
	Status int
	Body   []byte
}

// complaint is the body of an answer that refuses a request.
type complaint struct {
	Message string `json:"message"`
	German  string `json:"messageDe"`
	Field   string `json:"field,omitempty"`
	// State is where the object stands with us. A sender who repeats a message learns from it that the first one arrived.
	State any `json:"state,omitempty"`
}

// Refuse returns the answer for an error.
func Refuse(err error) Answer { return refuse(err, nil) }

func refuse(err error, state any) Answer {
	e := fault.From(err)
	status := cmp.Or(map[fault.Kind]int{
		fault.Invalid: http.StatusBadRequest, fault.Unauthenticated: http.StatusUnauthorized, fault.Forbidden: http.StatusForbidden,
		fault.NotFound: http.StatusNotFound, fault.Conflict: http.StatusMethodNotAllowed,
		fault.TooLarge: http.StatusRequestEntityTooLarge, fault.Unavailable: http.StatusServiceUnavailable,
	}[e.Kind], http.StatusInternalServerError)
	if own, ok := errors.AsType[withStatus](err); ok {
		status = own.status
	}
	return Answer{status, marshal(complaint{e.Message.EN, e.Message.DE, field.Excerpt(e.Field), state})}
}

// inUse is the fault for an id that a look-up found, unless the look-up itself failed.
func inUse(lookUp error) error {
	if lookUp != nil {
		return lookUp
	}
	return withStatus{fault.New(fault.Conflict, i18n.T("Diese ID ist schon vergeben.", "This id is already in use.")), http.StatusConflict}
}

// Receive answers a partner's request. Whether it is taken or refused, the
// message is stored before the answer is given.
func (s *Service) Receive(ctx context.Context, t account.Tenant, from Partner, q Request) (answer Answer, err error) {
	if q.Operation.Method == http.MethodGet {
		return s.read(ctx, t, from, q)
	}
	by := account.System(t)
	by.Name = from.Name
	err = s.Reports.Store.InTx(ctx, t.ID, func(ctx context.Context) error {
		matching, r, err := s.addressed(ctx, t.ID, from, q)
		var m Move
		var patch field.Values
		if err == nil {
			m, patch, err = s.hear(ctx, from, matching, r, q)
		}
		if fault.Is(err, fault.Internal) {
			return err
		}
		step, e := report.Step{Kind: q.Operation.Subject.Kind(), ID: r.ID, Route: route(from.ID), Incoming: true}, q.envelope()
		step.Parcel = report.Parcel{Operation: q.Operation.Name, Body: q.Body}
		if err == nil {
			answer, e.Revision = Answer{Status: http.StatusOK}, r.Latest.Number+1
			step.Values = advance(r.Values(), m.Name, byPartner, patch)
			step.Parcel.Reference = reference(step.Values, patch)
		} else {
			const keptOfRefused = 64 << 10
			answer = refuse(err, stateOnWire(r))
			step.Problem = i18n.T("Das Portal hat diese Nachricht abgewiesen (HTTP %d). %s", "The portal refused this message (HTTP %d). %s").
				With(answer.Status, fault.From(err).Message)
			step.Parcel.Reference, step.Parcel.Body = r.Key, q.Body[:min(len(q.Body), keptOfRefused)]
		}
		step.Parcel.Memo = e.String()
		step.Answer = report.Exchange{Operation: e.Method + " " + e.Path, Status: answer.Status, Answer: answer.Body}
		_, err = s.Reports.Apply(ctx, by, step)
		return err
	})
	return answer, err
}

func (q Request) envelope() envelope {
	path := strings.NewReplacer("{avalId}", excerpt(q.AvalID), "{transactionId}", excerpt(q.TransactionID)).Replace(q.Operation.Path)
	return envelope{Method: q.Operation.Method, Path: path, ContentType: q.ContentType}
}

func stateOnWire(r report.Record) any {
	if r.ID == 0 {
		return nil
	}
	return SubjectOf(r.Values()).onWire(StateOf(r.Values()))
}

// addressed returns the matching and the record that a request's path names.
// What belongs to another partner does not exist.
func (s *Service) addressed(ctx context.Context, tenant int64, from Partner, q Request) (matching, r report.Record, err error) {
	subject := q.Operation.Subject
	if subject != Transaction && q.Operation.opens {
		return matching, r, nil
	}
	if matching, err = s.Matching(ctx, tenant, q.AvalID); err != nil {
		return matching, r, err
	}
	switch {
	case matching.Party != from.ID, subject != Transaction && subject != SubjectOf(matching.Values()):
		return report.Record{}, r, unknownID()
	case subject != Transaction:
		return matching, matching, nil
	case q.Operation.Path == transactionsPath:
		return matching, r, nil
	}
	r, err = find(ctx, s.Reports.Store, tenant, matching.ID, q.TransactionID)
	return matching, r, err
}

// hear returns the move that a request makes and what it carries, or why it is refused.
func (s *Service) hear(ctx context.Context, from Partner, matching, r report.Record, q Request) (m Move, patch field.Values, err error) {
	if patch, err = s.decodeRequest(ctx, r, q); err != nil {
		return m, nil, err
	}
	wanted := named(q.Operation.move)
	if q.Operation.move == "" {
		wanted = func(m Move) bool { return m.To == StateOf(patch) }
	}
	v := r.Values()
	if q.Operation.opens {
		if v, err = s.begun(ctx, from, matching, q.Operation.Subject, patch); err != nil {
			return m, nil, err
		}
	}
	if m, err = pick(v, them(v), wanted); err != nil {
		return m, nil, err
	}
	if q.Operation.opens {
		maps.Copy(patch, v)
	} else if err := confine(v, patch); err != nil {
		return m, nil, err
	}
	if err := s.judge(ctx, r, m, patch); err != nil {
		return m, nil, err
	}
	return m, patch, s.Catalogues.label(ctx, from.Tenant, m.Subject.Kind(), patch)
}

func (s *Service) decodeRequest(ctx context.Context, r report.Record, q Request) (field.Values, error) {
	if q.Operation.move == Attach {
		return s.hearDocument(ctx, r, content{q.ContentType, q.Body})
	}
	o, err := parseObject(q.Body)
	if err != nil {
		return nil, err
	}
	patch := field.Values{}
	switch q.Operation.move {
	case Inform:
		return patch, decodeExtended(patch, o)
	case RequestCancellation:
		return patch, decodeFields(patch, o, requestField())
	}
	if patch, err = decode(q.Operation.Subject, o); err != nil {
		return nil, err
	}
	differs := func(name string) error {
		return fault.At(name, i18n.T("%s weicht von der ID im Pfad ab.", "%s differs from the id in the path.").With(name))
	}
	if r.ID != 0 && !strings.EqualFold(patch.Get("id"), r.Key) {
		return nil, differs("id")
	}
	if id, _ := o["avalId"].(string); q.Operation.Subject == Transaction && o["avalId"] != nil && o["avalId"] != "" && !strings.EqualFold(id, q.AvalID) {
		return nil, differs("avalId")
	}
	return patch, nil
}

// begun returns what the portal itself knows of a record that a partner opens.
func (s *Service) begun(ctx context.Context, from Partner, matching report.Record, subject Subject, patch field.Values) (v field.Values, err error) {
	// This comes first, so that a repeated request gets its 409 whatever has happened since.
	if _, err := find(ctx, s.Reports.Store, from.Tenant, matching.ID, patch.Get("id")); !fault.Is(err, fault.NotFound) {
		return nil, inUse(err)
	}
	opening := false
	for _, m := range Table() {
		opening = opening || m.Subject == subject && m.Opens && m.To == StateOf(patch)
	}
	switch {
	case !opening:
		return nil, malformed("state", "ein Anfangszustand", "a state in which such an object can begin")
	case subject == Transaction:
		if v, err = s.under(matching); err != nil {
			return nil, err
		}
	default:
		v = field.Of(map[string]string{"subject": string(subject), "role": string(proposerRole(patch).Other())})
		v["partner"] = from.value()
	}
	v.Set("opener", byPartner)
	return v, nil
}

// confine takes out of a partner's update what is not the partner's to change.
func confine(v, patch field.Values) error {
	delete(patch, "id")
	switch SubjectOf(v) {
	case Matching:
		drop(patch, v.Get("role")) // our wording stays ours
		if StateOf(patch) != Confirmed {
			drop(patch, string(Role(v).Other()))
		}
	case Contract:
		for path, value := range patch {
			if within(path, []string{"state", "period.end", extended}) {
				continue
			}
			if value.Text != v.Get(path) {
				return fault.At(path, i18n.T("Änderbar sind nur state und period.end, nicht %s.", "Only state and period.end can change, not %s.").With(path))
			}
			delete(patch, path)
		}
	case Transaction:
	}
	return nil
}
