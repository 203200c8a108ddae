package tdb

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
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
		return cannotTell(i18n.T("Das ist kein Verarbeitungsprotokoll der erwarteten Form.", "This is not a protocol of the expected form."))
	case id != reference:
		return cannotTell(i18n.T("Das Protokoll gehört zur Übermittlung „%s“, nicht zu dieser.",
			"The protocol belongs to the transmission “%s”, not to this one.").With(field.Excerpt(id)))
	case header.Has(numbered(codeArrivedBefore).ID):
		return cannotTell(codes[codeArrivedBefore].text)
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
			return cannotTell(i18n.T("Das Protokoll nennt einen Datensatz, den die Übermittlung nicht hat.",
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

// ReadProtocol settles a message by the protocol that a person brought back from an upload by hand.
func (c *Client) ReadProtocol(ctx context.Context, by account.Actor, m report.Message, content []byte) error {
	root, err := soap.Parse(content)
	if err != nil {
		return err
	}
	return c.settle(ctx, by, m, root, []report.Exchange{{Operation: "Verarbeitungsprotokoll", Status: 200, Answer: content}})
}

// CanAskProtocol reports whether a connection leads to where a message went. A file is for the authority itself.
func CanAskProtocol(link connection.Connection, m report.Message) bool {
	return link.ID != 0 && link.Environment == cmp.Or(m.Environment, connection.Production)
}

// AskProtocol settles a message that waits for a person by the protocol that the TDB keeps of it.
func (c *Client) AskProtocol(ctx context.Context, by account.Actor, m report.Message) error {
	link, err := c.linkTo(ctx, by, m, 40)
	if err != nil {
		return err
	}
	r, err := c.ask(ctx, link, opProtocol, protocolQuestion(m.Reference, senderOf(m)))
	if err != nil || r.Body == nil || r.code() == 40 || r.code() == codeNoProtocol {
		return pausing(ctx, c.Reports.Connections, link, r.failure(err))
	}
	return c.settle(ctx, by, m, r.Body, r.exchanges())
}

// linkTo opens the connection for a question about a message; denied is the code for lacking the right to ask.
func (c *Client) linkTo(ctx context.Context, by account.Actor, m report.Message, denied int) (connection.Link, error) {
	link, err := open(ctx, c.Reports.Connections, by.Tenant, Service)
	switch {
	case err != nil:
	case !CanAskProtocol(link.Connection, m):
		err = fault.New(fault.Conflict, i18n.T("Die Verbindung führt in eine andere Umgebung als diese Übermittlung.",
			"The connection leads to another environment than this transmission went to."))
	case !entitled(link, senderOf(m)):
		err = fault.New(fault.Forbidden, codes[denied].text)
	}
	return link, err
}

func (c *Client) settle(ctx context.Context, by account.Actor, m report.Message, answer *soap.Node, proof []report.Exchange) error {
	items, err := c.Reports.Items(ctx, m)
	if err != nil {
		return err
	}
	o := judge(answer, m.Reference, items)
	if o.Result != report.Judged {
		return fault.New(fault.Invalid, o.Problem)
	}
	for i, v := range o.Verdicts {
		if v.Ruling == report.Again && m.State == report.ByHand { // nothing sends it again by itself
			o.Verdicts[i] = report.Verdict{Ruling: report.Reject, Findings: rule.Findings{notTaken()}}
		}
	}
	o.Exchanges = proof
	return c.Reports.Settle(ctx, by, m.ID, o)
}

func notTaken() rule.Finding {
	return ruleStructure.At("", i18n.T(
		"Die TDB hat die Übermittlung wegen anderer Datensätze nicht übernommen. Übermitteln Sie diesen Eintrag noch einmal.",
		"The TDB did not take the transmission because of other records. Transmit this record again."))
}
