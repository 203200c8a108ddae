package xsd

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"meldeportal/domain/i18n"
)

const (
	soap11Binding = "http://schemas.xmlsoap.org/wsdl/soap/"
	soap12Binding = "http://schemas.xmlsoap.org/wsdl/soap12/"
)

// Operation is a document/literal operation of a WSDL file. Response is nil if there is none.
type Operation struct {
	Name, Action      string
	SOAP12            bool
	Request, Response *Element
}

// Endpoint is an address that a WSDL file names.
type Endpoint struct{ Name, URL string }

// definitions are the messages and port types of all WSDL files, which may import each other.
type definitions struct {
	named    map[symbol]*node
	elements map[xml.Name]*Element
}

func (s *Set) readServices(roots []*node, elements map[xml.Name]*Element) {
	d := definitions{map[symbol]*node{}, elements}
	var bindings []*node
	for _, root := range roots {
		for _, n := range root.all("message", "portType") {
			d.named[symbol{n.name.Local, xml.Name{Space: root.attr("targetNamespace"), Local: n.attr("name")}}] = n
		}
		bindings = append(bindings, root.all("binding")...)
		for _, service := range root.all("service") {
			for _, port := range service.all("port") {
				if address := port.child("address"); address != nil {
					s.Endpoints = append(s.Endpoints, Endpoint{port.attr("name"), address.attr("location")})
				}
			}
		}
	}
	// Where a service offers both versions, SOAP 1.1 is used.
	for _, version := range []string{soap11Binding, soap12Binding} {
		for _, binding := range bindings {
			if protocol := binding.child("binding"); protocol != nil && protocol.name.Space == version {
				s.readBinding(d, binding, protocol)
			}
		}
	}
}

func (s *Set) readBinding(d definitions, binding, protocol *node) {
	declared := map[string]*node{}
	for _, n := range d.named[symbol{"portType", binding.resolve(binding.attr("type"))}].all("operation") {
		declared[n.attr("name")] = n
	}
	for _, n := range binding.all("operation") {
		op := Operation{Name: n.attr("name"), SOAP12: protocol.name.Space == soap12Binding}
		if _, known := s.Operation(op.Name); known || op.Name == "" {
			continue
		}
		details, body := cmp.Or(n.child("operation"), protocol), cmp.Or(n.child("input").child("body"), protocol)
		op.Action = details.attr("soapAction")
		op.Request, op.Response = d.body(n, declared[op.Name], "input"), d.body(n, declared[op.Name], "output")
		var obstacle i18n.Text
		switch {
		case cmp.Or(details.attr("style"), protocol.attr("style")) == "rpc" || body.attr("use") == "encoded":
			obstacle = i18n.T("sie verwendet rpc oder encoded statt document/literal", "it uses rpc or encoded instead of document/literal")
		case op.Request == nil:
			obstacle = i18n.T("ihre Anfrage ist nicht genau ein im Paket deklariertes Element", "its request is not exactly one element that the package declares")
		case strings.ContainsFunc(op.Action, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' || r == 0x7f }):
			obstacle = i18n.T("ihre SOAPAction ist kein URI", "its SOAPAction is not a URI")
		default:
			s.Operations = append(s.Operations, op)
			continue
		}
		s.note(i18n.T("%s: Die Operation %s kann das Portal nicht aufrufen; %s.", "%s: the portal cannot call the operation %s; %s.").With(n.where(), op.Name, obstacle))
	}
}

// body returns the one element in the SOAP body of an operation's input or output, or nil.
func (d definitions) body(bound, declared *node, direction string) *Element {
	use := declared.child(direction)
	if use == nil {
		return nil
	}
	message := use.resolve(use.attr("message"))
	parts := slices.DeleteFunc(d.named[symbol{"message", message}].all("part"), func(part *node) bool {
		return slices.ContainsFunc(bound.child(direction).all("header"), func(header *node) bool {
			return header.resolve(header.attr("message")) == message && header.attr("part") == part.attr("name")
		})
	})
	if len(parts) != 1 {
		return nil
	}
	return d.elements[parts[0].resolve(parts[0].attr("element"))]
}

// Operation returns the operation of a name.
func (s *Set) Operation(name string) (Operation, bool) {
	for _, op := range s.Operations {
		if op.Name == name {
			return op, true
		}
	}
	return Operation{}, false
}
