package szr

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"meldeportal/domain/civil"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/pvp"
	"meldeportal/domain/soap"
)

// Client calls the register.
type Client struct {
	Policy    outbound.Policy
	Contracts *soap.Contracts
	Clock     civil.Clock
}

// Result is either one person's two vbPK, or several persons to choose from.
type Result struct {
	Transparency, Statistics string
	Candidates               []Person
}

// Definition describes the connection, for the area that needs it.
func (c *Client) Definition(area string) connection.Definition {
	text := field.Text{Max: 200}
	return connection.Definition{
		Service: Service, Area: area, Title: i18n.T("Stammzahlenregister", "Stammzahlenregister (source PIN register)"), SandboxPath: "/szr",
		SandboxHint: i18n.T("Die Sandbox findet jede Person, den Familiennamen „Niemand“ nie und „Mehrfach“ zweimal.",
			"The sandbox finds any person, but the family name “Niemand” never and “Mehrfach” twice."),
		Sections: []field.Section{pvp.Section(field.Condition{}), {Title: i18n.T("Abfragende Stelle", "Asking body"), Fields: []field.Field{
			{
				Path: "sector", Label: i18n.T("Eigene Bereichskennung", "Own sector (Bereichskennung)"), Type: text, Required: true, Wide: true,
				Hint: i18n.T("Beginnt mit urn:publicid:gv.at:", "Begins with urn:publicid:gv.at:"),
			},
			{Path: "vkz", Label: i18n.T("Eigenes Verwaltungskennzeichen (VKZ)", "Own Verwaltungskennzeichen (VKZ)"), Type: text, Required: true, Wide: true},
			{
				Path: "list", Label: i18n.T("Mehrere Treffer auflisten", "List several hits"), Type: field.Flag{}, Wide: true,
				Hint: i18n.T("Nur öffentlichen Stellen erlaubt.", "Allowed to public bodies only."),
			},
		}}},
		Endpoint: func(env connection.Environment, _ field.Values) string {
			return map[connection.Environment]string{connection.Production: productionURL, connection.Test: testURL}[env]
		},
		Check: func(link connection.Link) error {
			if link.Values.Bool("list") && strings.Contains(link.Values.Get("sector"), ":wbpk+") {
				return fault.At("list", i18n.T("Private Stellen (Bereichskennung mit wbpk) dürfen keine Trefferliste abfragen.",
					"Private bodies (a sector with wbpk) may not ask for a list of hits."))
			}
			return pvp.Check(link, c.Clock())
		},
		Try: func(ctx context.Context, link connection.Link) error {
			_, err := c.call(ctx, link, soap.Element(opVersion))
			return err
		},
	}
}

// Find looks a person up. No hit, or several that may not be listed, is a
// fault.Invalid; a fault.Unavailable is worth another try.
func (c *Client) Find(ctx context.Context, link connection.Link, p Person) (Result, error) {
	if p.GivenName == "" || p.FamilyName == "" || p == (Person{GivenName: p.GivenName, FamilyName: p.FamilyName}) {
		return Result{}, fault.New(fault.Invalid, i18n.T(
			"Die Suche braucht Vorname, Familienname und das Geburtsdatum oder die Adresse.",
			"The search needs the given name, the family name, and the date of birth or the address."))
	}
	response, err := c.call(ctx, link, request(p, link.Values))
	if err != nil {
		return Result{}, err
	}
	hits := response.All("PersonInfo")
	if found := (Result{Transparency: transparency.answered(response), Statistics: statistics.answered(response)}); len(hits) < 2 {
		if found.Transparency == "" || found.Statistics == "" {
			return Result{}, fault.New(fault.Invalid, i18n.T(
				"Das Register hat nicht beide vbPK geliefert. Ihre Administration muss die Berechtigung für die Bereiche ZP-TD und AS prüfen.",
				"The register did not return both vbPK. Your administrator must check the entitlement to the sectors ZP-TD and AS."))
		}
		return found, nil
	}
	var several Result
	for _, hit := range hits {
		several.Candidates = append(several.Candidates, candidate(hit))
	}
	return several, nil
}

func (c *Client) call(ctx context.Context, link connection.Link, root *soap.Node) (*soap.Node, error) {
	contract, body, err := c.Contracts.Prepare(ctx, link.Tenant, Service, root)
	if err != nil {
		return nil, err
	}
	client, err := pvp.Client(c.Policy, link.Values, c.Clock())
	if err != nil {
		return nil, err
	}
	answer, err := contract.Call(ctx, client, soap.Request{URL: link.Endpoint, Operation: root.Name, Body: body, Header: pvp.Header(link.Values, role)})
	switch {
	case answer.Fault != nil:
		return nil, explain(answer.Fault.Code)
	case pvp.Refused(err), answer.Denied():
		return nil, connection.Refused()
	case err != nil, answer.Body == nil:
		return nil, connection.Unreachable(cmp.Or(err, fmt.Errorf("HTTP %d", answer.Status)))
	}
	return answer.Body, nil
}

// NotUnique is the error for a search that fits several persons.
func NotUnique() error {
	return fault.New(fault.Invalid, i18n.T("Auf diese Angaben passen mehrere Personen. Ergänzen Sie die Adresse und suchen Sie erneut.",
		"Several persons fit these details. Add the address and search again."))
}

// explain words a fault. Its own text may repeat personal data, and so is not passed on.
func explain(code string) error {
	switch code {
	case "F230":
		return fault.New(fault.Invalid, i18n.T(
			"Das Register kennt diese Person nicht. Prüfen Sie die Schreibweise; sonst muss Ihre Stelle sie ins Ergänzungsregister (ERnP) eintragen.",
			"The register does not know this person. Check the spelling; otherwise your body must enter them in the supplementary register (ERnP)."))
	case "F231", "F233":
		return NotUnique()
	case "F401", "F404", "F405", "F410", "F490":
		return fault.New(fault.Unauthenticated, i18n.T(
			"Das Register verweigert Ihrer Stelle die Abfrage (%s). Ihre Administration muss Rolle, Bereichskennung und VKZ der Verbindung prüfen.",
			"The register refuses your body the search (%s). Your administrator must check the connection's role, sector and VKZ.").With(code))
	case "F501", "F502", "F504":
		return fault.New(fault.Unavailable, i18n.T("Das Register ist vorübergehend gestört (%s). Bitte versuchen Sie es später.",
			"The register is out of order for now (%s). Please try again later.").With(code))
	case "F430", "F431", "F438", "F450":
		return fault.New(fault.Invalid, i18n.T("Das Register kann mit diesen Angaben nicht suchen (%s). Bitte prüfen Sie Namen, Geburtsdatum und Adresse.",
			"The register cannot search with these details (%s). Please check the names, date of birth and address.").With(code))
	}
	return fault.New(fault.Invalid, i18n.T("Das Register hat die Suche mit dem Code %s abgelehnt. Bitte geben Sie ihn an Ihre IT weiter.",
		"The register refused the search with the code %s. Please pass it on to your IT staff.").With(field.Excerpt(code)))
}
