package aval

import (
	"cmp"
	"context"
	"errors"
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
