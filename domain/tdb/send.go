package tdb

import (
	"context"
	"net/http"
	"strings"

	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// A message's memo is its sender's OKZ, followed by memoArrived once the TDB has said that it has the message.
const memoArrived = " arrived"

func senderOf(m report.Message) string { return strings.TrimSuffix(m.Memo, memoArrived) }

// Send transmits a message. The TDB answers with its protocol at once (4.3).
func (c *Client) Send(ctx context.Context, call report.Call) report.Outcome {
	m := call.Message
	r, err := c.call(ctx, call.Link, m.Operation, call.Body)
	if err != nil {
		return r.unanswered(m.Operation, err)
	}
	var o report.Outcome
	switch {
	case r.code() == codeArrivedBefore:
		o = report.Outcome{Result: report.NoAnswer, Memo: senderOf(m) + memoArrived, Problem: codes[codeArrivedBefore].text}
	case r.Body != nil:
		o = judge(r.Body, m.Reference, call.Items)
	case r.Status == http.StatusBadRequest || r.Fault != nil && r.Fault.Detail.First("ValidationError") != nil: // 4.5
		o = report.Outcome{Result: report.Judged, Verdicts: report.RejectAll(len(call.Items), schemaRejection()), Technical: r.technical(), Code: "schema"}
	case r.code() == 1 || r.code() == 3:
		why := numbered(r.code()).At("", codes[r.code()].text)
		o = report.Outcome{Result: report.Judged, Verdicts: report.RejectAll(len(call.Items), why), Technical: r.technical()}
	default:
		// Neither a gateway's error nor an unknown fault says what the service did.
		o = r.trouble(report.NoAnswer)
	}
	o.Exchanges = r.exchanges()
	return o
}

// Ask fetches the protocol of a message whose answer was lost (4.6).
func (c *Client) Ask(ctx context.Context, call report.Call) report.Outcome {
	m := call.Message
	if !entitled(call.Link, senderOf(m)) {
		return report.Undecidable(codes[40].text)
	}
	r, err := c.ask(ctx, call.Link, opProtocol, protocolQuestion(m.Reference, senderOf(m)))
	if err != nil {
		return r.unanswered(opProtocol, err)
	}
	var o report.Outcome
	switch code := r.code(); {
	case code == codeNoProtocol && !strings.HasSuffix(m.Memo, memoArrived):
		o.Result = report.Absent
	case code == codeNoProtocol && m.Attempts >= report.Patience:
		o = report.Undecidable(i18n.T("Die TDB kennt diese Übermittlung, gibt aber kein Protokoll dazu heraus.",
			"The TDB knows this transmission, but does not hand out its protocol."))
	case code == 40:
		o = report.Undecidable(codes[40].text)
	case code != codeNoProtocol && r.Body != nil:
		o = judge(r.Body, m.Reference, call.Items)
	default:
		o = r.trouble(report.NotDone)
	}
	o.Exchanges = r.exchanges()
	return o
}

func schemaRejection() rule.Finding {
	return ruleStructure.At("", i18n.T(
		"Die TDB hat die ganze Übermittlung abgelehnt, weil sie nicht zu ihrem Schema passt. Bitte geben Sie die technischen Angaben der Übermittlung an Ihre IT weiter.",
		"The TDB refused the whole transmission because it does not fit its schema. Please pass the transmission's technical details on to your IT staff."))
}
