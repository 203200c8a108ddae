package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/rule"
)

// id returns the number in the path. What is no number is -1, which nothing has as its id.
func (c *call) id() int64 {
	id, err := strconv.ParseInt(c.PathValue("id"), 10, 64)
	if err != nil {
		return -1
	}
	return id
}

// decode reads the body, which may be empty. A member that is unknown is refused, lest a misspelt one be lost.
func (c *call) decode(into any) error {
	if len(bytes.TrimSpace(c.body)) == 0 {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(c.body))
	decoder.DisallowUnknownFields()
	decoder.UseNumber()
	err := decoder.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return fault.At(wrong.Field, i18n.T("Der JSON-Typ %s passt hier nicht.", "The JSON type %s does not fit here.").With(wrong.Value))
	} else if ok {
		err = errors.New("an object is expected")
	} else if err == nil && decoder.More() {
		err = errors.New("something follows the object")
	}
	if err != nil {
		return malformed{err}
	}
	return nil
}

// fields are values by path: strings, numbers, true or false, and null for an empty field.
type fields map[string]any

// parse reads a request's fields, and refuses those that the schema lacks or cannot read.
func (a *API) parse(c *call, schema *field.Schema, given fields, previous field.Values) (field.Values, error) {
	broken := rule.Rule{Severity: rule.Error}
	var found rule.Findings
	parser := field.Parser{
		Schema: schema, Sources: a.Imports.Reader.Sources, Tenant: c.by.Tenant.ID, Previous: previous,
		Notation: field.Machine(), ByPath: map[string]field.Notation{},
	}
	texts := map[string]string{}
	for _, path := range slices.Sorted(maps.Keys(given)) {
		switch value := given[path].(type) {
		case nil:
		case string:
			if texts[path] = value; strings.Contains(value, ",") {
				parser.ByPath[path] = field.Notation{} // 1,234 is not guessed at
			}
		case json.Number:
			texts[path] = value.String()
		case bool:
			texts[path] = strconv.FormatBool(value)
		default:
			found.Add(broken, path, i18n.T("Erwartet wird Text, eine Zahl, true, false oder null.", "A string, a number, true, false or null is expected."))
			continue
		}
		if _, known := schema.Field(path); !known || strings.Contains(path, "*") {
			found.Add(broken, path, i18n.T("Dieses Feld gibt es nicht. GET %s/kinds nennt alle.", "There is no such field. GET %s/kinds lists them.").With(Base))
		}
	}
	v, err := parser.Parse(c.Context(), texts)
	if err != nil {
		return nil, err
	}
	for _, f := range schema.Fields(v) {
		if problem := v[f.Path].Problem; !problem.IsZero() {
			found.Add(broken, f.Path, problem)
		}
	}
	if len(found) > 0 {
		return nil, flaws(found)
	}
	return v, nil
}

// parameters reads the query by a list of fields, and refuses any other.
func (a *API) parameters(c *call, known ...field.Field) (field.Values, error) {
	given := fields{}
	for name, values := range c.URL.Query() {
		if given[name] = values[0]; !slices.ContainsFunc(known, func(f field.Field) bool { return f.Path == name }) {
			return nil, fault.At(field.Excerpt(name), i18n.T("Diesen Parameter gibt es nicht.", "There is no such parameter."))
		}
	}
	return a.parse(c, field.NewSchema(field.Section{Fields: known}), given, nil)
}

// whole is a parameter that is a whole number within bounds.
type whole struct {
	field.Text
	least, most int64
}

func (w whole) Parse(text string, _ field.Notation) (string, i18n.Text) {
	if n, err := strconv.ParseInt(text, 10, 64); err != nil || n < w.least || n > w.most {
		return "", i18n.T("Erwartet wird eine ganze Zahl von %d bis %d.", "A whole number from %d to %d is expected.").With(w.least, w.most)
	}
	return text, i18n.Text{}
}

const (
	usualLimit = 100
	mostLimit  = 500
)

func limitParameter() field.Field {
	return field.Field{Path: "limit", Type: whole{least: 1, most: mostLimit}}
}

func textParameter(name string) field.Field {
	return field.Field{Path: name, Type: field.Text{Max: 500}}
}

func numberOf(v field.Values, path string) int64 {
	n, _ := strconv.ParseInt(v.Get(path), 10, 64)
	return n
}

func limitOf(v field.Values) int {
	if !v.Has("limit") {
		return usualLimit
	}
	return int(numberOf(v, "limit"))
}
