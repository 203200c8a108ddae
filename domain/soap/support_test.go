package soap_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func under(t testing.TB, contracts *soap.Contracts, service string, files xsd.Files, choices soap.Choices) *soap.Contract {
	t.Helper()
	set, err := xsd.Load(files)
	must(t, err)
	contract, err := contracts.Under(service, set, choices)
	must(t, err)
	return contract
}

func fitOf(t *testing.T, contract *soap.Contract) soap.Fit {
	t.Helper()
	fit, err := contract.Fit(t.Context())
	must(t, err)
	return fit
}

// complaints returns all that a fit report has against a package.
func complaints(fit soap.Fit) string {
	var all []string
	for _, g := range fit.Gaps {
		if g.Chosen == "" {
			all = append(all, []string{"unplaced", "surplus", "unfilled", "unread"}[g.Kind]+" "+g.Key)
		}
	}
	for _, m := range fit.Messages {
		for _, problem := range m.Problems {
			all = append(all, problem.EN)
		}
	}
	for _, note := range fit.Notes {
		all = append(all, note.EN)
	}
	return strings.Join(all, "; ")
}

// schema writes an XSD file in a shorthand: e(name) is a text, and [name … ] an element with a sequence.
func schema(declarations string) []byte {
	text := regexp.MustCompile(`e\((\w+)([^)]*)\)`).ReplaceAllString(declarations, `<element name="$1" type="string"$2/>`)
	text = regexp.MustCompile(`\[(\w+)(\*?)`).ReplaceAllString(text, `<element name="$1"$2><complexType><sequence>`)
	text = strings.NewReplacer("]", "</sequence></complexType></element>", "*", ` maxOccurs="unbounded"`, "?", ` minOccurs="0"`).Replace(text)
	return []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t" elementFormDefault="qualified">` + text + `</schema>`)
}

const (
	ownRequest = `[Put [List [Note* e(ID) e(Remark?) [Stop* e(Town) e(Code?)] e(Next?)]]]`
	ownAnswer  = `[Done [Result* e(State) [Entry* e(Text)]]]`
)

func note(record int64, id, remark string, towns ...string) *soap.Node {
	n := soap.Element("Note", &soap.Node{Name: "ID", Text: id, Field: "id"})
	if n.Record = record; remark != "" {
		n.Add(&soap.Node{Name: "Remark", Text: remark, Field: "remark"})
	}
	for i, town := range towns {
		n.Add(soap.Element("Stop", &soap.Node{Name: "Town", Text: town, Field: fmt.Sprintf("stops.%d.town", i+1)}))
	}
	return n
}

func put(notes ...*soap.Node) *soap.Node { return soap.Element("Put", soap.Element("List", notes...)) }

// notes is a small service of the tests' own.
func notes() *soap.Contracts {
	contracts := soap.NewContracts()
	contracts.Register(soap.Spec{
		Service: "notes", Namespace: "urn:t", Files: fstest.MapFS{"own.xsd": {Data: schema(ownRequest + ownAnswer)}},
		Constants: []soap.Constant{{Path: "Note/Next", Value: "END"}},
		Operations: []soap.Operation{{Name: "Store", Request: "Put", Response: "Done", Action: "urn:own", Samples: func() []*soap.Node {
			full := note(0, "1", "r", "Linz").Add(soap.Leaf("Next", "END"))
			full.Child("Stop").Add(&soap.Node{Name: "Code", Text: "4020", Field: "stops.1.code"})
			return []*soap.Node{put(full)}
		}}},
	})
	return contracts
}

func official(t testing.TB, declarations string, choices soap.Choices) *soap.Contract {
	t.Helper()
	return under(t, notes(), "notes", xsd.Files{"official.xsd": schema(declarations)}, choices)
}

// outline writes a tree as Name(Child=text …).
func outline(n *soap.Node) string {
	var parts []string
	for _, a := range n.Attrs {
		parts = append(parts, "@"+a.Name+"="+a.Value)
	}
	for _, child := range n.Children {
		parts = append(parts, outline(child))
	}
	if n.Text != "" && len(parts) == 0 {
		return n.Name + "=" + n.Text
	}
	return n.Name + "(" + strings.Join(parts, " ") + ")" + n.Text
}
