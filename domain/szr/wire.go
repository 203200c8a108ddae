// Package szr asks Austria's Stammzahlenregister for the encrypted identifiers
// (vbPK) under which the Transparenzdatenbank knows a natural person.
package szr

import (
	"embed"
	"io/fs"
	"strings"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/soap"
)

// Service is the name of the connection.
const Service = "szr"

const (
	namespace   = "urn:SZRServices"
	personSpace = "http://reference.e-government.gv.at/namespace/persondata/20020228#"
	role        = "szr-bpk-abfrage"

	opGetBPK  = "GetBPK"
	opVersion = "GetVersion"

	// The addresses are those of the WSDL of 2018.
	productionURL = "https://pvawp.bmi.gv.at/bmi.gv.at/soap/SZ2Services/services/SZR"
	testURL       = "https://pvawp.bmi.gv.at/bmi.gv.at/soap/SZ2Services-T/services/SZR"
)

// target is a sector for which an identifier is encrypted, and the authority that can decrypt it.
type target struct{ sector, authority string }

var (
	transparency = target{"ZP-TD", "BMF"}
	statistics   = target{"AS", "BBA-STA"}
)

func (t target) asked() *soap.Node {
	return soap.Element("Target", soap.Leaf("BereichsKennung", "urn:publicid:gv.at:cdid+"+t.sector), soap.Leaf("VKZ", t.authority))
}

func (t target) answered(response *soap.Node) string {
	for _, n := range response.All("FremdBPK") {
		if n.Value("BereichsKennung") == "urn:publicid:gv.at:ecdid+"+t.authority+"+"+t.sector {
			return strings.Join(strings.Fields(n.Value("FremdBPK")), "")
		}
	}
	return ""
}

// Person is what a search goes by, and what tells several hits apart.
type Person struct {
	GivenName, FamilyName          string
	BirthDate                      civil.Date
	Postcode, City, Street, Number string
}

// request builds GetBPK with both targets. caller is the connection's values.
func request(p Person, caller field.Values) *soap.Node {
	person := personData("Person",
		soap.Element("Name", soap.Leaf("GivenName", p.GivenName), soap.Leaf("FamilyName", p.FamilyName)),
		soap.Leaf("DateOfBirth", string(p.BirthDate)))
	var street *soap.Node
	if p.Street+p.Number != "" {
		street = soap.Element("DeliveryAddress", soap.Leaf("StreetName", p.Street), soap.Leaf("BuildingNumber", p.Number))
	}
	domicile := personData("RegularDomicile", soap.Leaf("PostalCode", p.Postcode), soap.Leaf("Municipality", p.City), street)
	return soap.Element(opGetBPK, soap.Element("PersonInfo", person, domicile),
		soap.Leaf("BereichsKennung", caller.Get("sector")), soap.Leaf("VKZ", caller.Get("vkz")),
		transparency.asked(), statistics.asked(), soap.Leaf("ListMultiplePersons", caller.Get("list")))
}

// personData returns an element whose content is in the PersonData namespace, or nil without content.
func personData(name string, children ...*soap.Node) *soap.Node {
	n := soap.Element(name, children...)
	if len(n.Children) == 0 {
		return nil
	}
	for _, child := range n.Children {
		child.In(personSpace)
	}
	return n
}

func candidate(info *soap.Node) Person {
	home := info.Child("RegularDomicile")
	return Person{
		GivenName: info.Value("Person/Name/GivenName"), FamilyName: info.Value("Person/Name/FamilyName"),
		BirthDate: civil.Date(info.Value("Person/DateOfBirth")), Postcode: home.Value("PostalCode"), City: home.Value("Municipality"),
		Street: home.Value("DeliveryAddress/StreetName"), Number: home.Value("DeliveryAddress/BuildingNumber"),
	}
}

//go:embed schema
var schemaFiles embed.FS

// Spec returns the part of the register's wire format that the portal uses.
func Spec() soap.Spec {
	files, _ := fs.Sub(schemaFiles, "schema") // the folder is embedded
	search := func() []*soap.Node {
		return []*soap.Node{request(
			Person{"Erika", "Beispiel", "1980-01-01", "1010", "Wien", "Musterstraße", "1"},
			field.Of(map[string]string{"sector": "urn:publicid:gv.at:cdid+WT", "vkz": "XFN-000000a", "list": "true"}))}
	}
	return soap.Spec{Service: Service, Files: files, Namespace: namespace, Operations: []soap.Operation{
		{Name: opGetBPK, Request: opGetBPK, Response: opGetBPK + "Response", Samples: search},
		{Name: opVersion, Request: opVersion, Response: opVersion + "Response", Samples: func() []*soap.Node { return []*soap.Node{soap.Element(opVersion)} }},
	}}
}
