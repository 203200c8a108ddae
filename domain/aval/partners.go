package aval

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/search"
)

// The grants with which a token is asked for.
const (
	UMATicket         = "urn:ietf:params:oauth:grant-type:uma-ticket"
	ClientCredentials = "client_credentials"
)

// Partner is another AvaL participant, as one tenant has set it up. It is
// stored as a connection, whose name is the partner's id.
type Partner struct {
	Tenant int64
	// ID is the audience of our tokens and the azp of the partner's; OwnID is the reverse.
	ID, OwnID        string
	Name             string
	URL              string
	TokenURL, Issuer string
	Connection       connection.Connection
}

func (p Partner) value() field.Value { return field.Value{Text: p.ID, Label: p.Name} }

func partnerOf(link connection.Link, sandboxURL string) Partner {
	v, issuer := link.Values, centralIssuer
	if link.Environment == connection.Sandbox {
		issuer = sandboxURL + "/aval/realms/central"
	}
	return Partner{
		Tenant: link.Tenant, ID: link.Name, OwnID: v.Get("clientId"), Name: v.Get("partnerName"), URL: strings.TrimRight(link.Endpoint, "/"),
		TokenURL: cmp.Or(v.Get("tokenUrl"), issuer+tokenPath), Issuer: cmp.Or(v.Get("issuer"), issuer), Connection: link.Connection,
	}
}

// Partners keeps a tenant's partners.
type Partners struct {
	Connections *connection.Service
	Caller      *Caller
	Keys        *Keys
}

// Definition describes the connection to a partner.
func (p *Partners) Definition() connection.Definition {
	required := func(f field.Field) field.Field {
		f.Required, f.Wide = true, true
		return f
	}
	name, address := field.Text{Max: 200}, field.Text{Max: 500}
	return connection.Definition{
		Service: ServiceName, Area: Area, Title: i18n.Same("AvaL"), Many: true, SandboxPath: "/aval/partner",
		SandboxHint: i18n.T("In der Sandbox ist das Secret „sandbox-“, gefolgt von der eigenen Kennung.", "In the sandbox, the secret is “sandbox-” followed by your own id."),
		Sections: []field.Section{
			{Title: i18n.T("Partner", "Partner"), Fields: []field.Field{
				required(entry("partnerName", "Name des Partners", "The partner's name", name)),
				required(hinted(entry("partnerId", "AvaL-Kennung des Partners", "The partner's AvaL id", name), "Etwa de.auftragnehmer.", "Such as de.auftragnehmer.")),
			}},
			{Title: i18n.T("Ihre Zugangsdaten", "Your credentials"), Fields: []field.Field{
				required(hinted(entry("clientId", "Eigene AvaL-Kennung", "Own AvaL id", name), "Heißt in Ihren AvaL-Zugangsdaten „client_id“.", "Your AvaL credentials call it “client_id”.")),
				required(entry("secret", "Secret", "Secret", field.Text{Max: 500, Secret: true})),
			}},
			{
				Title: i18n.T("Eigener Token-Server", "A token server of your own"), Rare: true,
				Hint: i18n.T("Nur wenn Sie mit dem Partner einen anderen als den zentralen AvaL-Server vereinbart haben.",
					"Only if you and the partner have agreed on a server other than AvaL's central one."),
				Fields: []field.Field{
					wide(entry("tokenUrl", "Token-URL für Ihre Aufrufe", "Token URL for your calls", address)),
					wide(entry("issuer", "Aussteller (iss) der Tokens des Partners", "Issuer (iss) of the partner's tokens", address)),
					entry("grant", "Grant", "Grant", field.Enum{{Value: UMATicket, Label: i18n.Same("uma-ticket")}, {Value: ClientCredentials, Label: i18n.Same(ClientCredentials)}}),
				},
			},
		},
		Check: p.check, Try: p.try,
	}
}

var participantID = regexp.MustCompile(`^[\x21-\x7e]+$`)

func (p *Partners) check(link connection.Link) error {
	for _, path := range []string{"partnerId", "clientId"} {
		if !participantID.MatchString(link.Values.Get(path)) {
			return fault.At(path, i18n.T("Eine Kennung hat weder Leerzeichen noch Umlaute.", "An id has neither spaces nor accented letters."))
		}
	}
	if link.Values.Get("partnerId") == link.Values.Get("clientId") {
		return fault.At("partnerId", i18n.T("Das ist Ihre eigene Kennung. Bitte tragen Sie die des Partners ein.", "That is your own id. Please enter the partner's."))
	}
	if strings.ContainsAny(link.Endpoint, "?#") {
		return fault.At("url", i18n.T("Die Adresse darf weder ? noch # enthalten.", "The address must contain neither ? nor #."))
	}
	partner := partnerOf(link, p.Connections.SandboxURL)
	return cmp.Or(p.Connections.Policy.CheckURL("tokenUrl", partner.TokenURL), p.Connections.Policy.CheckURL("issuer", partner.Issuer))
}

// try tests both directions: our call of the partner, and the keys that the partner's calls are checked with.
func (p *Partners) try(ctx context.Context, link connection.Link) error {
	if err := p.Caller.try(ctx, link); err != nil {
		return err
	}
	_, err := p.Keys.fetch(ctx, partnerOf(link, p.Connections.SandboxURL).Issuer)
	if err != nil {
		return keysUnavailable()
	}
	return nil
}

// Get returns the partner with an id.
func (p *Partners) Get(ctx context.Context, tenant int64, id string) (Partner, error) {
	link, err := p.Connections.Open(ctx, tenant, route(id))
	return partnerOf(link, p.Connections.SandboxURL), err
}

// All returns a tenant's partners by name.
func (p *Partners) All(ctx context.Context, tenant int64) ([]Partner, error) {
	connections, err := p.Connections.All(ctx, tenant)
	var partners []Partner
	for _, c := range connections {
		if c.Service != ServiceName {
			continue
		}
		partner, err := p.Get(ctx, tenant, c.Name)
		if err != nil {
			return nil, err
		}
		partners = append(partners, partner)
	}
	slices.SortFunc(partners, func(a, b Partner) int { return cmp.Compare(search.Fold(a.Name), search.Fold(b.Name)) })
	return partners, err
}

// Save changes the partner with an id, or adds one if id is empty.
func (p *Partners) Save(ctx context.Context, by account.Actor, id string, v field.Values, consent bool) error {
	old, err := p.Get(ctx, by.Tenant.ID, v.Get("partnerId"))
	if err != nil && !fault.Is(err, fault.NotFound) {
		return err
	}
	next := connection.Link{Values: v, Connection: connection.Connection{Environment: connection.Environment(v.Get("environment"))}}
	switch exists := err == nil; {
	case id == "" && exists:
		return fault.At("partnerId", i18n.T("Mit dieser Kennung ist schon „%s“ eingerichtet.", "“%s” is already set up with this id.").With(old.Name))
	case id != "" && id != v.Get("partnerId"):
		return fault.At("partnerId", i18n.T("Die Kennung bleibt %s. Legen Sie für eine andere einen neuen Partner an.",
			"The id stays %s. Add a new partner for another one.").With(id))
	case exists && !v.Has("secret") && partnerOf(next, p.Connections.SandboxURL).TokenURL != old.TokenURL:
		// A stored secret does not follow to another server, where it could be read off.
		return fault.At("secret", i18n.T("Für einen anderen Token-Server geben Sie bitte das Secret neu ein.", "Please enter the secret again for another token server."))
	}
	return p.Connections.Save(ctx, by, route(v.Get("partnerId")), v, consent)
}

func (p *Partners) search(ctx context.Context, q field.Query) ([]field.Choice, error) {
	partners, err := p.All(ctx, q.Tenant)
	var exact, partial []field.Choice
	for _, partner := range partners {
		c := field.Choice{Code: partner.ID, Label: partner.Name, Detail: partner.ID, Exact: q.Text == partner.ID || q.Text == partner.Name}
		if c.Exact {
			exact = append(exact, c)
		} else if search.Contains(search.Fold(partner.Name), search.Words(q.Text)) {
			partial = append(partial, c)
		}
	}
	return append(exact, partial...), err
}
