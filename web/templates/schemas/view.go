// Package schemas has the pages for schema packages and their fit reports.
package schemas

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/schemapack"
	"meldeportal/domain/soap"
	"meldeportal/web/templates/ui"
)

// The prefixes of the fit report's inputs. The rest of a name is the choice's key.
const (
	OperationInput = "operation:"
	NameInput      = "name:"
	ValueInput     = "value:"
)

// Title is the area's name.
func Title() i18n.Text { return i18n.T("Schemapakete", "Schema packages") }

// Service is a SOAP service as one tenant uses it.
type Service struct {
	Name  string
	Title i18n.Text
	schemapack.Standing
	// Production is set if the tenant's connection leads there.
	Production bool
}

func (s Service) held() bool { return s.Production && !s.Official() && !s.Acknowledged() }

// Report is a fit report with what it is about.
type Report struct {
	Service Service
	Package schemapack.Package
	Fit     soap.Fit
	// Label names a record's field for people.
	Label func(path string) i18n.Text
	// Refusal says why the choices that are shown were not saved.
	Refusal i18n.Text
}

func (r Report) url(ctx context.Context, parts ...any) string {
	return ui.URL(ctx, append([]any{"schemas", r.Service.Name, r.Package.Version}, parts...)...)
}

func (r Report) inUse() bool { return r.Service.Version == r.Package.Version }

// gaps returns those of some kinds, the open ones first.
func (r Report) gaps(inner bool, kinds ...soap.GapKind) []soap.Gap {
	var open, closed []soap.Gap
	for _, g := range r.Fit.Gaps {
		switch {
		case g.Inner != inner || !slices.Contains(kinds, g.Kind):
		case g.Chosen == "":
			open = append(open, g)
		default:
			closed = append(closed, g)
		}
	}
	return append(open, closed...)
}

// idle returns the keys of choices for which the form has no input, because nothing needs them.
func (r Report) idle() []string {
	choices := r.Package.Choices
	keys := slices.Concat(slices.Sorted(maps.Keys(choices.Names)), slices.Sorted(maps.Keys(choices.Values)))
	return slices.DeleteFunc(keys, func(key string) bool {
		return slices.ContainsFunc(r.Fit.Gaps, func(g soap.Gap) bool { return g.Key == key }) ||
			slices.ContainsFunc(r.Fit.Constants, func(c soap.Constant) bool { return c.Path == key })
	})
}

func messageTitle(ctx context.Context, op soap.Operation) string {
	if op.Name == "" {
		return ui.T(ctx, "Datei zum Hochladen: %s", "File for upload: %s", op.Request)
	}
	return op.Name
}

func protocol(ctx context.Context, m soap.MessageFit) string {
	version := "1.1"
	if m.SOAP12 {
		version = "1.2"
	}
	if !m.FromWSDL {
		return ui.T(ctx, "%s, SOAPAction %q (vermutet, weil das Paket keine WSDL-Operation hat)",
			"%s, SOAPAction %q (assumed, because the package has no WSDL operation)", version, m.Action)
	}
	return fmt.Sprintf("%s, SOAPAction %q", version, m.Action)
}

func optionLabel(ctx context.Context, option string) string {
	switch option {
	case soap.Dissolve:
		return ui.T(ctx, "(Hülle weglassen, Inhalt behalten)", "(leave the wrapper out, keep its content)")
	case soap.Empty:
		return ui.T(ctx, "(ohne Inhalt senden)", "(send without content)")
	}
	return option
}

func splitPath(path string) (parents, name string) {
	i := strings.LastIndex(path, "/")
	return strings.ReplaceAll(path[:max(i, 0)], "/", " › "), path[i+1:]
}
