package aval_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi2"
	"github.com/getkin/kin-openapi/openapi2conv"
	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"
	"github.com/google/uuid"
	"go.yaml.in/yaml/v4"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/connection"
	"meldeportal/domain/field"
	"meldeportal/domain/report"
)

// official is the standard's own API file.
type official struct {
	t       *testing.T
	doc     *openapi3.T
	router  routers.Router
	covered map[string]bool
}

func loadOfficial(t *testing.T) *official {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(apptest.Reference(t, "aval/AVAL-Spec-1.7.1.yml"))
	must(err)
	// JSON has no numbers as keys, and the file's statuses are such.
	var tree object
	must(yaml.Unmarshal(regexp.MustCompile(`(?m)^( +)(\d{3}):`).ReplaceAll(text, []byte(`$1"$2":`)), &tree))
	text, err = json.Marshal(tree)
	must(err)
	var swagger openapi2.T
	must(json.Unmarshal(text, &swagger))
	doc, err := openapi2conv.ToV3(&swagger)
	must(err)
	doc.Servers = nil
	// The file allows attributes that it does not name, so a misspelt one would pass.
	for _, schema := range doc.Components.Schemas {
		schema.Value.WithoutAdditionalProperties()
	}
	router, err := legacy.NewRouter(doc, openapi3.DisableExamplesValidation())
	must(err)
	return &official{t, doc, router, map[string]bool{}}
}

func formats() []openapi3.SchemaValidationOption {
	return []openapi3.SchemaValidationOption{
		openapi3.EnableFormatValidation(),
		openapi3.WithStringFormatValidator("uuid", openapi3.NewCallbackValidator(uuid.Validate)),
	}
}

func (f *official) input(method, path, contentType string, body []byte) (*openapi3filter.RequestValidationInput, error) {
	r := httptest.NewRequestWithContext(f.t.Context(), method, path, bytes.NewReader(body))
	r.Header.Set("Content-Type", contentType)
	route, parameters, err := f.router.FindRoute(r)
	if err != nil {
		return nil, err
	}
	f.covered[route.Operation.OperationID] = true
	return &openapi3filter.RequestValidationInput{Request: r, Route: route, PathParams: parameters, Options: &openapi3filter.Options{
		AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, SchemaValidationOptions: formats(),
	}}, nil
}

func (f *official) checkRequest(method, path, contentType string, body []byte) error {
	// The file says nothing of a part's own media type, and the validator knows only this one.
	input, err := f.input(method, path, contentType, bytes.Replace(body, []byte("application/pdf"), []byte("application/octet-stream"), 1))
	if err != nil {
		return err
	}
	return openapi3filter.ValidateRequest(f.t.Context(), input)
}

func (f *official) wantAllOperations() {
	for _, item := range f.doc.Paths.Map() {
		for _, operation := range item.Operations() {
			if !f.covered[operation.OperationID] {
				f.t.Errorf("%s was not exercised", operation.OperationID)
			}
		}
	}
}

// everything fills in each field that a move takes.
func everything(m aval.Move, record report.Record, matching string) map[string]string {
	examples := map[string]string{
		"partner": "Probe Entsorgung KG", "role": "client", "groupId": uuid.NewString(), "alternateMatchedAvalId": matching,
		"ewc": "150106", "localEwc": "AT-54102", "priceCurrency": "EUR", "priceReference": "FLAT", "country": "AT", "referenceSource": "GLN",
	}
	texts := map[string]string{}
	schema := m.Form(record.Values())
	for _, section := range schema.Sections {
		for _, f := range section.Row(1) {
			candidates := []string{examples[f.Path[strings.LastIndex(f.Path, ".")+1:]], "1", someTime}
			if code, ok := f.Type.(field.Code); ok && code.Unlisted != nil {
				candidates = []string{code.Source[len(code.Source)-2:] + ".1.101"}
			}
			for _, text := range slices.Backward(candidates) {
				if _, problem := f.Type.Parse(text, field.Machine()); text != "" && (problem.IsZero() || text == candidates[0]) {
					texts[f.Path] = text
				}
			}
		}
	}
	return texts
}

func TestEveryRequestWeSendFitsTheOfficialFile(t *testing.T) {
	file := loadOfficial(t)
	o := newOutsider(t)
	matchings := map[aval.Side]string{aval.Client: o.match(aval.Supplier), aval.Supplier: o.match(aval.Client)}
	var records []report.Record
	for _, m := range aval.Table() {
		var record report.Record
		role := map[bool]aval.Side{true: aval.Client, false: aval.Supplier}[m.By == aval.Client]
		switch id := uuid.NewString(); {
		case m.Opens:
		case m.Subject == aval.Transaction:
			from, _ := strconv.Atoi(string(m.From[0]))
			record = o.record(o.orderIn(matchings[role], role.Other(), from))
		case m.Subject == aval.Matching:
			o.post("/avalmatchings", object{"id": id, "state": 1}).want(http.StatusOK)
			record = o.record(id)
		default:
			o.post("/aval2matchings", contract(id)).want(http.StatusOK)
			record = o.record(id)
		}
		texts := everything(m, record, idOf(matchings[role]))
		if m.Opens && m.Subject == aval.Transaction {
			texts["avalId"] = idOf(matchings[role])
		}
		var files []aval.File
		if m.Takes("documentType") {
			files = []aval.File{{Name: "Schein", Content: []byte(pdf)}}
		}
		records = append(records, o.waste.Step(record, m.Name, texts, files...))
	}
	for _, r := range records {
		if r = o.waste.Delivered(r); r.State != report.Accepted {
			t.Errorf("%s is %s", r.Values().Get("move"), r.State)
		}
	}
	o.Must(o.waste.Err)
	o.Must(o.Connections.Try(t.Context(), o.As(demo.Waste, account.Admin), connection.Route{Service: aval.ServiceName, Name: demo.Outsider}))
	for _, m := range o.sent() {
		if err := file.checkRequest(m.Method, m.Path, m.ContentType, m.Body); err != nil {
			t.Errorf("%s %s: %v\n%s", m.Method, m.Path, err, m.Body)
		}
	}
	file.wantAllOperations()

	for _, wrong := range []string{`{"id": "4711", "state": 1}`, `{"id": "` + uuid.NewString() + `", "state": 1, "klient": {}}`} {
		if file.checkRequest(http.MethodPost, "/avalmatchings", "application/json", []byte(wrong)) == nil {
			t.Errorf("the check lets %s pass", wrong)
		}
	}
}

func TestEveryAnswerWeGiveFitsTheOfficialFile(t *testing.T) {
	file := loadOfficial(t)
	o := newOutsider(t)
	o.seen = func(method, path, contentType string, body []byte, a answer) {
		if method == http.MethodGet && path != "/info" { // the older description's
			if err := file.doc.Components.Schemas["AvalTransaction"].Value.VisitJSON(a.object(), formats()...); err != nil {
				t.Errorf("GET %s: %v", path, err)
			}
			return
		}
		input, err := file.input(method, path, contentType, body)
		o.Must(err)
		if err := openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: input, Status: a.status, Header: a.header, Body: io.NopCloser(strings.NewReader(a.body)),
			Options: &openapi3filter.Options{IncludeResponseStatus: true},
		}); err != nil {
			t.Errorf("%s %s answers %d: %v", method, path, a.status, err)
		}
	}
	// Each operation, with each status that the file gives it short of a server's failure.
	nobody, information := uuid.NewString(), object{"a": object{"type": "b", "content": "c"}}
	o.get("/info").want(http.StatusOK)
	for path, body := range map[string]object{"/avalmatchings": {"id": uuid.NewString(), "state": 1}, "/aval2matchings": contract(uuid.NewString())} {
		own := path + "/" + body["id"].(string)
		o.post(path, object{}).want(http.StatusBadRequest)
		o.post(path, body).want(http.StatusOK)
		o.post(path, body).want(http.StatusConflict)
		o.patch(own, with(body, object{"id": nobody})).want(http.StatusBadRequest)
		o.patch(path+"/"+nobody, body).want(http.StatusNotFound)
		o.patch(own, body).want(http.StatusMethodNotAllowed)
		o.post(own+"/extendedInformation", information).want(http.StatusOK)
		o.post(own+"/extendedInformation", "[]").want(http.StatusBadRequest)
		o.post(path+"/"+nobody+"/extendedInformation", information).want(http.StatusNotFound)
		var ended any = 3
		if body["state"] == "NEW" {
			ended = "ENDED"
			o.patch(own, object{"id": body["id"], "state": ended, "period": object{"end": "2199-01-01T00:00:00Z"}}).want(http.StatusUnprocessableEntity)
		}
		o.patch(own, object{"id": body["id"], "state": ended}).want(http.StatusOK)
	}
	orders, id := o.match(aval.Client)+"/avaltransactions", uuid.NewString()
	order, absent := orders+"/"+id, orders+"/"+nobody
	o.post(orders, object{}).want(http.StatusBadRequest)
	o.post(orders, with(transaction(id, 1), object{"materialAmount": 0.256, "extendedInformation": information})).want(http.StatusOK)
	o.post(orders, transaction(id, 1)).want(http.StatusConflict)
	for path, body := range map[string]object{"/extendedInformation": information, "/cancellationRequest": {"reason": "zu spät"}} {
		o.post(order+path, body).want(http.StatusOK)
		o.post(order+path, "[]").want(http.StatusBadRequest)
		o.post(absent+path, body).want(http.StatusNotFound)
	}
	o.upload(order, pdf, "documentId", id).want(http.StatusOK)
	o.upload(order, pdf, "documentId", id).want(http.StatusConflict)
	o.upload(order, "Text").want(http.StatusBadRequest)
	o.patch(order, transaction(id, 11)).want(http.StatusBadRequest)
	o.patch(absent, transaction(nobody, 6)).want(http.StatusNotFound)
	o.patch(order, transaction(id, 4)).want(http.StatusMethodNotAllowed)
	o.patch(order, transaction(id, 6)).want(http.StatusOK)
	o.get(order)
	file.wantAllOperations()
}
