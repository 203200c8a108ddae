package demo

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
	sandbox "meldeportal/sandbox/aval"
)

// The demo's AvaL participants. Outsider is a partner of Waste that any
// program can play; what is sent to it goes to the sandbox's practice partner.
const (
	WasteID  = "example.muster-abfall"
	HaulerID = "example.beispiel-transporte"
	Outsider = "example.probe-entsorgung"
)

func (d *Demo) orders() part {
	return part{setUp: d.introduce, resume: d.readdress, tell: d.tellOrders}
}

type acquaintance struct{ tenant, own, id, name, slug string }

func acquaintances() []acquaintance {
	return []acquaintance{
		{Waste, WasteID, HaulerID, "Beispiel Transporte GmbH", Hauler},
		{Hauler, HaulerID, WasteID, "Muster Abfallbehandlung GmbH", Waste},
		{Waste, WasteID, Outsider, "Probe Entsorgung KG", ""},
	}
}

func (d *Demo) savePartner(ctx context.Context, a acquaintance) error {
	by, err := d.Actor(ctx, a.tenant, account.Admin)
	if err != nil {
		return err
	}
	v := field.Of(map[string]string{
		"environment": string(connection.Sandbox), "partnerName": a.name, "partnerId": a.id, "clientId": a.own, "secret": sandbox.Secret(a.own),
	})
	if a.slug != "" {
		v.Set("url", d.URL+"/aval/"+a.slug)
	}
	return d.Connections.Save(ctx, by, connection.Route{Service: aval.ServiceName, Name: a.id}, v, true)
}

func (d *Demo) introduce(ctx context.Context) error {
	for _, a := range acquaintances() {
		if err := d.savePartner(ctx, a); err != nil {
			return err
		}
	}
	d.Info.AvaL = map[string]string{"audience": WasteID, "client_id": Outsider, "client_secret": sandbox.Secret(Outsider)}
	return nil
}

// readdress follows the demo to another port, unless a user has pointed the partner elsewhere.
func (d *Demo) readdress(ctx context.Context) error {
	before := strings.TrimSuffix(d.Info.AvaL["base_url"], "/aval/"+Waste)
	for _, a := range acquaintances() {
		tenant, err := d.DB.TenantBySlug(ctx, a.tenant)
		if err != nil {
			return err
		}
		partner, err := d.AvaL.Partners.Get(ctx, tenant.ID, a.id)
		if err == nil && before != d.URL && partner.URL == before+"/aval/"+a.slug {
			err = d.savePartner(ctx, a)
		}
		if err != nil && !fault.Is(err, fault.NotFound) {
			return err
		}
	}
	if d.Info.AvaL != nil {
		d.Info.AvaL["base_url"] = d.URL + "/aval/" + Waste
		d.Info.AvaL["token_url"] = d.SandboxURL + "/aval/realms/central/protocol/openid-connect/token"
	}
	return nil
}

// Step makes an AvaL move, with texts as they are typed into the German form. The zero Record opens a new one.
func (s *Story) Step(r report.Record, move string, texts map[string]string, file ...aval.File) report.Record {
	s.Do(func() error {
		kind := aval.Orders()
		if r.Kind == aval.MatchingKind || move == aval.Propose || move == aval.ProposeContract {
			kind = aval.Matchings()
		}
		values, err := s.typed(kind.Describe().Schema, texts)
		if err != nil {
			return err
		}
		action := aval.Action{ID: r.ID, Move: move, Values: values}
		if len(file) > 0 {
			action.File = &file[0]
		}
		if r, err = s.demo.AvaL.Take(s.ctx, s.By, action); err != nil {
			return fmt.Errorf("step %s, field %q: %w", move, fault.From(err).Field, err)
		}
		return nil
	})
	return r
}

// Delivered returns a matching or an order once the partner has answered all that was sent about it.
func (s *Story) Delivered(r report.Record) report.Record {
	return s.Await(r, func(r report.Record) bool { return !r.State.UnderWay() })
}

// Counterpart returns this tenant's side of the partner's record, which must have been delivered.
func (s *Story) Counterpart(theirs report.Record) (ours report.Record) {
	s.Do(func() error {
		page, err := s.demo.Reports.List(s.ctx, s.By, report.Query{Kind: theirs.Kind, Key: theirs.Key})
		if err != nil || len(page.Records) != 1 {
			return fmt.Errorf("%d records have the id %q: %w", len(page.Records), theirs.Key, err)
		}
		ours = page.Records[0]
		return nil
	})
	return ours
}

// Match returns a new matching of this story's tenant as the client, once the supplier has confirmed it.
func (s *Story) Match(supplier *Story) report.Record {
	partner := map[string]string{Waste: WasteID, Hauler: HaulerID}[supplier.By.Tenant.Slug]
	matching := s.Delivered(s.Step(report.Record{}, aval.Propose, map[string]string{
		"partner": partner, "role": string(aval.Client), "client.material": "Altöl", "client.performancePlace": "Musterstraße 12, Vöcklabruck",
	}))
	supplier.Delivered(supplier.Step(supplier.Counterpart(matching), aval.Confirm, map[string]string{"supplier.material": "Altöle 54102", "supplier.materialUnit": "t"}))
	s.Do(func() error { return supplier.Err })
	return s.Delivered(matching)
}

// Order places an order under a matching for some days from today, without waiting for its delivery.
func (s *Story) Order(matching report.Record, days int, number string) report.Record {
	return s.Step(report.Record{}, aval.Order, map[string]string{
		"avalId": matching.Key, "operationPeriod.start": s.Day(days) + " 07:00", "operationPeriod.end": s.Day(days) + " 17:00",
		"serviceAmount": "1", "orderNumberClient": number,
	})
}

// hear hands the story's tenant a request from the Outsider.
func (s *Story) hear(operation, avalID, body string) {
	s.Do(func() error {
		from, err := s.demo.AvaL.Partners.Get(s.ctx, s.By.Tenant.ID, Outsider)
		if err != nil {
			return err
		}
		q := aval.Request{AvalID: avalID, ContentType: "application/json", Body: []byte(body)}
		for _, op := range aval.Operations() {
			if op.Name == operation {
				q.Operation = op
			}
		}
		answer, err := s.demo.AvaL.Receive(s.ctx, s.By.Tenant, from, q)
		if err == nil && answer.Status != http.StatusOK {
			return fmt.Errorf("%s: %s", operation, answer.Body)
		}
		return err
	})
}
