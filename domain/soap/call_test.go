package soap_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/outbound"
	"meldeportal/domain/soap"
	"meldeportal/domain/xsd"
)

func service(binding string) []byte {
	return fmt.Appendf(nil, `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/%s/" xmlns:t="urn:t" targetNamespace="urn:t">
<types>%s</types>
<message name="in"><part name="p" element="t:Deliver"/></message><message name="out"><part name="p" element="t:Receipt"/></message>
<portType name="p"><operation name="deliver"><input message="t:in"/><output message="t:out"/></operation></portType>
<binding name="b" type="t:p"><s:binding/><operation name="deliver"><s:operation soapAction="urn:deliver"/></operation></binding></definitions>`,
		binding, schema(strings.NewReplacer("Put", "Deliver", "Done", "Receipt").Replace(ownRequest+ownAnswer)))
}

func TestCallFollowsTheWSDL(t *testing.T) {
	for binding, want := range map[string]string{
		"soap":   `http://schemas.xmlsoap.org/soap/envelope/ | text/xml; charset=utf-8 | "urn:deliver" | Deliver(List(Note(ID=1 Stop(Town=Linz) Next=ENDE)))`,
		"soap12": `http://www.w3.org/2003/05/soap-envelope | application/soap+xml; charset=utf-8; action="urn:deliver" |  | Deliver(List(Note(ID=1 Stop(Town=Linz) Next=ENDE)))`,
	} {
		seen := make(chan string, 1)
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			raw, _ := io.ReadAll(r.Body)
			envelope, _ := soap.Parse(raw)
			seen <- strings.Join([]string{envelope.Space, r.Header.Get("Content-Type"), r.Header.Get("SOAPAction"), outline(envelope.Child("Body").Children[0])}, " | ")
			_, _ = io.WriteString(w, `<Envelope><Body><Receipt><Note><Next>ENDE</Next></Note></Receipt></Body></Envelope>`)
		}))
		t.Cleanup(server.Close)
		files := xsd.Files{"s.wsdl": service(binding)}
		if m := fitOf(t, under(t, notes(), "notes", files, soap.Choices{})).Messages[0]; m.Fits() || fmt.Sprint(m.Counterpart.Options) != "[deliver]" {
			t.Errorf("the operation is not asked for: %+v", m)
		}
		contract := under(t, notes(), "notes", files, soap.Choices{Operations: table{"Store": "deliver"}, Values: table{"Note/Next": "ENDE"}})
		body, err := contract.Bind(t.Context(), put(note(1, "1", "", "Linz").Add(soap.Leaf("Next", "END"))))
		must(t, err)
		answer, err := contract.Call(t.Context(), server.Client(), soap.Request{URL: server.URL, Operation: "Store", Body: body})
		must(t, err)
		if got := <-seen; got != want || outline(answer.Body) != "Done(Note(Next=END))" {
			t.Errorf("got  %s\nwant %s\nand the answer %s", got, want, outline(answer.Body))
		}
	}
}

// The EDM's description speaks of a special id for the end of a chain, which may well stand where the successor's does.
func TestEndOfChainMarkerInTheSuccessorsElement(t *testing.T) {
	const marker, successor = "SpecifiedConsignmentNote/ChainEndIndicator", "SuccessorMaterialMovementIdentificationID"
	contracts := app.Offline().Contracts
	files, err := contracts.Files(ebsm.Service)
	must(t, err)
	files["ebsm.xsd"] = regexp.MustCompile(`<xs:element name="ChainEndIndicator".*`).ReplaceAll(files["ebsm.xsd"], nil)
	if g := fitOf(t, under(t, contracts, ebsm.Service, files, soap.Choices{})).Gaps[0]; g.Key != marker || !slices.Contains(g.Options, successor) {
		t.Fatalf("the report asks %+v", g)
	}
	contract := under(t, contracts, ebsm.Service, files, soap.Choices{Names: table{marker: successor}, Values: table{marker: "ENDE"}})
	if fit := fitOf(t, contract); !fit.Fits() {
		t.Fatal(complaints(fit))
	}
	var wire []string
	for _, sample := range ebsm.Spec().Operations[0].Samples() {
		sent := bound(t, contract, sample).First("SpecifiedConsignmentNote")
		wire = append(wire, sent.Value(successor))
		echo := soap.Element("Envelope", soap.Element("Body", soap.Element("GetEBSConsignmentResponse", soap.Element("ConsignmentResult", sent))))
		got := contract.Read(outbound.Response{Raw: soap.Marshal(echo)}).Body.First(sent.Name)
		if want := sample.First(sent.Name); !slices.Equal(values(got), values(want)) {
			t.Errorf("got  %v\nwant %v", values(got), values(want))
		}
	}
	if !slices.Contains(wire, "ENDE") {
		t.Errorf("the successors are %q", wire)
	}
}

func TestAnswersGetOurNamesBack(t *testing.T) {
	const want = "Done(Result(State=OK Entry(Text=a) Entry(Text=b)) Result(State=NO))"
	for _, c := range []struct {
		declarations, asked, answer string
		names                       table
	}{
		{
			`[Done [Outcome* e(Status) [Entry* e(Text)]]]`, "unread Done/Result",
			`<Outcome><Status>OK</Status><Entry><Text>a</Text></Entry><Entry><Text>b</Text></Entry></Outcome><Outcome><Status>NO</Status></Outcome>`,
			table{"Done/Result": "Outcome", "Result/State": "Status"},
		},
		{
			`[Done [Result* e(State) [Log [Line* e(Text)]]]]`, "unread Result/Entry",
			`<Result><State>OK</State><Log><Line><Text>a</Text></Line><Line><Text>b</Text></Line></Log></Result><Result><State>NO</State></Result>`,
			table{"Result/Entry": "Log/Line"},
		},
		{
			`[Done [Result* e(State) e(Text*)]]`, "unread Result/Entry",
			`<Result><State>OK</State><Text>a</Text><Text>b</Text></Result><Result><State>NO</State></Result>`,
			table{"Result/Entry": soap.Dissolve},
		},
	} {
		if got := complaints(fitOf(t, official(t, ownRequest+c.declarations, soap.Choices{}))); got != c.asked {
			t.Errorf("the report asks %q, want %q", got, c.asked)
		}
		contract := official(t, ownRequest+c.declarations, soap.Choices{Names: c.names})
		answer := contract.Read(outbound.Response{Raw: []byte("<Envelope><Body><Done>" + c.answer + "</Done></Body></Envelope>")})
		if got := outline(answer.Body) + complaints(fitOf(t, contract)); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", c.declarations, got, want)
		}
	}
}
