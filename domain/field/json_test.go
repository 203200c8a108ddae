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
	f.Fuzz(func(t *testing.T, path, text, label string) {
		valid := func(s string) string { return strings.ToValidUTF8(s, "?") }
		v, back := Values{valid(path): {Text: valid(text), Label: valid(label)}}, Values{}
		if err := json.Unmarshal(v.JSON(), &back); err != nil || !reflect.DeepEqual(back, v) {
			t.Errorf("%s reads back as %v, %v", v.JSON(), back, err)
		}
	})
}
