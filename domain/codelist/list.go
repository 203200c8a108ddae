// Package codelist has the EDM's code lists: waste types, transport modes and the like.
package codelist

import (
	"context"
	"strings"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/search"
)

// The lists that consignment notes draw on, by their names as field.Sources.
const (
	WasteTypes          = "waste-types"
	Treatments          = "treatments"
	TransportModes      = "transport-modes"
	QuantificationTypes = "quantification-types"
	Contaminations      = "contaminations"
)

// Names returns the names of all lists.
func Names() []string {
	return []string{WasteTypes, Treatments, TransportModes, QuantificationTypes, Contaminations}
}

// Entry is one row of a list.
type Entry struct {
	// Code is what goes on the wire, usually a GTIN.
	Code string
	// Key is the number that people know it by, such as 54102 or R9.
	Key       string
	Name      string
	Hazardous bool
	From, To  civil.Date
}

// Label returns the entry as people know it.
func (e Entry) Label() string { return strings.TrimSpace(e.Key + " " + e.Name) }

// List is a copy of one code list, in the order in which it was delivered.
type List struct {
	Entries []Entry
	// Starter is set for the small built-in list, which is known to be incomplete.
	Starter bool
}

// Find returns the entry with a code.
func (l List) Find(code string) (Entry, bool) {
	for _, e := range l.Entries {
		if e.Code == code {
			return e, true
		}
	}
	return Entry{}, false
}

// Search finds entries by code, key number or words, exact matches first.
func (l List) Search(text string, limit int) []field.Choice {
	folded, words := search.Fold(text), search.Words(text)
	var exact, partial []field.Choice
	for _, e := range l.Entries {
		choice, label := field.Choice{Code: e.Code, Label: e.Label()}, search.Fold(e.Label())
		switch {
		case folded != "" && (folded == e.Code || folded == label || folded == search.Fold(e.Key) || folded == search.Fold(e.Name)):
			choice.Exact = true
			exact = append(exact, choice)
		case search.Contains(label, words):
			partial = append(partial, choice)
		}
	}
	exact = append(exact, partial...)
	return exact[:min(len(exact), limit)]
}

// Library holds the lists that are in force.
type Library struct{ starter map[string]List }

// NewLibrary returns a library with the starter lists.
func NewLibrary() *Library { return &Library{starter: starterLists()} }

// List returns a tenant's copy of a list.
func (lib *Library) List(_ context.Context, _ int64, name string) (List, error) {
	return lib.starter[name], nil
}

// Sources returns the lists for Code fields to choose from.
func (lib *Library) Sources() field.Sources {
	sources := field.Sources{}
	for _, name := range Names() {
		sources[name] = source{lib, name}
	}
	return sources
}

type source struct {
	library *Library
	name    string
}

func (s source) Search(ctx context.Context, q field.Query) ([]field.Choice, error) {
	list, err := s.library.List(ctx, q.Tenant, s.name)
	return list.Search(q.Text, q.Limit), err
}
