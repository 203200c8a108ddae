package tdb

import (
	"context"
	"fmt"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/outbound"
	"meldeportal/domain/pvp"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
)

// Client calls the TDB. It is the report.Channel for cases and payments.
type Client struct {
	Policy    outbound.Policy
	Contracts *soap.Contracts
	Clock     civil.Clock
	Store     Store
	Reports   *report.Service
}

// ready returns the connection for a call that a person waits for.
func (c *Client) ready(ctx context.Context, by account.Actor) (connection.Link, error) {
	return c.Reports.Connections.Ready(ctx, by.Tenant.ID, connection.Route{Service: Service})
}

// ask binds a question and makes the call.
func (c *Client) ask(ctx context.Context, link connection.Link, operation string, question *soap.Node) (reply, error) {
	_, body, err := c.Contracts.Prepare(ctx, link.Tenant, Service, question)
	if err != nil {
		return reply{}, err
	}
	r, err := c.call(ctx, link, operation, body)
	r.question = body
	return r, err
}

// call adds the login to a body. An error means that there was no answer; a
// refused login is a fault.Unauthenticated, with or without one.
func (c *Client) call(ctx context.Context, link connection.Link, operation string, body []byte) (reply, error) {
	r := reply{operation: operation}
	contract, err := c.Contracts.For(ctx, link.Tenant, Service)
	if err != nil {
		return r, fmt.Errorf("%w: %w", outbound.ErrNotSent, err)
	}
	v, client := link.Values, c.Policy.Client()
	header := soap.Element("Security", soap.Element("UsernameToken", soap.Leaf("Username", v.Get("user")), soap.Leaf("Password", v.Get("password")))).In(uspSpace)
	if v.Get("login") == loginPVP {
		header = pvp.Header(v, pvpRole, Split(v.Get("okz"))...)
		if client, err = pvp.Client(c.Policy, v, c.Clock()); err != nil {
			return r, fmt.Errorf("%w: %w", outbound.ErrNotSent, err)
		}
	}
	r.Answer, err = contract.Call(ctx, client, soap.Request{URL: link.Endpoint, Operation: operation, Body: body, Header: header})
	if pvp.Refused(err) || r.refusesLogin() {
		err = connection.Refused()
	}
	return r, err
}

// query asks a question that a person waits for, and returns the body of the answer.
func (c *Client) query(ctx context.Context, link connection.Link, operation string, question *soap.Node) (*soap.Node, error) {
	r, err := c.ask(ctx, link, operation, question)
	if err != nil || r.Body == nil || r.code() != 0 {
		return nil, c.Reports.Connections.Heard(ctx, link, r.failure(err))
	}
	return r.Body, nil
}
