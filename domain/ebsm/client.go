package ebsm

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

// The fault categories of code list 5156 that the description names.
const (
	faultLogin = "101"
	faultData  = "203"
)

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
		Sections: []field.Section{{Title: i18n.T("Zugangsdaten", "Credentials"), Fields: []field.Field{
			{
				Path: "user", Label: i18n.T("EDM-Benutzer", "EDM user"), Type: field.Text{Max: 200}, Required: true, Wide: true,
				Hint: i18n.T("Hauptbenutzer, oder Hauptbenutzer|Nebenbenutzer.", "The main user, or main|secondary."),
			},
			{Path: "password", Label: i18n.T("EDM-Passwort", "EDM password"), Type: field.Text{Max: 200, Secret: true}, Required: true, Wide: true},
		}}},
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

// try asks for a note that need not exist: any answer but a refusal proves the login.
func (c *Client) try(ctx context.Context, link connection.Link) error {
	c.tokens.Delete(tokenKey{link.ID, link.Version})
	_, answer, err := c.get(ctx, link, identifier(fullNote(), 0))
	if err != nil {
		return err
	}
	switch f := failureOf(answer); {
	case f == nil:
		return nil
	case f.code == faultLogin:
		c.Log.WarnContext(ctx, "call failed", "tenant", link.Tenant, "service", Service, "code", f.code)
		return connection.Refused()
	default:
		return fmt.Errorf("the EDM answered with %s", f.code)
	}
}

// get asks for notes by their numbers, and returns the request's body with the answer.
func (c *Client) get(ctx context.Context, link connection.Link, identifiers ...*soap.Node) ([]byte, soap.Answer, error) {
	contract, err := c.Contracts.For(ctx, link.Tenant, Service)
	if err != nil {
		return nil, soap.Answer{}, err
	}
	body, err := contract.Bind(ctx, soap.Element(opGet+"Request", identifiers...))
	if err != nil {
		return nil, soap.Answer{}, err
	}
	answer, err := c.call(ctx, contract, link, opGet, body)
	return body, answer, err
}

// call uses the token if there is one, and Basic again once it has expired (4.7.4).
func (c *Client) call(ctx context.Context, contract *soap.Contract, link connection.Link, operation string, body []byte) (soap.Answer, error) {
	key := tokenKey{link.ID, link.Version}
	post := func(scheme, secret string) (soap.Answer, error) {
		header := http.Header{"Authorization": {scheme + " " + base64.StdEncoding.EncodeToString([]byte(secret))}}
		return contract.Call(ctx, c.HTTP, soap.Request{URL: link.Endpoint, Operation: operation, Body: body, HTTPHeader: header})
	}
	if token, ok := c.tokens.Load(key); ok {
		answer, err := post("Token", fmt.Sprint(token))
		if f := failureOf(answer); err != nil || f == nil || f.code != faultLogin {
			return answer, err
		}
		c.tokens.Delete(key)
	}
	answer, err := post("Basic", link.Values.Get("user")+":"+link.Values.Get("password"))
	if token := answer.Header.Get(tokenHeader); token != "" {
		c.tokens.Store(key, token)
	}
	return answer, err
}

// failure is a FailureType (4.8), or an answer that is no SOAP at all.
type failure struct {
	code, text string
	// soap is set for a fault, after which the EDM has stored nothing (2.1.5).
	soap bool
}

func failureOf(a soap.Answer) *failure {
	switch {
	case a.Fault != nil:
		detail := a.Fault.Detail
		text := func(name string) string {
			if n := detail.First(name); n != nil {
				return n.Text
			}
			return ""
		}
		code := cmp.Or(text("Code"), a.Fault.Code)
		return &failure{field.Excerpt(code), strings.TrimSpace(code + " " + cmp.Or(text("Reason"), a.Fault.Reason) + " " + text("Detail")), true}
	case a.Status == http.StatusUnauthorized:
		return &failure{code: faultLogin, text: "HTTP 401"}
	case a.Status != http.StatusOK || a.Body == nil:
		status := fmt.Sprint("HTTP ", a.Status)
		return &failure{code: status, text: status}
	}
	return nil
}
