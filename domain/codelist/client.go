package codelist

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"meldeportal/domain/connection"
	"meldeportal/domain/edm"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/soap"
)

// The faults of 7.1.3 that the portal acts on, beside a refused login.
const (
	faultTooSoon  = "102"
	faultQuota    = "103"
	faultLanguage = "203"
	faultNoList   = "204"
)

// callTimeout leaves room for large lists, which take ten seconds on average (4).
const callTimeout = 2 * time.Minute

// Client calls the EDM's code list service.
type Client struct {
	HTTP      *http.Client
	Contracts *soap.Contracts
}

func codeOf(err error) string {
	if f, ok := errors.AsType[*edm.Failure](err); ok {
		return f.Code
	}
	return ""
}

// changes returns the dates of the lists' last changes, by number.
func (c *Client) changes(ctx context.Context, link connection.Link, numbers []string) (map[string]string, error) {
	response, contract, err := c.post(ctx, link, opChanges, changesRequest(numbers))
	if err != nil {
		return nil, err
	}
	answer := contract.Read(response)
	if answer.Body == nil {
		return nil, failureOf(answer)
	}
	dates := map[string]string{}
	changeDates(answer.Body, dates)
	return dates, nil
}

// fetch returns a list or a relation. Its XML is read as a stream.
func (c *Client) fetch(ctx context.Context, link connection.Link, number, language string, relation bool) (*Table, error) {
	operation, request := opList, listRequest(number, language)
	if relation {
		operation, request = opMapping, mappingRequest(number)
	}
	response, contract, err := c.post(ctx, link, operation, request)
	if err != nil {
		return nil, err
	}
	reader := soap.NewReader(bytes.NewReader(response.Raw))
	if seekRoot(reader) != nil {
		return nil, failureOf(contract.Read(response))
	}
	t, err := ReadGenericode(reader)
	if err == nil && t.Number() != "" && t.Number() != number {
		err = &edm.Failure{Code: "wrong list", Text: fmt.Sprintf("asked for list %s and got %s", number, t.Number())}
	}
	return t, err
}

// post returns an answer with the status 200; any other is a failure.
func (c *Client) post(ctx context.Context, link connection.Link, operation string, request *soap.Node) (outbound.Response, *soap.Contract, error) {
	contract, body, err := c.Contracts.Prepare(ctx, link.Tenant, Service, request)
	if err != nil {
		return outbound.Response{}, nil, err
	}
	patient := *c.HTTP
	patient.Timeout = callTimeout
	response, err := contract.Post(ctx, &patient, soap.Request{URL: link.Endpoint, Operation: operation, Body: body, HTTPHeader: edm.Basic(link)})
	if err == nil && response.Status != http.StatusOK {
		err = failureOf(contract.Read(response))
	}
	return response, contract, err
}

// failureOf explains an answer that lacks what was asked for.
func failureOf(a soap.Answer) error {
	return cmp.Or(edm.FailureOf(a), &edm.Failure{Code: "unexpected answer", Text: "HTTP 200 without the expected content"})
}

// explain translates a failed call, because the fault's own wording is not for users (7.1.3).
func explain(err error) Trouble {
	trouble := Trouble{Technical: err.Error()}
	switch code := codeOf(err); code {
	case faultTooSoon:
		trouble.Problem = i18n.T("Das EDM verlangt mehr Abstand zwischen den Abfragen.", "The EDM asks for more time between requests.")
	case faultQuota:
		trouble.Problem = i18n.T("Die für heute erlaubten Abfragen sind aufgebraucht.", "Today's allowed requests are used up.")
	case faultNoList:
		trouble.Problem = i18n.T("Das EDM kennt keine Liste mit dieser Nummer.", "The EDM has no list with this number.")
	case "":
		if fault.Is(err, fault.Internal) {
			return Trouble{fault.From(connection.Unreachable(err)).Message, err.Error()}
		}
		return Trouble{Problem: i18n.T("Die gelieferte Liste ist nicht verwendbar. %s", "The delivered list cannot be used. %s").With(fault.From(err).Message)}
	default:
		trouble.Problem = edm.Problem(code)
	}
	return trouble
}
