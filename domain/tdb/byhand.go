package tdb

import (
	"cmp"
	"context"

	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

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
		return c.Reports.Connections.Heard(ctx, link, r.failure(err))
	}
	return c.settle(ctx, by, m, r.Body, r.exchanges())
}

// linkTo opens the connection for a question about a message; denied is the code for lacking the right to ask.
func (c *Client) linkTo(ctx context.Context, by account.Actor, m report.Message, denied int) (connection.Link, error) {
	link, err := c.ready(ctx, by)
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
