package field

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"meldeportal/domain/i18n"
)

func TestJSONNeverChanges(t *testing.T) {
	v := Values{"b": {Text: "ü<\"\n"}, "a": {Text: "1", Label: "eins"}, "c": {Text: "x", Problem: i18n.T("de", "en")}}
	const want = `{"a":{"text":"1","label":"eins"},"b":"ü<\"\u000a","c":{"text":"x","problem":{"de":"de","en":"en"}}}`
	if got := string(v.JSON()); got != want {
		t.Errorf("got %s", got)
	}
}

func FuzzJSONReadsBack(f *testing.F) {
	f.Add("a", "\\\x00\u2028😀", "")
	f.Add("\"", "text", "label")
	f.Add("a.1", "},:{", "ü}")
	f.Add("", "", "")
	f.Fuzz(func(t *testing.T, path, text, label string) {
		valid := func(s string) string { return strings.ToValidUTF8(s, "?") }
		v, back := Values{valid(path): {Text: valid(text), Label: valid(label)}, "m": {Text: valid(label)}}, Values{}
		if err := json.Unmarshal(v.JSON(), &back); err != nil || !reflect.DeepEqual(back, v) {
			t.Errorf("%s reads back as %v, %v", v.JSON(), back, err)
		}
	})
}

func TestJSONIsReadAsTheLibraryReadsIt(t *testing.T) {
	for _, text := range []string{
		`{}`, `null`, `{"a":"1"}`, `{"a":{"text":"1","label":"x"}}`, `{"a":{"text":"1"},"b":"2"}`, `{ "a": "1" }`,
		`{"a":{"text":"x","problem":{"de":"d","en":"e"}},"b":"\n"}`, `{"a":{"text":"1","label":"x","problem":{"de":"d","en":"e"}}}`,
		``, `}`, `{"a":"1"`, `{"a":"1`, `{"a":"1"}}`, `{"a":1}`, `{"a":{"text":"1","label":"x"}`, `{"a":{"text":"1","label":"x","b":"2"}`,
	} {
		var got Values
		var want map[string]Value
		err, wantErr := got.ReadJSON(text), json.Unmarshal([]byte(text), &want)
		if (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, Values(want)) {
			t.Errorf("%s is read as %v, %v; want %v, %v", text, got, err, want, wantErr)
		}
	}
}
