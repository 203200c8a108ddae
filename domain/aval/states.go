// Package aval exchanges waste orders with partners under the AvaL standard,
// version 1.7.1, as the server and as the client.
//
// A matching is two partners' agreement on a recurring service, and an order
// (the standard's transaction) is one job under it. Both are conversations:
// each side takes the steps that Table allows it, and each step is one
// revision with one message.
package aval

import (
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

// The names under which the area, its connections and its records are stored.
const (
	Area         = "aval"
	ServiceName  = "aval"
	MatchingKind = "aval-matching"
	OrderKind    = "aval-order"
)

// Subject is one of the standard's objects.
type Subject string

// The subjects. Matching and Contract are both records of MatchingKind.
const (
	Matching    Subject = "AvalMatching"
	Contract    Subject = "Aval2Matching"
	Transaction Subject = "AvalTransaction"
)

// Kind returns the kind of record that holds the subject.
func (s Subject) Kind() string {
	if s == Transaction {
		return OrderKind
	}
	return MatchingKind
}

// State is where a conversation stands.
type State string

// The states of a matching, by their names in an Aval2Matching.
const (
	Proposed  State = "NEW"
	Confirmed State = "ACCEPTED"
	Declined  State = "REJECTED"
	Ended     State = "ENDED"
)

// The states of a transaction (3.1 to 3.12).
const (
	Ordered      State = "1"
	Acknowledged State = "2"
	Unreadable   State = "3"
	Accepted     State = "4"
	Rejected     State = "5"
	Cancelled    State = "6"
	Announced    State = "7"
	Performed    State = "8"
	Reported     State = "9"
	Deviated     State = "10"
	Aborted      State = "-1"
)

// Void is the portal's own state for a record whose first message the partner
// refused. The partner does not know such a record.
const Void State = "void"

// States returns a kind's states with their labels.
func States(kind string) field.Enum {
	option := func(s State, de, en string) field.Option {
		return field.Option{Value: string(s), Label: i18n.T(de, en)}
	}
	void := option(Void, "Nicht zustande gekommen", "Not established")
	if kind == MatchingKind {
		return field.Enum{
			option(Proposed, "Vorgeschlagen", "Proposed"), option(Confirmed, "Bestätigt", "Confirmed"),
			option(Declined, "Abgelehnt", "Rejected"), option(Ended, "Beendet", "Ended"), void,
		}
	}
	return field.Enum{
		option(Ordered, "Beauftragt", "Ordered"), option(Acknowledged, "Technisch akzeptiert", "Technically accepted"),
		option(Unreadable, "Technisch abgelehnt", "Technically rejected"), option(Accepted, "Angenommen", "Accepted"),
		option(Rejected, "Abgelehnt", "Rejected"), option(Cancelled, "Storniert", "Cancelled"),
		option(Announced, "Avisiert", "Announced"), option(Performed, "Leistung erbracht", "Performed"),
		option(Reported, "Rückgemeldet", "Reported"), option(Deviated, "Rückgemeldet mit Abweichung", "Reported with deviation"),
		option(Aborted, "Abgebrochen", "Aborted"), void,
	}
}

// onWire returns a state as the subject's JSON has it, and nil for one that it lacks.
func (s Subject) onWire(state State) any {
	switch {
	case state == Void:
		return nil
	case s == Contract:
		return string(state)
	case s == Matching:
		return map[State]any{Proposed: number("1"), Confirmed: number("2"), Ended: number("3")}[state]
	}
	return number(state)
}

// fromWire returns the state that a JSON value stands for, or "".
func (s Subject) fromWire(value any) State {
	for _, option := range States(s.Kind()) {
		if state := State(option.Value); value != nil && s.onWire(state) == value {
			return state
		}
	}
	return ""
}

// Side is a part in a conversation.
type Side string

// The sides. A partner is the Client or the Supplier; the other two only say who may take a step.
const (
	Client   Side = "client"
	Supplier Side = "supplier"
	Either   Side = "either"
	// Invited is the partner who did not propose the matching.
	Invited Side = "invited"
)

// Roles returns the client and the supplier with their labels.
func Roles() field.Enum {
	return field.Enum{
		{Value: string(Client), Label: i18n.T("Auftraggeber", "Client")},
		{Value: string(Supplier), Label: i18n.T("Auftragnehmer", "Supplier")},
	}
}

// Other returns the supplier for the client, and the client for the supplier.
func (s Side) Other() Side {
	if s == Client {
		return Supplier
	}
	return Client
}
