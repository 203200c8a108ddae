package aval_test

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/google/uuid"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/domain/aval"
	"meldeportal/domain/report"
	sandbox "meldeportal/sandbox/aval"
)

type object = map[string]any

const (
	pdf      = "%PDF-1.4\n1 0 obj<<>>endobj\n%%EOF\n"
	someTime = "2030-05-06T07:00:00Z"
)

// outsider is a partner's system that calls the tenant waste, as demo.json describes it.
type outsider struct {
	*apptest.Portal
	t     *testing.T
	token string
	waste *demo.Story
	// seen is told of every call.
	seen func(method, path, contentType string, body []byte, a answer)
}

type answer struct {
	t      *testing.T
	status int
	header http.Header
	body   string
}

func newOutsider(t *testing.T, options ...apptest.Option) *outsider {
	t.Parallel()
	o := &outsider{Portal: apptest.New(t, options...), t: t}
	o.waste = o.Tell(demo.Waste, account.Clerk)
	info := o.Info.AvaL
	o.token = o.fetchToken(info["token_url"], info["client_id"], info["client_secret"], info["audience"])
	return o
}

func (o *outsider) fetchToken(address, client, secret, audience string) string {
	o.t.Helper()
	var issued struct {
		Token string `json:"access_token"`
	}
	page := o.Browser().Post(address, url.Values{"grant_type": {aval.UMATicket}, "client_id": {client}, "client_secret": {secret}, "audience": {audience}})
	o.Must(json.Unmarshal([]byte(page.WantStatus(http.StatusOK).Body), &issued))
	return issued.Token
}

// as returns the outsider with another token.
func (o *outsider) as(token string) *outsider {
	other := *o
	other.token = token
	return &other
}

func (o *outsider) tokenOf(client, audience string) string {
	return o.fetchToken(o.Info.AvaL["token_url"], client, sandbox.Secret(client), audience)
}

func (o *outsider) do(method, path, contentType string, body []byte) answer {
	o.t.Helper()
	r, err := http.NewRequestWithContext(o.t.Context(), method, o.Info.AvaL["base_url"]+path, bytes.NewReader(body))
	o.Must(err)
	r.Close = true
	r.Header.Set("Authorization", "Bearer "+o.token)
	r.Header.Set("Content-Type", contentType)
	response, err := http.DefaultClient.Do(r)
	o.Must(err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	o.Must(err)
	a := answer{o.t, response.StatusCode, response.Header, string(content)}
	if o.seen != nil {
		o.seen(method, path, contentType, body, a)
	}
	return a
}

// send takes JSON as a value or as text.
func (o *outsider) send(method, path string, body any) answer {
	o.t.Helper()
	text, ok := body.(string)
	if !ok {
		raw, err := json.Marshal(body)
		o.Must(err)
		text = string(raw)
	}
	return o.do(method, path, "application/json", []byte(text))
}

func (o *outsider) post(path string, body any) answer  { return o.send(http.MethodPost, path, body) }
func (o *outsider) patch(path string, body any) answer { return o.send(http.MethodPatch, path, body) }
func (o *outsider) get(path string) answer             { return o.do(http.MethodGet, path, "", nil) }

// upload sends a document; parts replace the usual ones, and an empty one is left out.
func (o *outsider) upload(order, content string, parts ...string) answer {
	fields := map[string]string{"documentId": uuid.NewString(), "filename": "Schein.pdf", "documentType": "AD.1.101"}
	for i := 0; i < len(parts); i += 2 {
		fields[parts[i]] = parts[i+1]
	}
	var body bytes.Buffer
	w := multipart.NewWriter(&body)
	for name, value := range fields {
		if value != "" {
			o.Must(w.WriteField(name, value))
		}
	}
	file, _ := w.CreateFormFile("file", "upload")
	_, _ = io.WriteString(file, content)
	o.Must(w.Close())
	return o.do(http.MethodPost, order+"/avaldocuments", w.FormDataContentType(), body.Bytes())
}

func (a answer) want(status int, texts ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("got %d, want %d: %s", a.status, status, a.body)
	}
	for _, text := range texts {
		if !strings.Contains(a.body, text) {
			a.t.Fatalf("the answer lacks %q: %s", text, a.body)
		}
	}
	return a
}

func (a answer) object() (o object) {
	a.t.Helper()
	if err := json.Unmarshal([]byte(a.want(http.StatusOK).body), &o); err != nil {
		a.t.Fatal(err)
	}
	return o
}

// record returns waste's record with the AvaL id at the end of a path.
func (o *outsider) record(path string) report.Record {
	o.t.Helper()
	kind := aval.MatchingKind
	if strings.Contains(path, "avaltransactions") {
		kind = aval.OrderKind
	}
	r := o.waste.Counterpart(report.Record{Kind: kind, Index: report.Index{Key: idOf(path)}})
	o.Must(o.waste.Err)
	return r
}

func idOf(path string) string { return path[strings.LastIndex(path, "/")+1:] }

// match returns the path of a confirmed matching in which the outsider has a role.
func (o *outsider) match(role aval.Side) string {
	o.t.Helper()
	id := uuid.NewString()
	o.post("/avalmatchings", object{"id": id, "state": 1, string(role): object{"material": "Papier", "materialUnit": "to"}, string(role.Other()): object{}}).want(http.StatusOK)
	o.waste.Step(o.record(id), aval.Confirm, nil)
	o.Must(o.waste.Err)
	return "/avalmatchings/" + id
}

// transaction returns a body that has all that any state needs.
func transaction(id string, state int) object {
	period := object{"start": someTime, "end": someTime}
	return object{
		"id": id, "state": state, "operationPeriod": period, "serviceAmount": 1,
		"plannedFulfillmentPeriod": period, "fulfillmentTimestamp": someTime, "complaintReason": "AV.1.104",
	}
}

// open returns the path of a new transaction.
func (o *outsider) open(matching string, state int) string {
	o.t.Helper()
	id := uuid.NewString()
	o.post(matching+"/avaltransactions", object{
		"id": id, "state": state, "serviceAmount": 1,
		map[int]string{1: "operationPeriod", 7: "plannedFulfillmentPeriod"}[state]: object{"start": someTime, "end": someTime},
	}).want(http.StatusOK)
	return matching + "/avaltransactions/" + id
}

func contract(id string) object {
	return object{
		"id": id, "state": "NEW", "groupId": uuid.NewString(), "period": object{"start": "2020-01-01T00:00:00+01:00", "end": "2099-01-01T00:00:00Z"},
		"taskSite": object{
			"name": "Probe KG", "street": "Testgasse 8", "postalCode": "4600", "city": "Wels", "country": "AT",
			"referenceSource": "SENDER", "siteReference": "17", "geoLatitude": 48.16,
		},
		"service": "AL.1.13.19.0", "serviceUom": "AE.1.400", "cycleInterval": "AZ.1.02.0.0.0", "price": 12.5, "priceReference": "FLAT",
		"requiredDocuments": []string{"AD.1.101"}, "requiredDeviationDocuments": []string{}, "needServiceResponse": true, "needPurchaseOrder": false,
	}
}
