package ebsm

import (
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
	"meldeportal/domain/outbound"
	"meldeportal/domain/report"
	"meldeportal/domain/rule"
	"meldeportal/domain/soap"
)

// What Send leaves in the message's memo for Ask.
const (
	memoTaken   = "taken"
	memoRefused = "refused"
	memoSilent  = "silent"
)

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
		o := report.Failed(opStore, err)
		o.Memo = memoSilent
		return o
	}
	f := failureOf(answer)
	o := report.Outcome{Result: report.Taken, Memo: memoTaken}
	if f != nil {
		o = f.outcome()
	}
	switch {
	case f == nil || f.code == faultLogin:
	case f.code == faultData:
		o.Result, o.Memo, o.Problem = report.Taken, memoRefused, i18n.Text{}
	case f.soap && strings.HasPrefix(f.code, "2"):
		// The request itself is at fault, so sending it again cannot help.
		o.Result, o.Verdicts = report.Judged, report.RejectAll(len(call.Items), technicalRejection())
	case !f.soap:
		// A gateway's error says nothing of what the service behind it did.
		o.Result, o.Memo = report.NoAnswer, memoSilent
	}
	o.Exchanges = []report.Exchange{{Operation: opStore, Status: answer.Status, Answer: answer.Raw}}
	return o
}

// outcome keeps the fault's own wording from the user (Vorgaben 14 and 15).
func (f *failure) outcome() report.Outcome {
	o := report.Outcome{Result: report.NotDone, Code: f.code, Technical: f.text, Problem: i18n.T(
		"Der Austausch mit dem EDM ist an einem technischen Fehler gescheitert.",
		"The exchange with the EDM failed for a technical reason.")}
	if f.code == faultLogin {
		o.Result, o.Problem = report.LoginRefused, fault.From(connection.Refused()).Message
	}
	return o
}

func technicalRejection() rule.Finding {
	return rule.Finding{Rule: "EDM-fault", Severity: rule.Error, Message: i18n.T(
		"Das EDM hat die Übermittlung abgelehnt, ohne ein Feld zu nennen. Bitte geben Sie die technischen Angaben der Übermittlung an Ihre IT weiter.",
		"The EDM refused the transmission without naming a field. Please pass the transmission's technical details on to your IT staff.")}
}
