package edm

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"meldeportal/domain/checkdigit"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
	"meldeportal/domain/soap"
)

// FaultLogin is the category of a refused login in code list 5156.
const FaultLogin = "101"

// Failure is a FailureType (EBSM 4.8), or any other answer without the expected content.
type Failure struct {
	// Code may be logged. Text is the service's own wording, which is for IT staff alone.
	Code, Text string
	// Typed is set if Code is one of the EDM's categories. Any other fault may be a gateway's or a framework's.
	Typed bool
}

func (f *Failure) Error() string { return f.Text }

// Problem says in plain words what a Failure's code means (EBSM Vorgaben 14 and 15).
func Problem(code string) i18n.Text {
	if code == FaultLogin {
		return fault.From(connection.Refused()).Message
	}
	return i18n.T("Der Austausch mit dem EDM ist an einem technischen Fehler gescheitert.", "The exchange with the EDM failed for a technical reason.")
}

// FailureOf returns what went wrong with a call, or nil if its answer has a body and no fault.
func FailureOf(a soap.Answer) *Failure {
	if a.Status == http.StatusOK && a.Body != nil {
		return nil
	}
	status := fmt.Sprint("HTTP ", a.Status)
	f := &Failure{Code: status, Text: status + " without the expected content"}
	if a.Fault != nil {
		f = failureIn(a.Fault)
	}
	if !f.Typed && a.Denied() {
		f.Code = FaultLogin
	}
	return f
}

func failureIn(f *soap.Fault) *Failure {
	const most = 1000
	part := func(name string) string {
		if n := f.Detail.First(name); n != nil {
			return n.Text
		}
		return ""
	}
	code := cmp.Or(part("Code"), f.Code)
	text := strings.TrimSpace(code + " " + cmp.Or(part("Reason"), f.Reason) + " " + part("Detail"))
	return &Failure{
		Code: field.Excerpt(code), Text: strings.ToValidUTF8(text[:min(len(text), most)], ""),
		Typed: part("Code") != "" || checkdigit.Digits(f.Code),
	}
}
