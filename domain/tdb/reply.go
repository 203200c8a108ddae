package tdb

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/report"
	"meldeportal/domain/soap"
)

// reply is an answer together with the call that it answers.
type reply struct {
	soap.Answer
	operation string
	question  []byte
}

func (r reply) refusesLogin() bool {
	if r.Fault != nil && (r.Fault.Code == "FailedAuthentication" || strings.HasPrefix(r.Fault.Code, "InvalidSecurity")) { // WS-Security's codes
		return true
	}
	return r.code() == 0 && r.Denied()
}

// code returns the error code with which the TDB refused a whole request, or 0.
// CustomFault.xsd was not at hand, so it is looked for in each likely place.
func (r reply) code() int {
	candidates := []*soap.Node{r.Body.First("HeaderFehler").First("Fehlercode")}
	if r.Fault != nil {
		candidates = append(candidates, r.Fault.Detail.First("Fehlercode"), r.Fault.Detail.First("Code"), &soap.Node{Text: r.Fault.Code})
	}
	for _, candidate := range candidates {
		if candidate != nil {
			if n, err := strconv.Atoi(candidate.Text); err == nil {
				return n
			}
		}
	}
	return 0
}

// technical returns the TDB's own wording of a failure.
func (r reply) technical() string {
	text := fmt.Sprint("HTTP ", r.Status)
	if r.Fault != nil {
		text += " " + r.Fault.Code + " " + r.Fault.Reason
		for _, n := range r.Fault.Detail.Find("ValidationError") {
			text += "\n" + n.Text
		}
	}
	const most = 4000
	return strings.ToValidUTF8(text[:min(len(text), most)], "")
}

// failure explains why a call that a person waits for brought no result.
func (r reply) failure(err error) error {
	known, explained := codes[r.code()]
	switch {
	case fault.Is(err, fault.Unauthenticated):
		return err
	case explained:
		return fault.New(fault.Conflict, known.text)
	}
	return connection.Unreachable(cmp.Or(err, fmt.Errorf("HTTP %d", r.Status)))
}

func (r reply) exchanges() []report.Exchange {
	return []report.Exchange{{Operation: r.operation, Request: r.question, Status: r.Status, Answer: r.Raw}}
}

func (r reply) unanswered(operation string, err error) report.Outcome {
	if !fault.Is(err, fault.Unauthenticated) {
		return report.Failed(operation, err)
	}
	o := report.Outcome{Result: report.LoginRefused, Problem: fault.From(err).Message, Code: "login refused"}
	if r.Status != 0 {
		o.Technical, o.Exchanges = r.technical(), r.exchanges()
	}
	return o
}

func (r reply) trouble(result report.Result) report.Outcome {
	return report.Outcome{Result: result, Technical: r.technical(), Code: fmt.Sprint("HTTP ", r.Status), Problem: i18n.T(
		"Der Austausch mit der TDB ist an einem technischen Fehler gescheitert.", "The exchange with the TDB failed for a technical reason.")}
}
