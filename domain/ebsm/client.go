package ebsm

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"meldeportal/domain/connection"
	"meldeportal/domain/edm"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

// faultData is the category of violated data requirements in code list 5156.
const faultData = "203"

// Client calls the EDM's consignment note service. It is the report.Channel for notes.
type Client struct {
	HTTP      *http.Client
	Contracts *soap.Contracts
	Log       *slog.Logger

	// tokens spare the EDM a slow password check (4.7.2). Losing one costs a single Basic call.
	tokens sync.Map // by tokenKey
}

type tokenKey struct {
	connection int64
	version    int
}

// Definition describes the connection to the EDM.
func (c *Client) Definition() connection.Definition {
	return connection.Definition{
		Service: Service, Area: Area, Title: i18n.T("EDM eBegleitschein", "EDM consignment notes"), SandboxPath: "/edm/ebsm",
		SandboxHint: i18n.T("Die Sandbox nimmt jeden Benutzer mit einem Passwort, das mit „sandbox“ beginnt.",
			"The sandbox takes any user with a password that begins with “sandbox”."),
		Sections: []field.Section{edm.LoginSection()},
		Endpoint: func(env connection.Environment, _ field.Values) string {
			return map[connection.Environment]string{connection.Production: productionURL}[env]
		},
		Check: func(link connection.Link) error {
			if user := link.Values.Get("user"); strings.Contains(user, ":") || strings.Count(user, "|") > 1 {
				return fault.At("user", i18n.T("Der Benutzername darf keinen Doppelpunkt und höchstens ein | enthalten.",
					"The user name may have no colon and at most one |."))
			}
			return nil
		},
		Try: c.try,
	}
}

// try asks for a note that need not exist: an answer without a fault proves the login.
func (c *Client) try(ctx context.Context, link connection.Link) error {
	c.tokens.Delete(tokenKey{link.ID, link.Version})
	_, answer, err := c.get(ctx, link, identifier(fullNote(), 0))
	if err != nil {
		return err
	}
	switch f := edm.FailureOf(answer); {
	case f == nil:
		return nil
	case f.Code == edm.FaultLogin:
		c.Log.WarnContext(ctx, "call failed", "tenant", link.Tenant, "service", Service, "code", f.Code)
		return connection.Refused()
	default:
		return fmt.Errorf("the EDM answered with %s", f.Code)
	}
}

// get asks for notes by their numbers, and returns the request's body with the answer.
func (c *Client) get(ctx context.Context, link connection.Link, identifiers ...*soap.Node) ([]byte, soap.Answer, error) {
	contract, body, err := c.Contracts.Prepare(ctx, link.Tenant, Service, soap.Element(opGet+"Request", identifiers...))
	if err != nil {
		return nil, soap.Answer{}, err
	}
	answer, err := c.call(ctx, contract, link, opGet, body)
	return body, answer, err
}

// call uses the token if there is one, and Basic again once it has expired (4.7.4).
func (c *Client) call(ctx context.Context, contract *soap.Contract, link connection.Link, operation string, body []byte) (soap.Answer, error) {
	key := tokenKey{link.ID, link.Version}
	post := func(header http.Header) (soap.Answer, error) {
		return contract.Call(ctx, c.HTTP, soap.Request{URL: link.Endpoint, Operation: operation, Body: body, HTTPHeader: header})
	}
	if token, ok := c.tokens.Load(key); ok {
		answer, err := post(edm.Token(fmt.Sprint(token)))
		if f := edm.FailureOf(answer); err != nil || f == nil || f.Code != edm.FaultLogin {
			return answer, err
		}
		c.tokens.Delete(key)
	}
	answer, err := post(edm.Basic(link))
	if token := answer.Header.Get(tokenHeader); token != "" {
		c.tokens.Store(key, token)
	}
	return answer, err
}
