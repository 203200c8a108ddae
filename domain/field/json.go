package field

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// Every saved record is written, and every listed one read, through this
// file. So the usual case, text without escapes, bypasses encoding/json.

// MarshalJSON writes a value that is only text as a string, and any other as an object.
func (v Value) MarshalJSON() ([]byte, error) { return v.appendJSON(nil), nil }

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	type object Value
	if data[0] == '"' {
		return json.Unmarshal(data, &v.Text)
	}
	return json.Unmarshal(data, (*object)(v))
}

// MarshalJSON is JSON.
func (v Values) MarshalJSON() ([]byte, error) {
	if v == nil {
		return []byte("null"), nil
	}
	return v.JSON(), nil
}

// UnmarshalJSON is ReadJSON.
func (v *Values) UnmarshalJSON(data []byte) error { return v.ReadJSON(string(data)) }

// ReadJSON replaces the values by those of a JSON object.
func (v *Values) ReadJSON(text string) error {
	if *v = readPlain(text); *v != nil {
		return nil
	}
	return json.Unmarshal([]byte(text), (*map[string]Value)(v))
}

// readPlain reads what JSON writes for values without escapes and problems. For all else it returns nil.
func readPlain(text string) Values {
	if strings.Contains(text, `\`) {
		return nil
	}
	ok := true
	// next returns the string that follows an opening, and passes both.
	next := func(opening string) (s string) {
		rest, opened := strings.CutPrefix(text, opening)
		s, text, _ = strings.Cut(rest, `"`)
		ok = ok && opened
		return s
	}
	v := make(Values, strings.Count(text, `,"`)+1)
	for opening := `{"`; ok && text != "}"; opening = `,"` {
		path := next(opening)
		if !strings.HasPrefix(text, ":{") {
			v[path] = Value{Text: next(`:"`)}
			continue
		}
		v[path] = Value{Text: next(`:{"text":"`), Label: next(`,"label":"`)}
		ok = ok && strings.HasPrefix(text, "}")
		text = strings.TrimPrefix(text, "}")
	}
	if !ok || len(v) == 0 {
		return nil
	}
	return v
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
