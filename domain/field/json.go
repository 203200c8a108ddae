package field

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"unicode/utf8"
)

// Every saved record is written, and every listed one read, through this
// file. So the usual case, text without escapes, bypasses encoding/json.

// MarshalJSON writes a value that is only text as a string, and any other as an object.
func (v Value) MarshalJSON() ([]byte, error) { return v.appendJSON(nil), nil }

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	type object Value
	switch {
	case data[0] != '"':
		return json.Unmarshal(data, (*object)(v))
	case bytes.IndexByte(data, '\\') >= 0:
		return json.Unmarshal(data, &v.Text)
	}
	v.Text = string(data[1 : len(data)-1])
	return nil
}

// JSON returns the values as a JSON object, ordered by path. Checksums in the
// audit trail are taken over it, so its bytes must never change.
func (v Values) JSON() []byte {
	b := append(make([]byte, 0, 48*len(v)+2), '{')
	paths := slices.AppendSeq(make([]string, 0, len(v)), maps.Keys(v))
	slices.Sort(paths)
	for i, path := range paths {
		if i > 0 {
			b = append(b, ',')
		}
		b = v[path].appendJSON(append(appendString(b, path), ':'))
	}
	return append(b, '}')
}

func (v Value) appendJSON(b []byte) []byte {
	if v == (Value{Text: v.Text}) {
		return appendString(b, v.Text)
	}
	b = appendString(append(b, `{"text":`...), v.Text)
	if v.Label != "" {
		b = appendString(append(b, `,"label":`...), v.Label)
	}
	if !v.Problem.IsZero() {
		b = appendString(append(b, `,"problem":{"de":`...), v.Problem.DE)
		b = append(appendString(append(b, `,"en":`...), v.Problem.EN), '}')
	}
	return append(b, '}')
}

func appendString(b []byte, s string) []byte {
	const hex = "0123456789abcdef"
	b = append(b, '"')
	for _, r := range s { // broken UTF-8 becomes U+FFFD
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r < ' ':
			b = append(b, '\\', 'u', '0', '0', hex[r>>4], hex[r&0xf])
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}
