package site

import (
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"strings"

	"meldeportal/domain/account"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/web/templates/ui"
)

// Schema makes a schema known by a name, which its forms need if they have pickers.
func (s *Site) Schema(name string, schema *field.Schema) {
	if s.schemas == nil {
		s.schemas = map[string]*field.Schema{}
		s.Area("").Handle(account.Reader, "POST /choices", s.choices)
	}
	s.schemas[name] = schema
}

// Blank returns a form with values that were not typed just now.
func (r *Request) Blank(schema *field.Schema, v field.Values) ui.Form {
	form := ui.Form{Schema: schema, Values: v.Clone()}
	for name, known := range r.site.schemas {
		if known == schema {
			form.Name = name
		}
	}
	return form
}

// Read returns the form that was posted, or for a GET the query. previous is
// what the form was filled with, if anything. A file's content becomes Base64.
func (r *Request) Read(schema *field.Schema, previous field.Values) (ui.Form, error) {
	source := r.PostForm
	if r.Method == http.MethodGet {
		source = r.URL.Query()
	}
	texts := map[string]string{}
	removed := source.Get("remove") + "."
	for name := range source {
		if !strings.HasPrefix(name, removed) {
			texts[name] = source.Get(name)
		}
	}
	if err := r.readFiles(texts); err != nil {
		return ui.Form{}, err
	}
	v, err := r.Parser(schema, previous).Parse(r.Context(), texts)
	form := r.Blank(schema, v)
	form.Adding = source.Get("add")
	return form, err
}

// Parser returns the parser for what this request's user types.
func (r *Request) Parser(schema *field.Schema, previous field.Values) field.Parser {
	return field.Parser{
		Schema: schema, Sources: r.site.Sources, Tenant: r.Actor.Tenant.ID, Notation: field.Notation{Lang: r.Lang()}, Previous: previous,
	}
}

// Reshaping reports whether the form was posted only to add or remove a row.
// It is then shown again, and nothing is saved.
func (r *Request) Reshaping() bool { return r.PostFormValue("add")+r.PostFormValue("remove") != "" }

// NoFile is the error for an input in which no file was chosen.
func NoFile(input string) error {
	return fault.At(input, i18n.T("Bitte wählen Sie eine Datei.", "Please choose a file."))
}

// HasFile reports whether a form that has been read has a file in an input.
func (r *Request) HasFile(input string) bool {
	return r.MultipartForm != nil && len(r.MultipartForm.File[input]) > 0
}

// File returns the upload in an input. If it is missing or too large, the error says so.
func (r *Request) File(input string) (name string, content []byte, err error) {
	if err := r.ReadForm(); err != nil {
		_, explained := Explain(err)
		return "", nil, explained
	}
	if !r.HasFile(input) {
		return "", nil, NoFile(input)
	}
	header := r.MultipartForm.File[input][0]
	file, err := header.Open()
	if err != nil {
		return "", nil, err
	}
	defer file.Close()
	content, err = io.ReadAll(file)
	return header.Filename, content, err
}

func (r *Request) readFiles(texts map[string]string) error {
	if r.MultipartForm == nil {
		return nil
	}
	for name, headers := range r.MultipartForm.File {
		if headers[0].Size > MaxForm {
			continue // an upload, which its handler reads
		}
		_, content, err := r.File(name)
		if err != nil {
			return err
		}
		texts[name] = base64.StdEncoding.EncodeToString(content)
	}
	return nil
}

// choices answers a picker. It is a POST, because it carries the whole form.
func (s *Site) choices(w http.ResponseWriter, r *Request) error {
	const shown = 20
	schema, path := s.schemas[r.PostFormValue("_form")], r.PostFormValue("_field")
	if schema == nil {
		return fault.Missing()
	}
	f, _ := schema.Field(path)
	code, ok := f.Type.(field.Code)
	if !ok {
		return fault.Missing()
	}
	form, err := r.Read(schema, nil)
	if err != nil {
		return err
	}
	found, err := s.Sources.Search(r.Context(), code.Source, field.Query{
		Tenant: r.Actor.Tenant.ID, Text: r.PostFormValue(path), Path: path, Record: form.Values, Limit: shown,
	})
	if err != nil {
		return err
	}
	return r.Render(w, ui.Choices(schema, path, found))
}

// ReadForm parses the request's form, plain or multipart. Routes without a MaxBody have it done for them.
func (r *Request) ReadForm() error {
	err := r.ParseForm()
	if err == nil && strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/") {
		err = r.ParseMultipartForm(MaxForm)
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err != nil && !tooLarge {
		return fault.New(fault.Invalid, i18n.T("Die Anfrage ist beschädigt. Bitte versuchen Sie es noch einmal.",
			"The request is damaged. Please try again."))
	}
	return err
}
