package aval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
)

// Send implements report.Channel.
func (c *Caller) Send(ctx context.Context, call report.Call) report.Outcome {
	if made := call.Message.Environment; made != call.Link.Environment { // practice must not reach a real partner
		return rejected("AVAL-environment", i18n.T("Die Nachricht war für die Umgebung „%s“ bestimmt, die der Partner inzwischen verlassen hat.",
			"The message was meant for the environment “%s”, which the partner has since left.").With(made.Label()))
	}
	e := envelopeOf(call.Message)
	response, err := c.call(ctx, call.Link, e, call.Body)
	switch {
	case fault.Is(err, fault.Unauthenticated):
		return report.Outcome{Result: report.LoginRefused, Problem: fault.From(err).Message, Technical: err.Error(), Code: "token refused"}
	case errors.Is(err, errNoToken):
		return report.Outcome{Result: report.NotDone, Problem: noToken(), Technical: err.Error(), Code: "no token"}
	case err != nil:
		return report.Failed(e.Method+" "+e.Path, err)
	}
	o := outcome(call, response)
	o.Exchanges = []report.Exchange{{Operation: e.Method + " " + e.Path, Status: response.Status, Answer: response.Raw}}
	if !o.Problem.IsZero() {
		o.Code = fmt.Sprint("HTTP ", response.Status)
	}
	return o
}

// Ask implements report.Channel. The API has no way to ask, so the message is
// sent again, and the answer to the repeat tells.
func (c *Caller) Ask(_ context.Context, call report.Call) report.Outcome {
	return report.Outcome{Result: report.Absent, Problem: call.Message.Problem, Technical: call.Message.Technical}
}

func outcome(call report.Call, response outbound.Response) report.Outcome {
	status, repeated := response.Status, call.Message.Doubted
	said, _ := parseObject(response.Raw)
	step := call.Items[0].Revision
	agreed := carried(step).Has("state") && SubjectOf(step.Values).fromWire(said["state"]) == StateOf(step.Values)
	down := i18n.T("Der Partner meldet eine Störung (HTTP %d).", "The partner reports trouble (HTTP %d).").With(status)

	switch {
	case status/100 == 2,
		status == http.StatusConflict && repeated && envelopeOf(call.Message).Method == http.MethodPost,
		status == http.StatusMethodNotAllowed && agreed:
		return report.Outcome{Result: report.Judged, Verdicts: []report.Verdict{{Ruling: report.Accept}}}
	case status == http.StatusMethodNotAllowed && repeated:
		return report.Undecidable(i18n.T(
			"Der erste Versuch blieb ohne Antwort, und die Wiederholung weist der Partner ab (HTTP 405). Wahrscheinlich ist der erste angekommen; bitte fragen Sie beim Partner nach.",
			"The first attempt got no answer, and the partner refuses the repeat (HTTP 405). The first one probably arrived; please ask the partner."))
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		// No account can be locked here, and it is the partner who has to mend it, so the portal keeps trying.
		return report.Outcome{Result: report.NotDone, Problem: unwelcome(status)}
	case status/100 == 3:
		return report.Outcome{Result: report.NotDone, Problem: i18n.T(
			"Die Adresse des Partners leitet weiter (HTTP %d). Bitte tragen Sie die neue Adresse ein.",
			"The partner's address redirects (HTTP %d). Please enter the new address.").With(status)}
	case status == http.StatusRequestTimeout, status == http.StatusTooManyRequests, status == http.StatusServiceUnavailable:
		return report.Outcome{Result: report.NotDone, Problem: down}
	case status/100 == 5 && status != http.StatusNotImplemented:
		return report.Outcome{Result: report.NoAnswer, Problem: down}
	}
	return rejected(fmt.Sprint("AVAL-", status),
		i18n.T("Der Partner hat die Nachricht abgewiesen (HTTP %d): %s", "The partner refused the message (HTTP %d): %s").With(status, reasonIn(said, response)))
}

func rejected(id string, why i18n.Text) report.Outcome {
	finding := rule.Finding{Rule: id, Severity: rule.Error, Message: why}
	return report.Outcome{Result: report.Judged, Problem: why, Verdicts: report.RejectAll(1, finding)}
}

// reasonIn returns the partner's own words, whose form the standard leaves open, or else what the status means.
func reasonIn(said object, response outbound.Response) i18n.Text {
	const most = 500
	text := func(name string) string {
		s, _ := said[name].(string)
		return shorten(s, most)
	}
	words := cmp.Or(text("message"), text("detail"), text("error"), text("title"))
	if raw := shorten(string(response.Raw), most); words == "" && !strings.HasPrefix(raw, "<") {
		words = raw
	}
	if words != "" {
		return i18n.T(cmp.Or(text("messageDe"), words), words)
	}
	return cmp.Or(map[int]i18n.Text{
		http.StatusNotFound:         i18n.T("Er kennt die ID nicht.", "It does not know the id."),
		http.StatusMethodNotAllowed: i18n.T("Der Schritt passt nicht zu seinem Stand.", "The step does not fit its state."),
		http.StatusConflict:         i18n.T("Die ID ist bei ihm schon vergeben.", "The id is already in use there."),
		http.StatusNotImplemented:   i18n.T("Seine Schnittstelle unterstützt das nicht.", "Its API does not support this."),
	}[response.Status], i18n.T("Einen Grund nennt er nicht.", "It gives no reason."))
}
