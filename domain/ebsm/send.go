package ebsm

import (
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"meldeportal/domain/edm"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// memoRefused tells Ask that the EDM refused the message for its data.
const memoRefused = "refused"

// Capacity implements report.Packer.
func (c *Client) Capacity() int { return notesPerMessage }

// Pack puts notes into one message for each notifier. A correction is the
// note stored again under its number (assumed), so it needs no mark.
func (c *Client) Pack(ctx context.Context, b report.Batch) ([]report.Parcel, error) {
	contract, err := c.Contracts.For(ctx, b.Tenant.ID, Service)
	if err != nil {
		return nil, err
	}
	var parcels []report.Parcel
	var roots []*soap.Node
	place := map[string]int{}
	for _, item := range b.Items {
		notifier := item.Revision.Values.Get("notifier")
		i, ok := place[notifier]
		if !ok {
			i, place[notifier] = len(parcels), len(parcels)
			parcels = append(parcels, report.Parcel{Reference: uuid.NewString(), Operation: opStore})
			roots = append(roots, notification(notifier))
		}
		parcels[i].Items = append(parcels[i].Items, item)
		roots[i].Add(encodeNote(item.Revision.Values, item.Record.ID))
	}
	for i, root := range roots {
		if !b.ByHand() {
			root = soap.Element(opStore+"Request", root)
		}
		if parcels[i].Body, err = contract.Bind(ctx, root); err != nil {
			return nil, err
		}
	}
	return parcels, nil
}

// Send stores a message's notes. The verdict on them comes with the protocol, which Ask fetches (4.6).
func (c *Client) Send(ctx context.Context, call report.Call) report.Outcome {
	contract, err := c.Contracts.For(ctx, call.Tenant.ID, Service)
	if err != nil {
		return report.Failed(opStore, fmt.Errorf("%w: %w", outbound.ErrNotSent, err))
	}
	answer, err := c.call(ctx, contract, call.Link, opStore, call.Body)
	if err != nil {
		return report.Failed(opStore, err)
	}
	f := edm.FailureOf(answer)
	o := report.Outcome{Result: report.Taken}
	if f != nil {
		o = outcomeOf(f)
	}
	switch {
	case f == nil || f.Code == edm.FaultLogin:
	case f.Code == faultData:
		o.Result, o.Memo, o.Problem = report.Taken, memoRefused, i18n.Text{}
	case f.Typed && strings.HasPrefix(f.Code, "2"), f.Code == "Client", f.Code == "Sender":
		// The request itself is at fault, so sending it again cannot help.
		o.Result, o.Verdicts = report.Judged, report.RejectAll(len(call.Items), technicalRejection())
	case !f.Typed:
		// Only after its own fault has the EDM stored nothing (2.1.5). A gateway's says nothing of that.
		o.Result = report.NoAnswer
	}
	o.Exchanges = []report.Exchange{{Operation: opStore, Status: answer.Status, Answer: answer.Raw}}
	return o
}

func outcomeOf(f *edm.Failure) report.Outcome {
	o := report.Outcome{Result: report.NotDone, Code: f.Code, Technical: f.Text, Problem: edm.Problem(f.Code)}
	if f.Code == edm.FaultLogin {
		o.Result = report.LoginRefused
	}
	return o
}

func technicalRejection() rule.Finding {
	return rule.Finding{Rule: "EDM-fault", Severity: rule.Error, Message: i18n.T(
		"Das EDM hat die Übermittlung abgelehnt, ohne ein Feld zu nennen. Bitte geben Sie die technischen Angaben der Übermittlung an Ihre IT weiter.",
		"The EDM refused the transmission without naming a field. Please pass the transmission's technical details on to your IT staff.")}
}
