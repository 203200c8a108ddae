package tdb

import (
	"embed"
	"io/fs"
	"strings"
	"time"

	"meldeportal/domain/field"
	"meldeportal/domain/soap"
)

//go:embed schema
var schemaFiles embed.FS

// The root elements of the questions (4.6, 4.7, 4.9) and of the protocol (4.4).
const (
	protocolRequest   = "VerarbeitungsprotokollRequest"
	recordsRequest    = "FoerderfallLeistungsdatenAbfrageRequest"
	indicatorsRequest = "MoeglicheWirkungsindikatorenAbfrageRequest"
	protocolResponse  = "LeistungsdatenResponse"
)

// Spec returns the wire format as reconstructed from the description.
func Spec() soap.Spec {
	files, _ := fs.Sub(schemaFiles, "schema") // the folder is embedded
	const okz, id = "XFN-000000a", "FF16"
	header := func() *soap.Node {
		return Sender{okz, "TDB Test GmbH"}.header(id, time.Date(2026, 1, 15, 9, 0, 0, 0, time.UTC), false)
	}
	transmissions := func() []*soap.Node { return []*soap.Node{sampleRecords(soap.Element(transmissionRoot, header()))} }
	only := func(nodes ...*soap.Node) func() []*soap.Node { return func() []*soap.Node { return nodes } }
	status := statusMapping().Encode(soap.Element(statusElement).With(referenceAttr, "1"), sample(caseSchema(), NaturalPerson, "2026"))
	return soap.Spec{Service: Service, Files: files, Namespace: namespace, Operations: []soap.Operation{
		{Request: transmissionRoot, Samples: transmissions},
		{Name: opTransmit, Request: transmissionRoot, Response: protocolResponse, Samples: transmissions},
		{Name: opStatus, Request: statusRoot, Response: protocolResponse, Samples: only(soap.Element(statusRoot, header(), status))},
		{Name: opProtocol, Request: protocolRequest, Response: protocolResponse, Samples: only(protocolQuestion(id, okz), protocolQuestion(id, ""))},
		{
			Name: opRecords, Request: recordsRequest, Response: opRecords + "Response",
			Samples: only(transmissionQuestion(okz, id), recordQuestion(CaseKind, okz, id), recordQuestion(PaymentKind, okz, id)),
		},
		{Name: opIndicators, Request: indicatorsRequest, Response: opIndicators + "Response", Samples: only(soap.Element(indicatorsRequest))},
	}}
}

func protocolQuestion(reference, sender string) *soap.Node {
	return soap.Element(protocolRequest, soap.Leaf("UebermittlungsId", reference), soap.Leaf("OkzUeb", sender))
}

func transmissionQuestion(sender, reference string) *soap.Node {
	return soap.Element(recordsRequest, soap.Leaf("OkzUeb", sender), soap.Leaf("UebermittlungsId", reference))
}

func recordQuestion(kind, okz, id string) *soap.Node {
	return soap.Element(recordsRequest, soap.Leaf("OkzLst", okz), soap.Leaf(elementOf(kind)+"Id", id))
}

// sampleRecords adds cases and payments that between them have every field, period, party and action.
func sampleRecords(root *soap.Node) *soap.Node {
	for _, kind := range []string{CaseKind, PaymentKind} {
		schema := map[string]*field.Schema{CaseKind: caseSchema(), PaymentKind: paymentSchema()}[kind]
		add := func(action string, content *soap.Node) { root.Add(entry(action, len(root.Children), content)) }
		add(actionEnter, encode(kind, sample(schema, NaturalPerson, "2026-01-15")))
		add(actionEnter, encode(kind, sample(schema, legalPerson, "2026-01")))
		add(actionCorrect, encode(kind, sample(schema, legalPerson, "2026")))
		add(actionDelete, encodeDeletion(kind, sample(schema, legalPerson, "2026")))
	}
	return root
}

// sample has a value in every field that goes with a kind of person.
func sample(schema *field.Schema, person, period string) field.Values {
	v := field.Of(map[string]string{"subcontractors.1.name": "Muster", "indicators.1.code": "W11210"})
	fixed := map[string]string{
		"programme": "1006071", "subjects": "F0024Q0001, F0024Q0002", "body.okz": "XFN-000000a", "indicators.1.code": "W11210",
		"contact.email": "info@example.org", "contact.phone": "+43 1 984364", "arf.recipientType": contractor, "status.value": Granted,
	}
	for _, f := range schema.Fields(v) {
		text := "Muster"
		switch t := f.Type.(type) {
		case field.Date:
			text = "2026-01-15"
		case field.Decimal:
			text = "1240.5"
		case field.Flag:
			text = "true"
		case field.Enum:
			text = t[0].Value
		case bound:
			text = period
		case vbpk:
			text = strings.Repeat("x", vbpkLength-1) + "="
		}
		if known, ok := fixed[f.Path]; ok {
			text = known
		}
		v.Set(f.Path, text)
	}
	for _, p := range []Party{Recipient, Payee, "subcontractors.1"} {
		if v.Has(p.At("id")) {
			v.Set(p.At("id"), "000261480f")
		}
		for _, part := range map[string][]string{NaturalPerson: organisationParts, legalPerson: personParts}[person] {
			delete(v, p.At(part))
		}
	}
	return v
}
