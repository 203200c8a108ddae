package xsd_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"meldeportal/domain/fault"
	"meldeportal/domain/xsd"
)

func schema(attrs, content string) []byte {
	return []byte(`<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ` + attrs + ">\n" + content + `</xs:schema>`)
}

func load(t *testing.T, files xsd.Files) *xsd.Set {
	t.Helper()
	set, err := xsd.Load(files)
	must(t, err)
	return set
}

// judge returns xmllint's objections to a document whose root is named R.
func judge(t *testing.T, set *xsd.Set, document string) []xsd.Violation {
	t.Helper()
	found, err := set.Extract(set.Element("R", "")).Validate(t.Context(), []byte(document))
	must(t, err)
	return found
}

func TestReferencesResolveOnlyWithinThePackage(t *testing.T) {
	types := schema("", `<xs:simpleType name="T"><xs:restriction base="xs:int"/></xs:simpleType>`)
	onDisk := filepath.Join(t.TempDir(), "types.xsd")
	must(t, os.WriteFile(onDisk, types, 0o600))
	var fetched atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetched.Add(1)
		_, _ = w.Write(types)
	}))
	defer server.Close()

	for _, location := range []string{onDisk, "../../.." + onDisk, "file://" + onDisk, server.URL + "/types.xsd"} {
		main := append([]byte(`<!DOCTYPE schema SYSTEM "`+server.URL+`/schema.dtd">`),
			schema("", `<xs:include schemaLocation="`+location+`"/><xs:element name="R" type="T"/>`)...)
		set := load(t, xsd.Files{"main.xsd": main})
		extract := set.Extract(set.Element("R", ""))
		if !strings.Contains(fmt.Sprint(set.Notes), "is not in the package") || !strings.Contains(fmt.Sprint(extract.Missing), "main.xsd, line 2 uses T") {
			t.Errorf("%s: the notes are %v, and missing is %v", location, set.Notes, extract.Missing)
		}
		if _, err := extract.Validate(t.Context(), []byte("<R>1</R>")); !fault.Is(err, fault.Invalid) {
			t.Errorf("%s: xmllint found the type: %v", location, err)
		}
		set = load(t, xsd.Files{"main.xsd": main, "other/types.xsd": types})
		if len(set.Notes) > 0 || len(judge(t, set, "<R>1</R>")) > 0 || len(judge(t, set, "<R>x</R>")) != 1 {
			t.Errorf("%s: the package's own copy is not used: %v", location, set.Notes)
		}
	}
	if fetched.Load() > 0 {
		t.Errorf("%d files were fetched", fetched.Load())
	}
}

func TestSecondCopyAndUnrelatedFaultsDoNotMatter(t *testing.T) {
	set := load(t, xsd.Files{
		"a.xsd":           schema("", `<xs:element name="R" type="xs:int"/>`),
		"a_annotated.xsd": schema("", `<xs:element type="xs:int" name="R"><xs:annotation><xs:documentation>Zahl</xs:documentation></xs:annotation></xs:element>`),
		"broken.xsd":      schema("", `<xs:element name="Other" type="Unknown"/>`),
	})
	if len(set.Notes) > 0 || len(judge(t, set, "<R>1</R>")) > 0 {
		t.Errorf("the notes are %v", set.Notes)
	}
}

func TestIncludedFileTakesTheNamespace(t *testing.T) {
	set := load(t, xsd.Files{
		"a-types.xsd": schema(`elementFormDefault="qualified"`, `<xs:complexType name="T"><xs:sequence><xs:element name="N" type="N" maxOccurs="2"/></xs:sequence></xs:complexType>
			<xs:simpleType name="N"><xs:restriction base="xs:int"/></xs:simpleType>`),
		"main.xsd": schema(`targetNamespace="urn:a" xmlns:a="urn:a"`, `<xs:include schemaLocation="a-types.xsd"/>
			<xs:element name="R" type="a:T"><xs:unique name="u"><xs:selector xpath="a:N"/><xs:field xpath="."/></xs:unique></xs:element>`),
	})
	if space := set.Element("R", "").Type.Child("N").Name.Space; space != "urn:a" {
		t.Errorf("N is in %q", space)
	}
	if found := judge(t, set, `<R xmlns="urn:a"><N>1</N><N>1</N></R>`); len(found) != 1 || !strings.Contains(found[0].Message, "Duplicate key") {
		t.Errorf("got %v", found)
	}
}

func TestViolationsKeepTheirLineInALongDocument(t *testing.T) {
	set := load(t, xsd.Files{"a.xsd": schema("", `<xs:element name="R"><xs:complexType><xs:sequence>
		<xs:element name="N" type="xs:int" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>`)})
	if found := judge(t, set, "<R>\n"+strings.Repeat("<N>1</N>\n", 70_000)+"<N>x</N>\n<N>1</N>\n</R>"); len(found) != 1 || found[0].Line != 70_002 {
		t.Errorf("got %v", found)
	}
}

func TestWhatCannotBeFollowedIsNamed(t *testing.T) {
	set := load(t, xsd.Files{
		"a.xsd": schema("", `<xs:redefine schemaLocation="b.xsd"/><xs:element name="Twice" type="xs:int"/>
			<xs:complexType name="Shape" abstract="true"/>
			<xs:element name="R"><xs:complexType><xs:sequence><xs:element name="S" type="Shape" minOccurs="0"/></xs:sequence>
			<xs:assert test="true()"/></xs:complexType></xs:element>`),
		"b.xsd":   schema("", `<xs:element name="Twice" type="xs:date"/>`),
		"v2.wsdl": []byte(`<description xmlns="http://www.w3.org/ns/wsdl"/>`),
	})
	notes := fmt.Sprint(set.Notes, set.Extract(set.Element("R", "")).Notes)
	for _, want := range []string{
		"a.xsd, line 2: the portal can neither follow nor check xs:redefine", "a.xsd, line 5: the portal can neither follow nor check xs:assert",
		"S has an abstract type", "Twice is declared twice", "v2.wsdl is neither WSDL 1.1",
	} {
		if !strings.Contains(notes, want) {
			t.Errorf("%q is not in %s", want, notes)
		}
	}
	if found := judge(t, set, "<R/>"); len(found) > 0 {
		t.Errorf("the rest of the schema does not hold: %v", found)
	}
}

func doubling(kind, open, end string) string {
	var b strings.Builder
	for i := range 60 {
		fmt.Fprintf(&b, `<xs:%[1]s name="g%[2]d">%[4]s<xs:%[1]s ref="g%[3]d"/><xs:%[1]s ref="g%[3]d"/>%[5]s</xs:%[1]s>`, kind, i, i+1, open, end)
	}
	return b.String() + `<xs:element name="R"><xs:complexType><xs:` + kind + ` ref="g0"/></xs:complexType></xs:element>`
}

func TestRefusedSchemas(t *testing.T) {
	for _, c := range []struct {
		want    string
		content []byte
	}{
		{"a.xsd cannot be read. Line 2", schema("", "<xs:element>")},
		{"contains no XML element", []byte("Nummer;Masse")},
		{"not well-formed", append([]byte(`<!DOCTYPE s [<!ENTITY x "y">]>`), schema("", `<xs:element name="&x;"/>`)...)},
		{"nested more than 64", schema("", strings.Repeat("<xs:sequence>", 1000))},
		{"not a valid XML name", schema("", `<xs:element name="a b='c'"/>`)},
		{"declares an element", schema("", "")},
		{"T is defined by itself", schema("", `<xs:element name="R" type="T"/><xs:simpleType name="T"><xs:restriction base="T"/></xs:simpleType>`)},
		{"more declarations", schema("", strings.Repeat("<a/>", 200_001))},
		{"more declarations", schema("", doubling("group", "<xs:sequence>", "</xs:sequence>"))},
		{"more declarations", schema("", doubling("attributeGroup", "", ""))},
	} {
		if _, err := xsd.Load(xsd.Files{"a.xsd": c.content}); err == nil || fault.Is(err, fault.Internal) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want a refusal that says %q, got %v", c.want, err)
		}
	}
}

const service = `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap12/" xmlns:t="urn:t" targetNamespace="urn:t">
<types><schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t"><element name="R"/><element name="H"/></schema></types>
<message name="in"><part name="head" element="t:H"/><part name="body" element="t:R"/></message>
<portType name="p">
  <operation name="Good"><input message="t:in"/></operation><operation name="Two"><input message="t:in"/></operation>
  <operation name="Old"><input message="t:in"/></operation>
</portType>
<binding name="b" type="t:p"><s:binding/>
  <operation name="Good"><s:operation soapAction="urn:good"/><input><s:header message="t:in" part="head"/><s:body/></input></operation>
  <operation name="Two"><input><s:body/></input></operation>
  <operation name="Old"><s:operation style="rpc"/></operation>
</binding>
<service name="s"><port name="Test" binding="t:b"><s:address location="https://service.example/"/></port></service></definitions>`

func TestWSDL(t *testing.T) {
	set := load(t, xsd.Files{"s.wsdl": []byte(service)})
	if want := (xsd.Operation{Name: "Good", Action: "urn:good", SOAP12: true, Request: set.Element("R", "")}); len(set.Operations) != 1 || set.Operations[0] != want {
		t.Errorf("the operations are %+v", set.Operations)
	}
	if got := fmt.Sprint(set.Notes, set.Endpoints); !strings.Contains(got, "Two; its request is not exactly one") ||
		!strings.Contains(got, "Old; it uses rpc") || !strings.Contains(got, "{Test https://service.example/}") {
		t.Errorf("got %s", got)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add([]byte(service))
	f.Add(schema("", `<xs:element name="R" substitutionGroup="R"/>`))
	f.Add(schema("", `<xs:element name="R"><xs:complexType><xs:extension base="R"/></xs:complexType></xs:element>`))
	f.Add(schema("", `<xs:include schemaLocation="a.xsd"/><xs:element name="R"><xs:complexType><xs:all><xs:element ref="R"/></xs:all></xs:complexType></xs:element>`))
	f.Fuzz(func(t *testing.T, content []byte) {
		set, err := xsd.Load(xsd.Files{"a.xsd": content})
		if fault.Is(err, fault.Internal) {
			t.Errorf("the error has no message for the user: %v", err)
		}
		if err == nil {
			set.Extract(set.Elements...)
		}
	})
}
