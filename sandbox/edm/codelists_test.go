package edm_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/sandbox"
	"meldeportal/sandbox/rig"
)

type service struct {
	*sandbox.Sandbox
	now time.Time
}

func open(t *testing.T) *service {
	s := &service{now: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)}
	var err error
	if s.Sandbox, err = sandbox.Open(t.Context(), sandbox.Options{Dir: t.TempDir(), Clock: func() time.Time { return s.now }}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func (s *service) call(t *testing.T, password, declaration, body string) string {
	r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/edm/codelists", strings.NewReader(declaration+"<Envelope><Body>"+body+"</Body></Envelope>"))
	r.SetBasicAuth("main|second", password)
	w := httptest.NewRecorder()
	s.ServeHTTP(w, r)
	return w.Body.String()
}

func list(number, language string) string {
	return "<GetCodelistByIDRequest><ID>" + number + "</ID><LanguageCode>" + language + "</LanguageCode></GetCodelistByIDRequest>"
}

const relation = "<GetMappingByIDRequest><ID>8168</ID></GetMappingByIDRequest>"

func TestFaultsAndLimitsOfTheCodeListService(t *testing.T) {
	s := open(t)
	want := func(answer, part string) {
		t.Helper()
		if strings.Count(answer, part) != 1 {
			t.Errorf("want %s once in %.300s", part, answer)
		}
	}
	ask := func(body string) string { return s.call(t, "sandbox", "", body) }
	want(s.call(t, "wrong", "", relation), "<Code>101<")
	want(s.call(t, "sandbox", `<?xml version="1.0" encoding="ISO-8859-1"?>`, relation), "<Code>201<")
	want(ask(list("51", "de")), "<Code>202<")
	want(ask(list("5174", "")), "<Code>202<")
	want(ask(list("2939", "fr")), "<Code>203<")
	want(ask(list("1111", "de")), "<Code>204<")
	want(ask("<GetLatestChangeDatesRequest><ID>5174</ID><ID>8168</ID><ID>5174</ID></GetLatestChangeDatesRequest>"), "<ID>5174<")

	want(ask(list("3862", "de")), "Schweiz")
	s.now = s.now.Add(29 * time.Second)
	want(ask(list("3862", "en")), "<Code>102<")
	s.now = s.now.Add(time.Second)
	want(ask(list("3862", "en")), "Switzerland")

	if err := s.Store.Do(t.Context(), func(tx *rig.Tx) { tx.Put("edm-list-quota", "main/2026-03-01", 9_999) }); err != nil {
		t.Fatal(err)
	}
	want(ask(relation), ">4863<")
	want(ask(list("5174", "de")), "<Code>103<")
}

func TestListsAreValidGenericode(t *testing.T) {
	schema, s := apptest.Reference(t, "genericode/genericode.xsd"), open(t)
	for _, request := range []string{list("5174", "de"), relation} {
		answer := s.call(t, "sandbox", "", request)
		document := answer[strings.Index(answer, "<gc:CodeList"):strings.Index(answer, "</gc:CodeList>")] + "</gc:CodeList>"
		if complaint := apptest.Validate(t, schema, []byte(document)); complaint != "" {
			t.Error(complaint)
		}
	}
}
