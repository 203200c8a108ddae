package aval

import (
	"encoding/json"
	"strings"

	"meldeportal/domain/field"
)

type (
	object = map[string]any
	number = json.Number
)

// encode returns values as the JSON object of a subject. What is absent is left out.
func encode(s Subject, v field.Values) object {
	o := object{"id": v.Get("id"), "state": s.onWire(StateOf(v))}
	if s == Transaction {
		o["avalId"] = v.Get("avalId")
	}
	for _, f := range wireFields(s) {
		value, present := v[f.Path]
		if !present {
			continue
		}
		holder, name := o, f.Path
		if outer, inner, nested := strings.Cut(f.Path, "."); nested {
			if holder, _ = o[outer].(object); holder == nil {
				holder = object{}
			}
			o[outer], name = holder, inner
		}
		switch f.Type.(type) {
		case count, field.Decimal:
			holder[name] = number(value.Text)
		case field.Flag:
			holder[name] = v.Bool(f.Path)
		default:
			holder[name] = value.Text
		}
	}
	for _, list := range documentLists() {
		if v.Has(list) {
			o[list] = column(v, list, "type")
		}
	}
	return withExtended(o, v)
}

// column returns one field of each row of a list.
func column(v field.Values, list, name string) []string {
	texts := []string{}
	for n := range v.Rows(list) {
		texts = append(texts, v.Get(field.Row(list+".*."+name, n+1)))
	}
	return texts
}

func withExtended(o object, v field.Values) object {
	if v.HasAny(extended) {
		o[extended] = encodeExtended(v)
	}
	return o
}

func encodeExtended(v field.Values) object {
	entries := object{}
	for n, key := range column(v, extended, "key") {
		content := object{}
		for _, name := range []string{"type", "content"} {
			if value, present := v[field.Row(extended+".*."+name, n+1)]; present {
				content[name] = value.Text
			}
		}
		entries[key] = content
	}
	return entries
}

func marshal(v any) []byte {
	text, _ := json.MarshalIndent(v, "", "  ") // strings and checked numbers always marshal
	return text
}
