package codelist

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"time"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/soap"
)

// The faults of 7.1.3 that the portal acts on.
const (
	faultLogin    = "101"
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

// failure is a fault of the service, or an answer that is no SOAP.
type failure struct{ code, text string }

func (f *failure) Error() string { return f.text }

func codeOf(err error) string {
	if f, ok := errors.AsType[*failure](err); ok {
		return f.code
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
		err = &failure{"wrong list", fmt.Sprintf("asked for list %s and got %s", number, t.Number())}
	}
	return t, err
}

// post returns an answer with the status 200; any other is a failure.
func (c *Client) post(ctx context.Context, link connection.Link, operation string, request *soap.Node) (outbound.Response, *soap.Contract, error) {
	contract, err := c.Contracts.For(ctx, link.Tenant, Service)
	if err != nil {
		return outbound.Response{}, nil, err
	}
	body, err := contract.Bind(ctx, request)
	if err != nil {
		return outbound.Response{}, nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	secret := base64.StdEncoding.EncodeToString([]byte(link.Values.Get("user") + ":" + link.Values.Get("password")))
	response, err := contract.Post(ctx, c.HTTP, soap.Request{
		URL: link.Endpoint, Operation: operation, Body: body, HTTPHeader: http.Header{"Authorization": {"Basic " + secret}},
	})
	if err == nil && response.Status != http.StatusOK {
		err = failureOf(contract.Read(response))
	}
	return response, contract, err
}

func failureOf(a soap.Answer) error {
	if a.Fault == nil {
		status := fmt.Sprint("HTTP ", a.Status)
		return &failure{cmp.Or(map[int]string{http.StatusUnauthorized: faultLogin}[a.Status], status), status + " without the expected content"}
	}
	text := func(name string) string {
		if n := a.Fault.Detail.First(name); n != nil {
			return n.Text
		}
		return ""
	}
	code := field.Excerpt(cmp.Or(text("Code"), a.Fault.Code))
	return &failure{code, code + " " + field.Excerpt(cmp.Or(text("Reason"), a.Fault.Reason)) + " " + field.Excerpt(text("Detail"))}
}

// explain translates a failed call, because the fault's own wording is not for users (7.1.3).
func explain(err error) Trouble {
	trouble := Trouble{Technical: err.Error()}
	switch code := codeOf(err); code {
	case faultLogin:
		trouble.Problem = fault.From(connection.Refused()).Message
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
		trouble.Problem = i18n.T("Der Austausch mit dem EDM ist an einem technischen Fehler gescheitert.", "The exchange with the EDM failed for a technical reason.")
	}
	return trouble
}
