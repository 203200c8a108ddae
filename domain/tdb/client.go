package tdb

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"meldeportal/domain/account"
	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/pvp"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
)

// The two ways to log in (4.2.1).
const (
	loginUSP = "usp"
	loginPVP = "pvp"
	pvpRole  = "TDB_Meldung_schreiben_WS"
)

// Client calls the TDB. It is the report.Channel for cases and payments.
type Client struct {
	Policy    outbound.Policy
	Contracts *soap.Contracts
	Clock     civil.Clock
	Store     Store
	Reports   *report.Service
}

// Definition describes the connection to the TDB.
func (c *Client) Definition() connection.Definition {
	when := func(login string) field.Condition { return field.Condition{Path: "login", Is: []string{login}} }
	return connection.Definition{
		Service: Service, Area: Area, Title: i18n.T("Transparenzdatenbank", "Transparenzdatenbank"), SandboxPath: "/tdb",
		SandboxHint: i18n.T("Die Sandbox nimmt jeden Benutzer mit einem Passwort, das mit „sandbox“ beginnt.",
			"The sandbox takes any user with a password that begins with “sandbox”."),
		Sections: []field.Section{
			{Title: i18n.T("Zugang", "Access"), Fields: []field.Field{
				{Path: "login", Label: i18n.T("Anmeldung über", "Log in through"), Required: true, Wide: true, Type: field.Enum{
					{Value: loginUSP, Label: i18n.Same("Unternehmensserviceportal (USP)")}, {Value: loginPVP, Label: i18n.Same("Portalverbund")},
				}},
				{
					Path: "okz", Label: i18n.T("OKZ, für die der Zugang gilt", "OKZ that the login covers"), Type: OKZ{Patterns: true}, Wide: true,
					Hint: i18n.T("Durch Beistrich getrennt, auch mit * am Ende. Im Portalverbund Pflicht.", "Separated by commas; each may end in *. Required in the Portalverbund."),
				},
			}},
			{Title: i18n.T("Webservice-Konto im USP", "Web service account in the USP"), When: when(loginUSP), Fields: []field.Field{
				{Path: "user", Label: i18n.T("Benutzername", "User name"), Type: field.Text{Max: 200}, Required: true, Wide: true},
				{Path: "password", Label: i18n.T("Passwort", "Password"), Type: field.Text{Max: 200, Secret: true}, Required: true, Wide: true},
			}},
			pvp.Section(when(loginPVP)),
		},
		Endpoint: func(env connection.Environment, v field.Values) string { // table 4
			return map[string]map[connection.Environment]string{
				loginUSP: {connection.Production: "https://txm.portal.at/at.gv.bmf/tdb/", connection.Test: "https://txm.portal.at/at.gv.bmf/tdb-t/"},
				loginPVP: {connection.Production: "https://pamgate2.portal.at/at.gv.bmf.tdb-p/ws/", connection.Test: "https://pamgate2.portal.at/at.gv.bmf.tdb-t/ws/"},
			}[v.Get("login")][env]
		},
		Check: func(link connection.Link) error {
			if link.Values.Get("login") != loginPVP {
				return nil
			}
			if !link.Values.Has("okz") {
				return fault.At("okz", i18n.T("Die Rolle im Portalverbund braucht mindestens ein OKZ.", "The role in the Portalverbund needs at least one OKZ."))
			}
			return pvp.Check(link, c.Clock())
		},
		Try: c.try,
	}
}

// try asks for a protocol that does not exist: to be told so proves the login.
func (c *Client) try(ctx context.Context, link connection.Link) error {
	r, err := c.ask(ctx, link, opProtocol, protocolQuestion(uuid.NewString(), ""))
	if err == nil && (r.code() == codeNoProtocol || r.Body != nil) {
		return nil
	}
	return r.failure(err)
}

// reply is an answer together with the call that it answers.
type reply struct {
	soap.Answer
	operation string
	question  []byte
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

func (r reply) refusesLogin() bool {
	if r.Fault != nil && (r.Fault.Code == "FailedAuthentication" || strings.HasPrefix(r.Fault.Code, "InvalidSecurity")) { // WS-Security's codes
		return true
	}
	return r.code() == 0 && (r.Status == http.StatusUnauthorized || r.Status == http.StatusForbidden)
}

// code returns the error code with which the TDB refused a whole request, or 0.
// CustomFault.xsd was not at hand, so it is looked for in each likely place.
func (r reply) code() int {
	candidates := []*soap.Node{r.Body.First("HeaderFehler").First("Fehlercode")}
	if r.Fault != nil {
		candidates = append(candidates, r.Fault.Detail.First("Fehlercode"), r.Fault.Detail.First("Code"), &soap.Node{Text: r.Fault.Code})
	}
	for _, candidate := range candidates {
		if candidate != nil {
			if n, err := strconv.Atoi(candidate.Text); err == nil {
				return n
			}
		}
	}
	return 0
}

// technical returns the TDB's own wording of a failure.
func (r reply) technical() string {
	text := fmt.Sprint("HTTP ", r.Status)
	if r.Fault != nil {
		text += " " + r.Fault.Code + " " + r.Fault.Reason
		for _, n := range r.Fault.Detail.Find("ValidationError") {
			text += "\n" + n.Text
		}
	}
	const most = 4000
	return strings.ToValidUTF8(text[:min(len(text), most)], "")
}

// failure explains why a call that a person waits for brought no result.
func (r reply) failure(err error) error {
	known, explained := codes[r.code()]
	switch {
	case fault.Is(err, fault.Unauthenticated):
		return err
	case explained:
		return fault.New(fault.Conflict, known.text)
	}
	return connection.Unreachable(err)
}

func (r reply) exchanges() []report.Exchange {
	return []report.Exchange{{Operation: r.operation, Request: r.question, Status: r.Status, Answer: r.Raw}}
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

// FetchIndicators replaces the tenant's copy of the list of indicators (4.9), and returns its length.
func (c *Client) FetchIndicators(ctx context.Context, by account.Actor) (int, error) {
	if err := by.Require(account.Admin); err != nil {
		return 0, err
	}
	link, err := open(ctx, c.Reports.Connections, by.Tenant, Service)
	if err != nil {
		return 0, err
	}
	answer, err := c.query(ctx, link, opIndicators, soap.Element(indicatorsRequest))
	if err != nil {
		return 0, err
	}
	var list []Indicator
	for _, n := range answer.Find("WirkungsindikatorAbfrage") {
		list = append(list, Indicator{n.Value("Indikator"), strings.Join(strings.Fields(n.Value("Bez_Indikator")), " "), n.Value("Einheit"), n.Value("Typ")})
	}
	if len(list) == 0 {
		return 0, fault.New(fault.Unavailable, i18n.T("Die Antwort der TDB enthält keine Indikatoren. Die bisherige Liste bleibt.",
			"The TDB's answer has no indicators. The list stays as it was."))
	}
	return len(list), c.Store.InTx(ctx, by.Tenant.ID, func(ctx context.Context) error {
		if err := c.Store.ReplaceIndicators(ctx, by.Tenant.ID, list); err != nil {
			return err
		}
		return c.Reports.Trail.Record(ctx, by.Entry("indicators.fetched", "connection", link.ID, strconv.Itoa(len(list))))
	})
}
