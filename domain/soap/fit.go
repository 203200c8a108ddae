package soap

import (
	"cmp"
	"context"
	"encoding/xml"
	"slices"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/xsd"
)

// Fit is the fit report: how messages that use every field fare under a contract.
type Fit struct {
	Messages []MessageFit
	// Gaps are those of all messages, each once, including those that a choice has closed.
	Gaps      []Gap
	Constants []Constant
	// Notes name what cannot be followed in the package.
	Notes     []i18n.Text
	Endpoints []xsd.Endpoint
}

// MessageFit is the report on one operation.
type MessageFit struct {
	Operation Operation
	// Counterpart is the package's operation or root element, and empty if none was found.
	// Answer is its response element; it can be chosen where the package has no WSDL file.
	Counterpart, Answer Pick
	Request             xml.Name
	Action              string
	// FromWSDL is set if Action and SOAP12 are the package's, and not assumed.
	SOAP12, FromWSDL bool
	// Fitting are the paths that have their place.
	Fitting []string
	Adapted []i18n.Text
	// Problems are the objections of xmllint, and faults of the package.
	Problems []i18n.Text
	// Open counts the gaps that no choice has closed.
	Open      int
	Validated bool
}

// Pick is an entry of Choices.Operations, with what holds now and what could.
type Pick struct {
	Key, Name string
	Options   []string
}

// Fits reports whether the message can be sent with every field, and its answer read.
func (m MessageFit) Fits() bool { return m.Open+len(m.Problems) == 0 }

// Fits reports whether every message fits.
func (f Fit) Fits() bool {
	return !slices.ContainsFunc(f.Messages, func(m MessageFit) bool { return !m.Fits() })
}

// Fit builds and validates the samples of every operation.
func (c *Contract) Fit(ctx context.Context) (Fit, error) {
	s := &survey{Contract: c, Fit: Fit{Constants: c.spec.Constants, Notes: slices.Clone(c.set.Notes), Endpoints: c.set.Endpoints}}
	for i, t := range c.targets {
		m := MessageFit{Operation: t.ours, Action: t.Action, SOAP12: t.SOAP12, FromWSDL: c.byOperation(t.ours)}
		m.Counterpart, m.Answer = c.picks(t)
		s.open = map[string]bool{}
		if t.Request == nil {
			m.Problems = append(m.Problems, noCounterpart(t.ours))
		} else if err := s.examine(ctx, &m, t, cmp.Or(c.own, c).targets[i]); err != nil {
			return Fit{}, err
		}
		m.Open = len(s.open)
		s.Messages = append(s.Messages, m)
	}
	return s.Fit, nil
}

func (c *Contract) picks(t target) (request, answer Pick) {
	request.Key = t.ours.Key()
	if c.byOperation(t.ours) {
		for _, op := range c.set.Operations {
			request.Options = append(request.Options, op.Name)
		}
		request.Name = t.Name
	} else {
		for _, e := range c.set.Elements[:min(len(c.set.Elements), mostOptions)] {
			request.Options = appendNew(request.Options, e.Name.Local)
		}
		if t.Request != nil {
			request.Name = t.Request.Name.Local
		}
		if t.ours.Response != "" {
			answer = Pick{Key: t.ours.answerKey(), Options: request.Options}
		}
	}
	if t.Response != nil {
		answer.Name = t.Response.Name.Local
	}
	return request, answer
}

// survey gathers a Fit.
type survey struct {
	*Contract
	Fit
	// open has the keys of the current message's open gaps.
	open map[string]bool
}

// examine compares an operation's counterpart, t, with the reconstruction's, own.
func (s *survey) examine(ctx context.Context, report *MessageFit, t, own target) error {
	report.Request = t.Request.Name
	s.Notes = appendNew(s.Notes, s.set.Extract(t.Request).Notes...)
	if root := t.Request.Name.Local; root != t.ours.Request {
		report.Adapted = append(report.Adapted, i18n.T("%s heißt %s.", "%s is named %s.").With(t.ours.Request, root))
	}
	for _, sample := range t.ours.Samples() {
		m, err := s.build(ctx, sample, t.Request)
		if err != nil {
			return err
		}
		report.Validated = m.validated
		report.Problems = appendNew(report.Problems, m.obstacles...)
		for _, v := range m.violations {
			report.Problems = appendNew(report.Problems, i18n.Same(v.item.tail(2)+": "+v.text))
		}
		m.top.walk(func(it *item) {
			if !it.filled && it.wrapped == nil {
				report.Fitting = appendNew(report.Fitting, it.path())
			}
		})
		if own.Request != nil {
			before, _ := cmp.Or(s.own, s.Contract).shape(sample, own.Request)
			report.Adapted = appendNew(report.Adapted, adaptations(before, m)...)
		}
		s.collect(m)
	}
	if own.Response != nil && t.Response == nil && len(own.Response.Type.Children) > 0 {
		report.Problems = append(report.Problems, noCounterpart(Operation{Request: t.ours.Response}))
	} else if own.Response != nil && t.Response != nil {
		top := &item{own: t.ours.Response, name: t.Response.Name.Local, element: t.Response}
		s.compareAnswer(top, top, []*xsd.Type{own.Response.Type})
	}
	return nil
}

// adaptations says how a message differs from the same one under the reconstruction.
func adaptations(before *item, m *message) (found []i18n.Text) {
	was := map[string]*item{}
	before.walk(func(it *item) { was[it.path()] = cmp.Or(was[it.path()], it) })
	add := func(de, en string, args ...any) { found = appendNew(found, i18n.T(de, en).With(args...)) }
	seen := map[string]bool{}
	m.top.walk(func(it *item) {
		old, first := was[it.path()], !seen[it.path()]
		switch seen[it.path()] = true; {
		case it.null:
			add("%s ist verlangt und wird als leer (xsi:nil) gesendet.", "%s is required, and is sent as empty (xsi:nil).", it.tail(2))
		case it.filled && it.text != "":
			add("%s erhält den festen Wert „%s“.", "%s gets the fixed value “%s”.", it.tail(2), it.text)
		case it.filled && !slices.ContainsFunc(m.gaps, func(g gap) bool { return strings.HasPrefix(g.item.path(), it.path()+"/") }):
			add("%s ist verlangt und wird ergänzt.", "%s is required, and is added.", it.tail(2))
		case it.choice != "" && !it.filled:
			add("%s heißt %s.", "%s is named %s.", it.choice, m.choices.Names[it.choice])
		}
		switch {
		case old == nil || it.filled || old.space == it.space:
		case it.space == "":
			add("Namen ohne Namensraum (unqualifiziert), wo das Schema es verlangt.", "Names without a namespace (unqualified) where the schema asks for that.")
		default:
			add("Namensraum %s.", "Namespace %s.", it.space)
		}
		if old != nil && first && !slices.Equal(sharedOrder(old, it), sharedOrder(it, old)) {
			add("Andere Reihenfolge in %s.", "Another order within %s.", it.own)
		}
	})
	for _, it := range m.dissolved {
		add("Die Hülle %s entfällt.", "The wrapper %s is left out.", it.own)
	}
	return found
}

// sharedOrder returns our names of a's children, as far as b has them too.
func sharedOrder(a, b *item) (names []string) {
	for _, child := range a.children {
		if slices.ContainsFunc(b.children, func(other *item) bool { return other.own == child.own }) {
			names = appendNew(names, child.own)
		}
	}
	return names
}

func appendNew[T comparable](list []T, more ...T) []T {
	for _, v := range more {
		if !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

// sameEnd reports whether one of two keys ends in the other, and so covers it.
func sameEnd(a, b string) bool {
	return strings.HasSuffix("/"+a, "/"+b) || strings.HasSuffix("/"+b, "/"+a)
}
