package codelist

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"meldeportal/domain/connection"
	"meldeportal/domain/edm"
	"meldeportal/domain/soap"
)

func TestACallOutlastsTheUsualTimeoutAndKnowsAForbiddenLogin(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }))
	defer server.Close()
	client := Client{HTTP: &http.Client{Timeout: time.Nanosecond}, Contracts: soap.NewContracts()} // no call fits into that
	client.Contracts.Register(Spec())
	if _, err := client.changes(t.Context(), connection.Link{Endpoint: server.URL}, []string{"5174"}); codeOf(err) != edm.FaultLogin {
		t.Errorf("the call ends with %v", err)
	}
}
