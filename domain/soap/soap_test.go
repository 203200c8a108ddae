package soap

import (
	"errors"
	"io"
	"maps"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
)

func TestRefusals(t *testing.T) {
	for cause, document := range map[string]string{
		"not well-formed":       "<a><b></a>",
		"unexpected EOF":        "<a><b>",
		"no XML element":        "Nummer;Masse",
		"nested more than 64":   strings.Repeat("<a>", 100_000),
		"DOCTYPE and entities":  `<!DOCTYPE a [<!ENTITY x "y"><!ENTITY z "&x;&x;&x;">]><a>&z;</a>`,
		"more than 500000 elem": "<a>" + strings.Repeat("<b/>", MaxNodes+1),
	} {
		_, err := Parse([]byte(document))
		if err == nil || fault.Is(err, fault.Internal) || !strings.Contains(err.Error(), cause) {
			t.Errorf("want a refusal that says %q, got %v", cause, err)
		}
	}
}

func TestStreamPastTheLimitIsRefused(t *testing.T) {
	r := NewReader(&limited{r: strings.NewReader("<a>" + strings.Repeat("<b/>", 5000)), left: 10_000})
	var err error
	for err == nil {
		_, err = r.Next()
	}
	if errors.Is(err, io.EOF) || !strings.Contains(err.Error(), "100 MB") {
		t.Errorf("got %v", err)
	}
}

func TestEncodings(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?><a>Öl</a>`)
	for _, document := range []string{
		"\ufeff<a>Öl</a>", `<x:a xmlns:x="urn:x"> Öl </x:a>`, utf16,
		"<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><a>\xd6l</a>",
	} {
		if n, err := Parse([]byte(document)); err != nil || n.Name != "a" || n.Text != "Öl" {
			t.Errorf("%q reads as %+v, %v", document, n, err)
		}
	}
}

func testMapping() Mapping {
	return Mapping{
		{XML: "Head/Name", Field: "name"},
		{XML: "Head/@kind", Field: "kind"},
		{XML: "Stop", Field: "stops", Rows: Mapping{{XML: "Place/ID", Field: "stops.*.id"}}},
		{XML: "Tag", Field: "tags", Rows: Mapping{{XML: ".", Field: "tags.*.text"}}},
	}
}

func TestMappingRoundTrip(t *testing.T) {
	texts := map[string]string{"name": "<&>\"\n]]>", "kind": "k", "stops.1.id": "a", "stops.2.id": "b", "tags.1.text": "t"}
	root := testMapping().Encode(Element("Root"), field.Of(texts)).Add(Leaf("Extra", "x"))
	parsed, err := Parse(Marshal(root))
	if err != nil {
		t.Fatal(err)
	}
	got, unknown := testMapping().Decode(parsed)
	if !maps.Equal(got, texts) || len(unknown) != 1 || unknown[0].Name != "Extra" {
		t.Errorf("got %v and %v", got, unknown)
	}
}

func TestFieldAt(t *testing.T) {
	for xpath, want := range map[string]string{
		"/e:Message/Root[3]/e:Head/Name": "name", "Root/Stop[2]/Place/ID": "stops.2.id", "Stop[2]": "stops.2.id",
		"Head": "name", "Root/Other": "", "": "",
	} {
		if got := testMapping().FieldAt(xpath); got != want {
			t.Errorf("FieldAt(%q) = %q, want %q", xpath, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`<a b="c"><d>e</d></a>`))
	f.Add([]byte("\xff\xfe<\x00a\x00/\x00>\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse(data); fault.Is(err, fault.Internal) {
			t.Errorf("the error has no message for the user: %v", err)
		}
	})
}
