package aval

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

func parseObject(body []byte) (object, error) {
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(body, []byte("\ufeff"))))
	decoder.UseNumber()
	var o object
	err := decoder.Decode(&o)
	if _, rest := decoder.Token(); err != nil || o == nil || rest != io.EOF {
		return nil, fault.New(fault.Invalid, i18n.T("Der Inhalt ist kein JSON-Objekt.", "The body is not a JSON object."))
	}
	return o, nil
}

func malformed(path string, de, en string) error {
	return fault.At(path, i18n.T("%s muss "+de+" sein.", "%s must be "+en+".").With(field.Excerpt(path)))
}

// decode reads a subject's JSON object. null counts as absent, and unknown attributes are ignored.
func decode(s Subject, o object) (field.Values, error) {
	id, _ := o["id"].(string)
	if !uuidPattern.MatchString(id) {
		return nil, malformed("id", "eine UUID", "a UUID")
	}
	state := s.fromWire(o["state"])
	if state == "" {
		return nil, malformed("state", "einer der festgelegten Zustände", "one of the defined states")
	}
	patch := field.Of(map[string]string{"id": id, "state": string(state)})
	if o["fulfillmentTimestamp"] == nil {
		o["fulfillmentTimestamp"] = o["fullfillmentTimestamp"] // as section 3 spells it
	}
	if err := decodeFields(patch, o, wireFields(s)...); err != nil || s != Contract {
		return patch, err
	}
	for _, list := range documentLists() {
		if err := decodeList(patch, list, o[list]); err != nil {
			return nil, err
		}
	}
	return patch, nil
}

func decodeFields(patch field.Values, o object, fields ...field.Field) error {
	for _, f := range fields {
		value := o[f.Path]
		if outer, inner, nested := strings.Cut(f.Path, "."); nested && o[outer] != nil {
			holder, ok := o[outer].(object)
			if !ok {
				return malformed(outer, "ein Objekt", "an object")
			}
			value = holder[inner]
		}
		if value == nil {
			continue
		}
		if err := decodeValue(patch, f, value); err != nil {
			return err
		}
	}
	return decodeExtended(patch, o[extended])
}

func decodeValue(patch field.Values, f field.Field, value any) error {
	switch f.Type.(type) {
	case field.Flag:
		flag, ok := value.(bool)
		if !ok {
			return malformed(f.Path, "true oder false", "true or false")
		}
		patch.Set(f.Path, strconv.FormatBool(flag))
	case count:
		n, ok := decodeNumber(value)
		if !ok || !n.IsInteger() || n.Abs().IntPart() > math.MaxInt32 {
			return malformed(f.Path, "eine ganze Zahl (int32)", "a whole number (int32)")
		}
		patch.Set(f.Path, n.String())
	case field.Decimal:
		n, ok := decodeNumber(value)
		if !ok {
			return malformed(f.Path, "eine Zahl unter 10^12", "a number below 10^12")
		}
		patch.Set(f.Path, n.String())
	default:
		text, ok := value.(string)
		if !ok {
			return malformed(f.Path, "ein String", "a string")
		}
		return decodeText(patch, f, text)
	}
	return nil
}

// decodeNumber keeps a number's digits, unless they are more than a double has.
func decodeNumber(value any) (decimal.Decimal, bool) {
	n, _ := value.(number)
	approximate, err := n.Float64()
	if err != nil || math.Abs(approximate) >= 1e12 {
		return decimal.Zero, false
	}
	if len(n) > 40 || strings.ContainsAny(string(n), "eE") {
		return decimal.NewFromFloat(approximate), true
	}
	exact, err := decimal.NewFromString(string(n))
	return exact, err == nil
}

// decodeText takes text of any length (4.5). Where "" is no value of the attribute, it counts as absent.
func decodeText(patch field.Values, f field.Field, text string) error {
	options, isEnum := f.Type.(field.Enum)
	_, isMoment := f.Type.(moment)
	isID := f.Type == identifier{} || f.Type == field.Code{Source: MatchingSource}
	switch canonical, isTime := instant(text); {
	case !isEnum && !isMoment && !isID:
		patch[f.Path] = field.Value{Text: text}
	case text == "":
	case isMoment && isTime:
		patch.Set(f.Path, canonical)
	case isMoment:
		return malformed(f.Path, "ein Zeitpunkt nach RFC 3339", "a date-time under RFC 3339")
	case isID && !uuidPattern.MatchString(text):
		return malformed(f.Path, "eine UUID", "a UUID")
	case isEnum && !slices.ContainsFunc(options, func(o field.Option) bool { return o.Value == text }):
		return malformed(f.Path, "einer der festgelegten Werte", "one of the defined values")
	default:
		patch.Set(f.Path, text)
	}
	return nil
}

// decodeList also notes the list's length, because an empty list is not an absent one.
func decodeList(patch field.Values, list string, value any) error {
	if value == nil {
		return nil
	}
	items, ok := value.([]any)
	if !ok || len(items) > maxDocuments {
		return malformed(list, "eine Liste von höchstens 100 IDs", "a list of at most 100 ids")
	}
	patch.Set(list, strconv.Itoa(len(items)))
	for i, item := range items {
		id, _ := item.(string)
		if id == "" {
			return malformed(list, "eine Liste von IDs", "a list of ids")
		}
		patch.Set(field.Row(list+".*.type", i+1), id)
	}
	return nil
}

func decodeExtended(patch field.Values, value any) error {
	entries, ok := value.(object)
	if !ok && value != nil {
		return malformed(extended, "ein Objekt", "an object")
	}
	if len(entries) > maxExtended {
		return tooMany(extended, maxExtended)
	}
	row := 0
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		if entries[key] == nil {
			continue
		}
		content, ok := entries[key].(object)
		if !ok {
			return malformed(extended+"."+key, "ein Objekt mit type und content", "an object with type and content")
		}
		row++
		patch[field.Row(extended+".*.key", row)] = field.Value{Text: key}
		for _, name := range []string{"type", "content"} {
			if text, ok := content[name].(string); ok {
				patch[field.Row(extended+".*."+name, row)] = field.Value{Text: text}
			} else if content[name] != nil {
				return malformed(extended+"."+key+"."+name, "ein String", "a string")
			}
		}
	}
	return nil
}
