package field

import (
	"context"
	"maps"
	"slices"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Parser turns the text of a form, a table row or a file into Values.
type Parser struct {
	Schema   *Schema
	Sources  Sources
	Tenant   int64
	Notation Notation
	// ByPath replaces Notation for single fields, such as a table's columns.
	ByPath map[string]Notation
	// Previous is the revision that is being changed. A code that is left as
	// it was keeps its label and is not looked up again.
	Previous Values
}

// Parse reads texts by path. What cannot be read is kept, with its Problem;
// paths that the schema lacks are ignored; empty rows of a list are closed up.
func (p Parser) Parse(ctx context.Context, texts map[string]string) (Values, error) {
	texts, err := p.Schema.closeUp(texts)
	if err != nil {
		return nil, err
	}
	v := make(Values, len(texts))
	var codes []Field
	for _, f := range p.Schema.Fields(Of(texts)) {
		text, ok := texts[f.Path]
		if _, isCode := f.Type.(Code); ok && isCode {
			codes = append(codes, f)
		} else if ok {
			p.read(v, f, text)
		}
	}
	// Codes come last, because what a list offers may depend on a date.
	for _, f := range codes {
		if err := p.resolve(ctx, v, f, texts[f.Path]); err != nil {
			return nil, err
		}
	}
	return v, nil
}

func (p Parser) read(v Values, f Field, text string) {
	notation, ok := p.ByPath[f.Path]
	if !ok {
		notation = p.Notation
	}
	canonical, problem := f.Type.Parse(text, notation)
	if !problem.IsZero() {
		v[f.Path] = Value{Text: strings.ToValidUTF8(text, "\ufffd"), Problem: problem}
		return
	}
	v.Set(f.Path, canonical)
}

func (p Parser) resolve(ctx context.Context, v Values, f Field, text string) error {
	if old := p.Previous[f.Path]; old.Problem.IsZero() && old.Label != "" && (text == old.Label || text == old.Text) {
		v[f.Path] = old
		return nil
	}
	code, _ := f.Type.(Code)
	found, err := p.Sources.Search(ctx, code.Source, Query{Tenant: p.Tenant, Text: text, Path: f.Path, Record: v, Limit: resolveLimit})
	if err != nil {
		return err
	}
	p.read(v, f, text)
	exact := len(found) > 0 && found[0].Exact && (len(found) == 1 || !found[1].Exact)
	// A person sees on the check page what a partial name was taken for; a file's author does not.
	onlyHit := len(found) == 1 && p.Notation.Lang != "" && v.Get(f.Path) == ""
	if !exact && !onlyHit {
		return nil
	}
	v[f.Path] = Value{Text: found[0].Code, Label: found[0].Label}
	// Only forms are filled in: a file is stored as it came.
	if p.Notation.Lang != "" {
		for path, filling := range found[0].Fill {
			path = Sibling(f.Path, path)
			if _, known := p.Schema.Field(path); known && !v.Has(path) {
				v.Set(path, filling)
			}
		}
	}
	return nil
}

// Sibling resolves a path that starts with a dot against the path of a field.
func Sibling(of, path string) string {
	if !strings.HasPrefix(path, ".") {
		return path
	}
	if i := strings.LastIndex(of, "."); i >= 0 {
		return of[:i] + path
	}
	return path[1:]
}

// closeUp trims the texts, drops the empty and unknown ones, and numbers the
// rows of each list from 1 without gaps.
func (s *Schema) closeUp(texts map[string]string) (map[string]string, error) {
	kept := make(map[string]string, len(texts))
	rows := map[int]map[int]map[string]string{} // by section, row and pattern
	for path, text := range texts {
		_, n, pattern := SplitRow(path)
		at, known := s.places[pattern]
		if !known || strings.Contains(path, "*") || strings.TrimSpace(text) == "" {
			continue
		}
		if t, _ := s.Sections[at.section].Fields[at.field].Type.(Text); !t.Secret {
			text = strings.TrimSpace(text)
		}
		if n == 0 {
			kept[path] = text
			continue
		}
		if rows[at.section] == nil {
			rows[at.section] = map[int]map[string]string{}
		}
		if rows[at.section][n] == nil {
			rows[at.section][n] = map[string]string{}
		}
		rows[at.section][n][pattern] = text
	}
	for i, list := range rows {
		if section := s.Sections[i]; len(list) > section.MaxRows {
			return nil, fault.At(Row(section.Fields[0].Path, 1),
				i18n.T("%s: Erlaubt sind höchstens %d Einträge, es sind %d.", "%s: at most %d entries are allowed, and there are %d.").
					With(section.Title, section.MaxRows, len(list)))
		}
		for j, n := range slices.Sorted(maps.Keys(list)) {
			for pattern, text := range list[n] {
				kept[Row(pattern, j+1)] = text
			}
		}
	}
	return kept, nil
}
