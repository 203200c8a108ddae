package szr_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/connection"
	"meldeportal/domain/fault"
	"meldeportal/domain/szr"
	"meldeportal/sandbox/rig"
	sandbox "meldeportal/sandbox/szr"
)

// register is a client whose calls pass through a server of the test's, which keeps them.
type register struct {
	*apptest.Portal
	client   szr.Client
	link     connection.Link
	messages chan []byte
}

func newRegister(t *testing.T) *register {
	t.Helper()
	p := apptest.New(t)
	r := &register{Portal: p, client: *p.Persons.Register, messages: make(chan []byte, 100)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		answer := httptest.NewRecorder()
		request.Body = io.NopCloser(bytes.NewReader(body))
		p.Sandbox.ServeHTTP(answer, request)
		r.messages <- body
		r.messages <- answer.Body.Bytes()
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes())
	}))
	t.Cleanup(server.Close)
	link, err := p.Connections.Open(t.Context(), p.As(demo.Grants, account.Clerk).Tenant.ID, connection.Route{Service: szr.Service})
	p.Must(err)
	r.link, r.link.Endpoint, r.client.Policy.Trusted = link, server.URL+"/szr", []string{server.URL}
	return r
}

func named(family string) szr.Person {
	return szr.Person{GivenName: "Erika", FamilyName: family, BirthDate: "1985-04-01"}
}

func TestNoneOneOrSeveralHits(t *testing.T) {
	t.Parallel()
	r := newRegister(t)
	find := func(p szr.Person) (szr.Result, error) { return r.client.Find(t.Context(), r.link, p) }
	refuses := func(p szr.Person, kind fault.Kind, text string) {
		t.Helper()
		if _, err := find(p); !fault.Is(err, kind) || !strings.Contains(err.Error(), text) {
			t.Errorf("%v gives %v", p, err)
		}
	}
	if one, err := find(named("O'Müller & <Söhne>")); err != nil || len(one.Transparency) != 172 || len(one.Statistics) != 172 || one.Transparency == one.Statistics {
		t.Errorf("one hit gives %v, %v", one, err)
	}
	several, err := find(named(sandbox.Several))
	if err != nil || len(several.Candidates) != 2 || several.Transparency != "" {
		t.Fatalf("several hits give %v, %v", several, err)
	}
	if chosen, err := find(several.Candidates[1]); err != nil || chosen.Transparency == "" {
		t.Errorf("the chosen one gives %v, %v", chosen, err)
	}
	refuses(named(sandbox.Nobody), fault.Invalid, "ERnP")
	refuses(szr.Person{GivenName: "Erika", FamilyName: "Beispiel"}, fault.Invalid, "date of birth or the address")
	delete(r.link.Values, "list")
	refuses(named(sandbox.Several), fault.Invalid, "Add the address")
	for mode, kind := range map[string]fault.Kind{"fault": fault.Unavailable, "down": fault.Unavailable, "refuse-login": fault.Unauthenticated} {
		r.Sandbox.Switches.Set(rig.Switch{Service: "szr", Mode: mode, Count: 1})
		refuses(named("Beispiel"), kind, "")
	}
}

// schemaOf cuts the schemas out of the WSDL, and returns the file of the service's own.
func schemaOf(t *testing.T, wsdl string) string {
	t.Helper()
	content, err := os.ReadFile(wsdl)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	file := func(namespace string) string {
		return regexp.MustCompile(`\W`).ReplaceAllString(namespace, "") + ".xsd"
	}
	prefixes := bytes.Join(regexp.MustCompile(` ?xmlns:\w+="[^"]+"`).FindAll(regexp.MustCompile(`<definitions[^>]*>`).Find(content), -1), []byte(" "))
	for _, schema := range regexp.MustCompile(`(?s)<xs:schema[^>]*targetNamespace="([^"]+)".*?</xs:schema>`).FindAllStringSubmatch(string(content), -1) {
		text := regexp.MustCompile(`<xs:import namespace="[^"]+"`).ReplaceAllStringFunc(schema[0], func(start string) string {
			return start + ` schemaLocation="` + file(strings.Split(start, `"`)[1]) + `"`
		})
		text = strings.Replace(text, "<xs:schema", "<xs:schema "+string(prefixes), 1)
		if err := os.WriteFile(filepath.Join(dir, file(schema[1])), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, file("urn:SZRServices"))
}

func TestRequestsAndAnswersFitTheRealWSDL(t *testing.T) {
	t.Parallel()
	schema, tokenSchema := schemaOf(t, apptest.Reference(t, "szr/SZR.wsdl")), apptest.Reference(t, "szr/pvp1.xsd")
	r := newRegister(t)
	r.Must(r.client.Definition("").Try(t.Context(), r.link))
	for _, p := range []szr.Person{named("Beispiel"), named(sandbox.Several), {GivenName: "Max", FamilyName: "Muster", Postcode: "1010", City: "Wien", Street: "Weg", Number: "1"}} {
		_, err := r.client.Find(t.Context(), r.link, p)
		r.Must(err)
	}
	for i := range 8 {
		message := <-r.messages
		body := regexp.MustCompile(`(?s):Body>(.*)</\w+:Body>`).FindSubmatch(message)[1]
		if problem := apptest.Validate(t, schema, body); problem != "" {
			t.Errorf("%s\n%s", problem, body)
		}
		if token := regexp.MustCompile(`(?s)<pvpToken.*</pvpToken>`).Find(message); i%2 == 0 && apptest.Validate(t, tokenSchema, token) != "" {
			t.Errorf("the token is not valid: %s", token)
		}
	}
	if apptest.Validate(t, schema, []byte(`<GetBPK xmlns="urn:SZRServices"/>`)) == "" {
		t.Error("the schema takes an empty search")
	}
}
