package tdb

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"

	"meldeportal/domain/civil"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// Format returns the TDB's upload file, and its status update, as a source of records.
func Format(clock civil.Clock) report.Format {
	return report.Format{
		Name: Area, Roots: []string{transmissionRoot, statusRoot},
		Duplicate: numbered(5), Duplicates: map[string]rule.Rule{PaymentKind: numbered(17)},
		Read: func(r *soap.Reader, _ *soap.Node, each func(report.Entry) error) (rule.Findings, error) {
			f := &file{now: clock(), references: map[int]bool{}, payable: map[string]bool{}}
			err := f.read(r, each)
			return f.found, err
		},
	}
}

// file is the state of reading one file. It finds what a record's values cannot show any more.
type file struct {
	now        time.Time
	header     *soap.Node
	records    int
	references map[int]bool
	// payable says, by key, whether the cases so far allow payments.
	payable map[string]bool
	found   rule.Findings
}

func (f *file) read(r *soap.Reader, each func(report.Entry) error) error {
	for {
		n, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if err := r.Fill(n); err != nil {
			return err
		}
		switch {
		case n.Name == "Header" && f.header == nil:
			f.header = n
		case n.Name == entryElement || n.Name == statusElement:
			if err := each(f.entry(n)); err != nil {
				return err
			}
		default:
			f.found = append(f.found, report.Unplaced(ruleUnknownElement, []*soap.Node{n})...)
		}
	}
	f.checkHeader()
	if f.records == 0 || f.records > maxRecords {
		f.found.Add(ruleStructure, "", i18n.T("Eine Übermittlung hat 1 bis %d Datensätze, diese hat %d.",
			"A transmission has 1 to %d records, and this one has %d.").With(maxRecords, f.records))
	}
	return nil
}

// checkHeader applies table 7.
func (f *file) checkHeader() {
	for _, part := range []struct {
		name string
		t    field.Type
	}{{"OkzUeb", OKZ{}}, {"NameUeb", field.Text{Max: maxName}}, {"UebermittlungsId", field.Text{Max: 50}}, {"Test", field.Flag{}}} {
		text := f.header.Value(part.name)
		_, problem := part.t.Parse(text, field.Machine())
		if text == "" {
			problem = i18n.T("Das Element fehlt. Bitte ergänzen Sie es.", "The element is missing. Please add it.")
		}
		if !problem.IsZero() {
			f.found.Add(ruleStructure, "", i18n.Same("Header/%s: %s").With(part.name, problem))
		}
	}
	stamp := f.header.Value("TsErstellung")
	created, err := time.Parse(time.RFC3339, stamp)
	if err != nil {
		created, err = time.ParseInLocation(stampLayout, stamp, civil.Vienna())
	}
	if err != nil || created.After(f.now) {
		f.found.Add(numbered(3), "", codes[3].text)
	}
}

func (f *file) entry(n *soap.Node) report.Entry {
	f.records++
	e := report.Entry{Kind: CaseKind, Line: n.Line}
	if reference, _ := strconv.Atoi(n.Attr(referenceAttr)); reference < 1 || f.references[reference] {
		e.Findings.Add(ruleStructure, "", i18n.T("Die AufruferReferenz muss eine positive Zahl sein, die in der Datei nur einmal vorkommt.",
			"The AufruferReferenz must be a positive number that occurs only once in the file."))
	} else {
		f.references[reference] = true
	}
	var unknown []*soap.Node
	if n.Name == statusElement {
		e.Texts, unknown = statusMapping().Decode(n)
		for _, place := range statusMapping() { // what is left out is emptied
			e.Texts[place.Field] += ""
		}
		e.Partial = true
	} else {
		unknown = f.content(&e, n)
	}
	if status := e.Texts["status.value"]; status != "" {
		// The portal also understands a status by its label, and the TDB does not.
		if value, _ := Statuses().Parse(status, field.Machine()); value != "" && value != status {
			e.Findings.Add(numbered(35), "status.value", codes[35].text)
		}
	}
	e.Findings = append(e.Findings, report.Unplaced(ruleUnknownElement, unknown)...)
	return e
}

// content reads the case or the payment within a FoerderfallLeistungsdaten.
func (f *file) content(e *report.Entry, n *soap.Node) (unknown []*soap.Node) {
	action, content := n.Attr("Aktion"), cmp.Or(n.Child(caseElement), n.Child(paymentElement), soap.Element(caseElement))
	if len(n.Children) != 1 || n.Children[0] != content || action != actionEnter && action != actionCorrect && action != actionDelete {
		e.Findings.Add(ruleStructure, "", i18n.T("Ein Datensatz braucht die Aktion E, K oder L und entweder einen Foerderfall oder Leistungsdaten.",
			"A record needs the Aktion E, K or L, and either one Foerderfall or one Leistungsdaten."))
	}
	e.Texts, unknown = decode(content)
	e.Correction, e.Deletion = action == actionCorrect, action == actionDelete
	if content.Name == paymentElement {
		e.Kind = PaymentKind
	}
	if e.Texts["body.okz"] == "" && (e.Deletion || e.Kind == PaymentKind) {
		e.Texts["body.okz"], e.Texts["body.name"] = f.header.Value("OkzUeb"), f.header.Value("NameUeb")
	}
	if e.Deletion {
		return unknown
	}
	v := field.Of(e.Texts)
	c := &checker{found: e.Findings}
	if e.Kind == PaymentKind {
		payable, known := f.payable[caseKey(v)]
		c.codeIf(known && !payable, 42, "case")
	} else {
		f.payable[keyOf(v)] = Payable(v)
		c.codeIf(content.Child("Kontaktinfo") != nil && !v.HasAny("contact"), 32, "contact.name")
		// Other ARF fields without the mark are found in the values.
		c.codeIf(!v.Has("arf.relevant") && !v.HasAny("arf") && content.Child("ArfFoerderfallFields") != nil, 62, "arf.relevant")
	}
	for _, unit := range periodUnits {
		if from := content.Value(unit + "Von"); from != "" && unitOf(strings.TrimSuffix(from, "Z")) != unit {
			c.code(map[string]int{CaseKind: 64, PaymentKind: 22}[e.Kind], "period.from")
		}
	}
	e.Findings = c.found
	return unknown
}
