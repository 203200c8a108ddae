package tdb

import (
	"context"
	"fmt"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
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

// ask binds a question and makes the call.
func (c *Client) ask(ctx context.Context, link connection.Link, operation string, question *soap.Node) (reply, error) {
	contract, err := c.Contracts.For(ctx, link.Tenant, Service)
	var body []byte
	if err == nil {
		body, err = contract.Bind(ctx, question)
	}
	if err != nil {
		return reply{}, fmt.Errorf("%w: %w", outbound.ErrNotSent, err)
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

// open returns a connection for a call that a person waits for.
func open(ctx context.Context, connections *connection.Service, t account.Tenant, service string) (connection.Link, error) {
	link, err := connections.Open(ctx, t.ID, connection.Route{Service: service})
	if fault.Is(err, fault.NotFound) {
		return link, fault.New(fault.Conflict, fault.From(err).Message)
	} else if err != nil {
		return link, err
	}
	if link.Paused {
		return link, connection.Refused()
	}
	held, err := connections.Held(ctx, link.Connection)
	if !held.IsZero() {
		return link, fault.New(fault.Conflict, held)
	}
	return link, err
}

// pausing passes an error on, and pauses the connection if it is a refused login.
func pausing(ctx context.Context, connections *connection.Service, link connection.Link, err error) error {
	if fault.Is(err, fault.Unauthenticated) {
		if err := connections.Pause(ctx, link.Connection); err != nil {
			return err
		}
	}
	return err
}

// query asks a question that a person waits for, and returns the body of the answer.
func (c *Client) query(ctx context.Context, link connection.Link, operation string, question *soap.Node) (*soap.Node, error) {
	r, err := c.ask(ctx, link, operation, question)
	if err != nil || r.Body == nil || r.code() != 0 {
		return nil, pausing(ctx, c.Reports.Connections, link, r.failure(err))
	}
	return r.Body, nil
}
