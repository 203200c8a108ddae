package soap

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"strings"

	"meldeportal/domain/outbound"
)

const (
	envelope11 = "http://schemas.xmlsoap.org/soap/envelope/"
	envelope12 = "http://www.w3.org/2003/05/soap-envelope"
)

// Request is one call. The credentials in Header and HTTPHeader join the
// stored Body only here.
type Request struct {
	URL       string
	Operation string
	// Body is the result of Contract.Bind.
	Body []byte
	// Header is the content of the SOAP header, with its namespaces set.
	Header     *Node
	HTTPHeader http.Header
}

// Answer is what a service replied.
type Answer struct {
	outbound.Response
	// Body is the SOAP body's first element; it is nil if the reply was no SOAP.
	Body  *Node
	Fault *Fault
}

// Denied reports whether the HTTP status refuses the login. A fault's code, where there is one, says more.
func (a Answer) Denied() bool {
	return a.Status == http.StatusUnauthorized || a.Status == http.StatusForbidden
}

// Fault is a SOAP fault of either SOAP version.
type Fault struct {
	// Code is the fault code without its prefix.
	Code, Reason string
	Detail       *Node
}

// Post makes a call and returns the reply unread, for one that is too large
// to hold as a tree. An error means that there was no reply.
func (c *Contract) Post(ctx context.Context, client *http.Client, r Request) (outbound.Response, error) {
	op, space := c.called(r.Operation), envelope11
	if op.SOAP12 {
		space = envelope12
	}
	var b bytes.Buffer
	b.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<soap:Envelope xmlns:soap="` + space + `">` + "\n")
	if r.Header != nil {
		fmt.Fprintf(&b, "<soap:Header>\n%s</soap:Header>\n", Marshal(r.Header))
	}
	fmt.Fprintf(&b, "<soap:Body>\n%s</soap:Body>\n</soap:Envelope>\n", r.Body)

	req, err := http.NewRequestWithContext(ctx, http.MethodPost, r.URL, &b)
	if err != nil {
		return outbound.Response{}, fmt.Errorf("%w: %w", outbound.ErrNotSent, err)
	}
	if r.HTTPHeader != nil {
		req.Header = r.HTTPHeader.Clone()
	}
	switch {
	case !op.SOAP12:
		req.Header.Set("Content-Type", "text/xml; charset=utf-8")
		req.Header.Set("SOAPAction", `"`+op.Action+`"`)
	case op.Action == "":
		req.Header.Set("Content-Type", "application/soap+xml; charset=utf-8")
	default:
		req.Header.Set("Content-Type", `application/soap+xml; charset=utf-8; action="`+op.Action+`"`)
	}
	return outbound.Do(client, req, MaxBytes)
}

// Call makes a call and reads the reply. An error means that there was no
// reply; it wraps outbound.ErrNotSent if the request certainly did not leave.
func (c *Contract) Call(ctx context.Context, client *http.Client, r Request) (Answer, error) {
	response, err := c.Post(ctx, client, r)
	if err != nil {
		return Answer{}, err
	}
	return c.Read(response), nil
}

// Read finds the body or the fault in a reply. The body has our own names, whatever the package calls them.
func (c *Contract) Read(response outbound.Response) Answer {
	answer := Answer{Response: response}
	envelope, err := Parse(response.Raw)
	if body := envelope.Child("Body"); err == nil && body != nil && len(body.Children) > 0 {
		answer.Body = body.Children[0]
	}
	if f := answer.Body; f != nil && f.Name == "Fault" {
		code := f.Value("faultcode") + f.Value("Code/Value")
		answer.Body, answer.Fault = nil, &Fault{
			Code:   code[strings.LastIndex(code, ":")+1:],
			Reason: f.Value("faultstring") + f.Value("Reason/Text"),
			Detail: f.Child("detail"),
		}
		if answer.Fault.Detail == nil {
			answer.Fault.Detail = f.Child("Detail")
		}
	} else if f != nil {
		c.restore(f)
	}
	return answer
}
