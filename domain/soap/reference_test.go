package soap_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

func reference(t *testing.T, names ...string) xsd.Files {
	files := xsd.Files{}
	for _, name := range names {
		content, err := os.ReadFile(apptest.Reference(t, name))
		must(t, err)
		files[filepath.Base(name)] = content
	}
	return files
}

// scramble takes from a tree what only a schema can give back: its namespaces, and the order of different names.
func scramble(n *soap.Node) {
	n.Space = ""
	first := map[string]int{}
	for i, child := range slices.Backward(n.Children) {
		first[child.Name] = i
		scramble(child)
	}
	slices.SortStableFunc(n.Children, func(a, b *soap.Node) int { return first[b.Name] - first[a.Name] })
}

func qualified(n *soap.Node) []string {
	all := []string{n.Space + " " + n.Name + " " + n.Text}
	for _, child := range n.Children {
		all = append(all, qualified(child)...)
	}
	return all
}

// The ministry's own example is the right answer.
func TestGetBPKFromTheRealWSDLAlone(t *testing.T) {
	example := reference(t, "szr/getbpk-request-example.xml")["getbpk-request-example.xml"]
	want, err := soap.Parse(example)
	must(t, err)
	plain, _ := soap.Parse(example)
	scramble(plain)
	for _, files := range []xsd.Files{reference(t, "szr/SZR.wsdl", "szr/pvp1.xsd"), reference(t, "szr/SZR.wsdl")} {
		contract := under(t, notes(), "notes", files, soap.Choices{})
		if got := bound(t, contract, plain); !slices.Equal(qualified(got), qualified(want)) {
			t.Errorf("got  %q\nwant %q", qualified(got), qualified(want))
		}
		wrong := soap.Element("GetBPK", plain.Children...).Add(&soap.Node{Name: "InsertERnP", Text: "vielleicht", Record: 5, Field: "insert"})
		if _, err := contract.Bind(t.Context(), wrong); findings(err) != "5 NOTES-schema-violation insert" {
			t.Errorf("got %s", findings(err))
		}
	}
}

func TestPVPTokenFromItsRealSchema(t *testing.T) {
	user := soap.Element("userPrincipal", soap.Leaf("gvGid", "g"), soap.Leaf("ou", "o"), soap.Leaf("gvOuId", "i"), soap.Leaf("cn", "c"), soap.Leaf("userId", "u"))
	token := soap.Element("pvpToken", soap.Element("authorize", soap.Element("role").With("value", "r")), soap.Element("authenticate", user, soap.Leaf("participantId", "p")))
	body, err := under(t, notes(), "notes", reference(t, "szr/SZR.wsdl", "szr/pvp1.xsd"), soap.Choices{}).Bind(t.Context(), token.With("version", "1.8"))
	must(t, err)
	if objection := apptest.Validate(t, apptest.Reference(t, "szr/pvp1.xsd"), body); objection != "" {
		t.Errorf("%s\n%s", objection, body)
	}
}

func TestCodeListsFromTheRealGenericodeSchema(t *testing.T) {
	for _, files := range []xsd.Files{reference(t, "genericode/genericode.xsd", "genericode/xml.xsd"), reference(t, "genericode/genericode.xsd")} {
		contract := under(t, notes(), "notes", files, soap.Choices{})
		for _, name := range []string{"en16931-5305.gc", "ubl23-ChannelCode.gc", "oasis-CaseTypeCode.gc", "eforms-rewards-penalties.gc"} {
			list, err := soap.Parse(reference(t, "genericode/samples/"+name)[name])
			must(t, err)
			// Annotations hold other vocabularies, which only their namespaces tell apart.
			list.Attrs, list.Children = nil, slices.DeleteFunc(list.Children, func(n *soap.Node) bool { return n.Name == "Annotation" })
			scramble(list)
			body, err := contract.Bind(t.Context(), list)
			if err != nil {
				t.Fatalf("%s: %v", name, err.(soap.Misfit)[0]) //nolint:errorlint // Bind does not wrap it
			}
			sent, _ := soap.Parse(body)
			if objection := apptest.Validate(t, apptest.Reference(t, "genericode/genericode.xsd"), body); objection != "" || !slices.Equal(values(sent), values(list)) {
				t.Errorf("%s is invalid or has lost values: %s", name, objection)
			}
		}
	}
}
