package aval

import (
	"encoding/json"
	"net/http"
	"strings"

	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// Operation is one call of the API.
type Operation struct {
	// Name is the API file's operationId.
	Name, Method, Path string
	Subject            Subject

	// move is set where the operation is one move; elsewhere the body's state says which.
	move  string
	opens bool
}

const (
	transactionsPath = "/avalmatchings/{avalId}/avaltransactions"
	transactionPath  = transactionsPath + "/{transactionId}"
	infoPath         = "/info"
)

// Operations returns the twelve operations of 1.7.1, and the two GETs of the older description.
func Operations() []Operation {
	const get, post, patch = http.MethodGet, http.MethodPost, http.MethodPatch
	return []Operation{
		{"createAvalMatching", post, "/avalmatchings", Matching, "", true},
		{"updateAvalMatching", patch, "/avalmatchings/{avalId}", Matching, "", false},
		{"postAvalMatchingExtendedInformation", post, "/avalmatchings/{avalId}/extendedInformation", Matching, Inform, false},
		{"createAval2Matching", post, "/aval2matchings", Contract, "", true},
		{"updateAval2Matching", patch, "/aval2matchings/{avalId}", Contract, "", false},
		{"postAval2MatchingExtendedInformation", post, "/aval2matchings/{avalId}/extendedInformation", Contract, Inform, false},
		{"createAvalTransaction", post, transactionsPath, Transaction, "", true},
		{"updateAvalTransaction", patch, transactionPath, Transaction, "", false},
		{"postAvalDocument", post, transactionPath + "/avaldocuments", Transaction, Attach, false},
		{"postAvalTransactionExtendedInformation", post, transactionPath + "/extendedInformation", Transaction, Inform, false},
		{"postAvalTransactionCancellationRequest", post, transactionPath + "/cancellationRequest", Transaction, RequestCancellation, false},
		{"getInfo", get, infoPath, "", "", false},
		{"listAvalTransactions", get, transactionsPath, Transaction, "", false},
		{"getAvalTransaction", get, transactionPath, Transaction, "", false},
	}
}

// MaxBody is the most bytes that a request may have.
func (o Operation) MaxBody() int64 {
	const forJSON = 1 << 20
	if o.move == Attach {
		return MaxDocument + forJSON
	}
	return forJSON
}

// operation returns the call that carries a move.
func (m Move) operation(opening bool) Operation {
	move := m.Name
	if m.To != "" {
		move = ""
	}
	for _, o := range Operations() {
		if o.Subject == m.Subject && o.move == move && o.opens == opening {
			return o
		}
	}
	panic("aval: no operation for " + m.Name) // TestEveryMoveHasAnOperation
}

// address fills a record's ids into the operation's path.
func (o Operation) address(v field.Values) string {
	if o.Subject != Transaction {
		return strings.Replace(o.Path, "{avalId}", v.Get("id"), 1)
	}
	return strings.NewReplacer("{avalId}", v.Get("avalId"), "{transactionId}", v.Get("id")).Replace(o.Path)
}

// envelope is what a message has beside its body. It is kept as the message's memo.
type envelope struct {
	Method      string `json:"method"`
	Path        string `json:"path"`
	ContentType string `json:"contentType"`
	// Revision is the one that the message made, and 0 for a message that we refused.
	Revision int `json:"revision,omitempty"`
}

func (e envelope) String() string {
	text, _ := json.Marshal(e) // strings and a number always marshal
	return string(text)
}

func envelopeOf(m report.Message) (e envelope) {
	_ = json.Unmarshal([]byte(m.Memo), &e) // only String wrote it
	return e
}
