package tdb

import (
	"cmp"
	"slices"
	"strconv"

	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// The codes of a whole protocol (table 31).
const (
	protocolOK     = "2010"
	protocolPartly = "2020"
	protocolNotOK  = "2030"
)

// protocolIn returns the Verarbeitungsprotokoll within an answer or a file, whatever wraps it.
func protocolIn(n *soap.Node) *soap.Node {
	if n == nil || n.Child("Code") != nil {
		return n
	}
	for _, child := range n.Children {
		if found := protocolIn(child); found != nil {
			return found
		}
	}
	return nil
}

// judge reads a protocol as a verdict on each item (4.4). One that does not add up is left to a person.
func judge(answer *soap.Node, reference string, items []report.Item) report.Outcome {
	protocol := protocolIn(answer)
	code, refused := protocol.Value("Code"), protocol.All("SatzFehler")
	header := findings("", protocol.All("HeaderFehler"))
	switch id := cmp.Or(protocol.Value("UebermittlungsId"), protocol.Value("UebermittlungId")); {
	case code != protocolOK && code != protocolNotOK && (code != protocolPartly || len(refused) == 0):
		return report.Undecidable(i18n.T("Das ist kein Verarbeitungsprotokoll der erwarteten Form.", "This is not a protocol of the expected form."))
	case id != reference:
		return report.Undecidable(i18n.T("Das Protokoll gehört zur Übermittlung „%s“, nicht zu dieser.",
			"The protocol belongs to the transmission “%s”, not to this one.").With(field.Excerpt(id)))
	case header.Has(numbered(codeArrivedBefore).ID):
		return report.Undecidable(codes[codeArrivedBefore].text)
	}
	rest := report.Verdict{Ruling: report.Accept}
	switch {
	case len(header) > 0:
		rest = report.Verdict{Ruling: report.Reject, Findings: header}
	case code == protocolNotOK && len(refused) == 0:
		rest = report.Verdict{Ruling: report.Reject, Findings: rule.Findings{numbered(39).At("", codes[39].text)}}
	case code == protocolNotOK:
		rest.Ruling = report.Again
	}
	verdicts := report.All(len(items), rest)
	for _, n := range refused {
		i, _ := strconv.Atoi(cmp.Or(n.Value(referenceAttr), n.Attr(referenceAttr)))
		if i < 1 || i > len(items) {
			return report.Undecidable(i18n.T("Das Protokoll nennt einen Datensatz, den die Übermittlung nicht hat.",
				"The protocol names a record that the transmission does not have."))
		}
		v := &verdicts[i-1]
		v.Ruling, v.Findings = report.Reject, slices.Concat(v.Findings, findings(items[i-1].Record.Kind, n.All("FehlercodeText")))
	}
	return report.Outcome{Result: report.Judged, Verdicts: verdicts}
}

// findings explains the TDB's errors at a kind's fields, each followed by its own wording.
func findings(kind string, errors []*soap.Node) rule.Findings {
	var found rule.Findings
	for _, e := range errors {
		n, _ := strconv.Atoi(cmp.Or(e.Value("Fehlercode"), e.Value("Code")))
		theirs := cmp.Or(e.Value("FehlerText"), e.Value("Fehlertext"), e.Value("Codetext"))
		message := i18n.T("Die TDB meldet (Code %d): %s", "The TDB says (code %d): %s").With(n, theirs)
		known, ok := codes[n]
		if ok {
			message = i18n.Same("%s %s").With(known.text, message)
		}
		found.Add(numbered(n), known.at(kind), message)
	}
	return found
}
