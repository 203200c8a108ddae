package ebsm

import (
	"context"

	"meldeportal/domain/edm"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// Ask fetches a message's notes by their numbers, with their protocols, and
// compares what the EDM holds with what was sent.
func (c *Client) Ask(ctx context.Context, call report.Call) report.Outcome {
	identifiers := make([]*soap.Node, len(call.Items))
	for i, item := range call.Items {
		identifiers[i] = identifier(item.Revision.Values, item.Record.ID)
	}
	request, answer, err := c.get(ctx, call.Link, identifiers...)
	if err != nil {
		return report.Failed(opGet, err)
	}
	var o report.Outcome
	results := answer.Body.Find(resultElement)
	switch f := edm.FailureOf(answer); {
	case f != nil:
		o = outcomeOf(f)
	case len(results) != len(call.Items):
		o = report.Undecidable(i18n.T("Die Antwort des EDM hat nicht die erwartete Form.", "The EDM's answer does not have the expected form."))
	default:
		o = interpret(call, results)
	}
	if o.Result == report.NotDone && call.Message.Attempts >= report.Patience && answer.Fault != nil {
		o.Result = report.CannotTell
	}
	o.Exchanges = []report.Exchange{{Operation: opGet, Request: request, Status: answer.Status, Answer: answer.Raw}}
	return o
}

func interpret(call report.Call, results []*soap.Node) report.Outcome {
	memo := call.Message.Memo
	answered := call.Message.State == report.Awaiting
	verdicts := make([]report.Verdict, len(results))
	rulings := map[report.Ruling]int{}
	for i, result := range results {
		item, findings, held := call.Items[i], protocol(result), result.First(noteElement)
		switch {
		case result.Value("ProcessingStatus") == statusPending && call.Message.Attempts < report.Patience:
			return report.Outcome{Result: map[bool]report.Result{true: report.Taken, false: report.NotDone}[answered]}
		case result.Value("ProcessingStatus") == statusPending:
			return report.Undecidable(i18n.T("Das EDM stellt das Prüfprotokoll nicht fertig.", "The EDM does not finish the protocol."))
		case answered && findings.HasErrors():
			verdicts[i] = report.Verdict{Ruling: report.Reject, Findings: findings}
		case answered && memo == memoRefused:
			verdicts[i].Ruling = report.Again // refused only together with another note
		case same(held, item.Revision.Values):
			verdicts[i] = report.Verdict{Ruling: report.Accept, Findings: findings.Of(rule.Warning)}
		case !answered && (held == nil || same(held, item.Reported)):
			verdicts[i].Ruling = report.Again
		default:
			return report.Undecidable(i18n.T(
				"Das EDM führt unter der Nummer %s nicht das, was gesendet wurde. Bitte sehen Sie im EDM nach.",
				"Under the number %s the EDM does not hold what was sent. Please look it up in the EDM.").With(NumberOf(item.Revision.Values)))
		}
		rulings[verdicts[i].Ruling]++
	}
	o := report.Outcome{Result: report.Judged, Verdicts: verdicts}
	switch {
	case rulings[report.Again] < len(results):
	case answered:
		o.Verdicts, o.Technical = report.RejectAll(len(results), technicalRejection()), call.Message.Technical
	default:
		return report.Outcome{Result: report.Absent}
	}
	return o
}

// protocol returns a note's Prüfprotokoll as findings at its fields.
func protocol(result *soap.Node) rule.Findings {
	var found rule.Findings
	for _, entry := range result.Find("ValidationEntry") {
		r := rule.Rule{ID: "EDM-" + entry.Value("RuleID"), Severity: rule.Warning}
		if entry.Value("Severity") == severityError {
			r.Severity = rule.Error
		}
		found.Add(r, mapping().FieldAt(entry.Value("XPath")), i18n.Same(entry.Value("Description")))
	}
	return found
}

// same reports whether a note at the EDM has the content of ours.
func same(held *soap.Node, ours field.Values) bool {
	if held == nil || ours == nil {
		return false
	}
	// Without sources, parsing fails only on more rows than a note can have.
	changes, err := differences(context.Background(), field.Parser{}, held, ours)
	return err == nil && len(changes) == 0
}

// differences compares by value, so that 50.0 is 50, and only what travels.
func differences(ctx context.Context, p field.Parser, held *soap.Node, ours field.Values) ([]field.Change, error) {
	before, err := readNote(ctx, p, encodeNote(ours, 0))
	if err != nil {
		return nil, err
	}
	after, err := readNote(ctx, p, held)
	return noteSchema().Diff(before, after), err
}

func readNote(ctx context.Context, p field.Parser, n *soap.Node) (field.Values, error) {
	p.Schema, p.Notation = noteSchema(), field.Machine()
	texts, _ := decodeNote(n)
	return p.Parse(ctx, texts)
}
