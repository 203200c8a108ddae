package codelist

import (
	"embed"
	"io/fs"

	"meldeportal/domain/soap"
)

// The official XSD and WSDL were not at hand. The description names the
// operations and their root elements. The names below those, and the missing
// namespace, are assumed, and stand in this file and in schema/codelists.xsd.

// Service is the name of the connection to the code list service.
const Service = "edm-codelists"

const productionURL = "https://secure.umweltbundesamt.at/edmReda-ws/CodeListService" // 7.1

const (
	opList    = "GetCodelistByID"
	opMapping = "GetMappingByID"
	opChanges = "GetLatestChangeDates"
)

//go:embed schema
var schemaFiles embed.FS

// Spec returns the wire format as reconstructed from the description.
func Spec() soap.Spec {
	files, _ := fs.Sub(schemaFiles, "schema") // the folder is embedded
	operation := func(name string, sample func() *soap.Node) soap.Operation {
		return soap.Operation{
			Name: name, Request: name + "Request", Response: name + "Response",
			Samples: func() []*soap.Node { return []*soap.Node{sample()} },
		}
	}
	return soap.Spec{Service: Service, Kind: "CODELIST", Files: files, Operations: []soap.Operation{
		operation(opChanges, func() *soap.Node { return changesRequest([]string{"5174", "8168"}) }),
		operation(opList, func() *soap.Node { return listRequest("5174", "de") }),
		operation(opMapping, func() *soap.Node { return mappingRequest("8168") }),
	}}
}

func listRequest(number, language string) *soap.Node {
	return soap.Element(opList+"Request", soap.Leaf("ID", number), soap.Leaf("LanguageCode", language))
}

func mappingRequest(number string) *soap.Node {
	return soap.Element(opMapping+"Request", soap.Leaf("ID", number))
}

func changesRequest(numbers []string) *soap.Node {
	request := soap.Element(opChanges + "Request")
	for _, number := range numbers {
		request.Add(soap.Leaf("ID", number))
	}
	return request
}

// changeDates finds in an answer each element that holds a list's number and
// a date. It goes by the values' form, because the names are not known.
func changeDates(n *soap.Node, into map[string]string) {
	var number, changed string
	for _, a := range n.Attrs {
		if fourDigits.MatchString(a.Value) {
			number = a.Value
		}
	}
	if date(n.Text) != "" {
		changed = n.Text
	}
	for _, child := range n.Children {
		changeDates(child, into)
		if fourDigits.MatchString(child.Text) {
			number = child.Text
		} else if date(child.Text) != "" {
			changed = child.Text
		}
		if number != "" && changed != "" {
			into[number], number, changed = changed, "", ""
		}
	}
	if number != "" && changed != "" {
		into[number] = changed
	}
}
