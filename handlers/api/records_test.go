package api_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/account"
	"meldeportal/handlers/api"
)

func note(p *apptest.Portal) object {
	day := p.Clock.Today().AddDays(-2)
	return object{
		"waste.type": "54102", "waste.mass": 1.234, "waste.method": "Messung", "sender.gln": "9008390167465", "loading.postcode": 4840,
		"receiver.gln": demo.WasteGLN, "unloading.postcode": "4860", "carriers.1.gln": "9008390233214", "carriers.1.mode": "Straße",
		"start": day, "received": day, "remark": "Fass", "pop": false,
	}
}

func TestARecordIsCreatedCorrectedAndFollowed(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c := clientOf(t, p, demo.Waste)
	c.get("/kinds").want(http.StatusOK, "items/0/name=ebsm", "items/0/fields/0/path=waste.type")
	created := c.post("/records", object{"kind": "ebsm", "fields": note(p), "submit": true}).
		want(http.StatusCreated, "state=queued", "fields/waste.mass=1.234", "fields/waste.type=9008390019559", "labels/waste.type=54102 Altöle")
	path := strings.TrimPrefix(created.Header.Get("Location"), api.Base)
	c.until(path, "state=accepted").want(http.StatusOK, "delivery/environment=sandbox", "delivery/messages/0/state=done")
	feed := c.get("/changes").want(http.StatusOK, "items/0/event=saved", "items/1/event=queued", "items/0/record="+created.at("id"))
	c.get("/changes?cursor="+feed.at("next")).want(http.StatusOK, "items/#=0", "next="+feed.at("next"))

	change := object{"revision": 1, "fields": object{"waste.mass": "80", "remark": nil}}
	c.call(http.MethodPatch, path, change).want(http.StatusUnprocessableEntity, "errors/0/field=reason")
	change["reason"] = "nachgewogen"
	c.call(http.MethodPatch, path, change).want(http.StatusOK, "state=draft", "revision=2", "fields/remark=", "fields/loading.postcode=4840")
	change["fields"] = object{"waste.mass": 81}
	c.call(http.MethodPatch, path, change).want(http.StatusConflict)
	c.post(path+"/submit", object{"revision": 2}).want(http.StatusOK)
	c.until(path, "accepted_revision=2")
	c.get(path+"/revisions").want(http.StatusOK, "items/1/reason=nachgewogen", "items/1/author=Demo Administration (API: demo.json)")
	c.get("/changes?limit=1&cursor="+feed.at("next")).want(http.StatusOK, "items/#=1", "items/0/event=saved", "items/0/revision=2")

	draft := c.post("/records", object{"kind": "ebsm"}).want(http.StatusCreated, "findings/0/rule=EBSM-required")
	first := c.get("/records?kind=ebsm&limit=1").want(http.StatusOK, "items/0/id="+draft.at("id"))
	c.get("/records?kind=ebsm&limit=1&cursor="+first.at("next")).want(http.StatusOK, "items/0/id="+created.at("id"), "next=")
	c.get("/records?kind=ebsm&q=altoele&state=accepted").want(http.StatusOK, "items/#=1")
	c.post("/records/"+draft.at("id")+"/recall", nil).want(http.StatusConflict)
	c.post("/records/"+draft.at("id")+"/discard", nil).want(http.StatusOK, "state=discarded")

	stranger := clientOf(t, p, demo.Grants)
	stranger.get(path).want(http.StatusNotFound)
	stranger.post(path+"/discard", nil).want(http.StatusNotFound)
	stranger.get("/changes").want(http.StatusOK, "items/#=0")
}

func TestAGrantCaseIsDeleted(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c := clientOf(t, p, demo.Grants)
	path := "/records/" + c.post("/records", object{"kind": "tdb-case", "fields": demo.Case(1, string(p.Clock.Today())), "submit": true}).want(http.StatusCreated).at("id")
	c.until(path, "state=accepted")
	c.post(path+"/delete", object{"reason": "doppelt"}).want(http.StatusOK, "deletion=true")
	c.post(path+"/submit", nil).want(http.StatusOK)
	c.until(path, "state=cancelled")
}

func TestBadRequestsNameTheirFieldsAndStoreNothing(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c := clientOf(t, p, demo.Waste)
	for body, want := range map[string][]string{
		`{"kind":"ebsm","fields":{"colour":"red","waste.mass":"1,234","start":[1]}}`: {"errors/0/field=colour", "errors/1/field=start", "errors/2/field=waste.mass"},
		`{"kind":"ebsm","fields":{"waste.mass":0},"submit":true}`:                    {"errors/0/rule=EBSM-required", "errors/1/severity=error"},
		`{"kind":"tdb-case"}`:            {"errors/0/field=kind"},
		`{"kind":"ebsm","submit":"yes"}`: {"errors/0/field=submit"},
	} {
		c.post("/records", body).want(http.StatusUnprocessableEntity, want...)
	}
	for _, body := range []string{`{"kind":`, `{"kind":"ebsm","sumbit":true}`, `[]`, `{"kind":"ebsm"}{}`, strings.Repeat(`{"fields":`, 20_000)} {
		c.post("/records", body).want(http.StatusBadRequest)
	}
	c.post("/records", strings.Repeat(" ", 1<<20+1)).want(http.StatusRequestEntityTooLarge)
	c.get("/records?kind=ebsm&limit=501").want(http.StatusUnprocessableEntity, "errors/0/field=limit")
	c.get("/records?kind=ebsm&sate=draft").want(http.StatusUnprocessableEntity, "errors/0/field=sate")
	c.get("/records?kind=ebsm").want(http.StatusOK, "items/#=0")
	c.Header.Set("Accept-Language", "de-AT")
	c.get("/records/x").want(http.StatusNotFound).Want("gibt es nicht")
	c.Get(api.Base + "/nothing").WantStatus(http.StatusNotFound).Want("openapi.json")
}

func TestIdempotencyKey(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c, body := clientOf(t, p, demo.Waste), object{"kind": "ebsm", "fields": note(p)}
	c.Header.Set("Idempotency-Key", "weighing-17")
	c.post("/records", object{"kind": "nothing"}).want(http.StatusUnprocessableEntity)
	first := c.post("/records", body).want(http.StatusCreated)
	p.Restart()
	if again := c.post("/records", body).want(http.StatusCreated); again.Body != first.Body || again.Header.Get("Idempotent-Replayed") != "true" {
		t.Errorf("the repetition is answered with %v %s", again.Header, again.Body)
	}
	c.post("/records", object{"kind": "ebsm"}).want(http.StatusUnprocessableEntity).Want("different request")
	c.get("/records?kind=ebsm").want(http.StatusOK, "items/#=1")
}

func TestTokens(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	admin := p.Login(demo.Waste, account.Admin)
	issue := func(fill apptest.Fill) (*client, string) {
		_, secret, _ := strings.Cut(admin.Get("/t/waste/tokens").Press("Token erstellen", fill).Text(), "mp_")
		secret = "mp_" + strings.Fields(secret)[0]
		return newClient(t, p, secret), secret
	}
	admin.Get("/t/waste/tokens").Press("Token erstellen", apptest.Fill{"name": "ERP", "expires": "1.1.2020"}).Want("zwischen heute")
	brief, _ := issue(apptest.Fill{"name": "Waage", "expires": string(p.Clock.Today())})
	reader, secret := issue(apptest.Fill{"name": "Controlling", "role": "reader"})
	reader.get("/kinds").want(http.StatusOK)
	reader.post("/records", object{"kind": "ebsm"}).want(http.StatusForbidden)
	tokens, err := p.Tokens.List(t.Context(), p.As(demo.Waste, account.Admin))
	if p.Must(err); strings.Contains(tokens[0].Hash+p.Log(), secret) {
		t.Error("the secret is stored or logged")
	}
	admin.Get("/t/waste/tokens").Lack(secret).Press("Widerrufen", nil).Want("ist widerrufen")
	reader.get("/kinds").want(http.StatusUnauthorized).Want("revoked")
	newClient(t, p, "mp_guess").get("/kinds").want(http.StatusUnauthorized)

	brief.get("/kinds").want(http.StatusOK)
	p.Advance(25 * time.Hour)
	brief.get("/kinds").want(http.StatusUnauthorized).Want("expired")

	// A token follows its maker's rights.
	c, maker := clientOf(t, p, demo.Waste), p.As(demo.Waste, account.Admin)
	m, err := p.DB.Membership(t.Context(), maker.Tenant.ID, maker.UserID)
	p.Must(err)
	m.Role = account.Reader
	p.Must(p.DB.SaveMembership(t.Context(), m))
	c.post("/records", object{"kind": "ebsm"}).want(http.StatusForbidden)
	m.Disabled = true
	p.Must(p.DB.SaveMembership(t.Context(), m))
	c.get("/kinds").want(http.StatusUnauthorized)
}

func TestATokenIsNoSecondPairOfEyes(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	tenant := p.As(demo.Waste, account.Admin).Tenant
	tenant.FourEyes = true
	p.Must(p.DB.UpdateTenant(t.Context(), tenant))
	c := clientOf(t, p, demo.Waste)
	id := c.post("/records", object{"kind": "ebsm", "fields": note(p), "submit": true}).want(http.StatusCreated, "state=prepared").at("id")
	c.post("/records/"+id+"/submit", nil).want(http.StatusForbidden)
	c.post("/records/"+id+"/recall", nil).want(http.StatusOK, "state=draft")
}

func TestRateLimit(t *testing.T) {
	t.Parallel()
	now := time.Now()
	p := apptest.New(t, func(o *demo.Options) { o.Clock = func() time.Time { return now } })
	c := clientOf(t, p, demo.Waste)
	for range api.Burst {
		c.Get(api.Base + "/changes").WantStatus(http.StatusOK)
	}
	if refused := c.get("/changes").want(http.StatusTooManyRequests); refused.Header.Get("Retry-After") == "" {
		t.Error("Retry-After is missing")
	}
	clientOf(t, p, demo.Grants).get("/changes").want(http.StatusOK)
}
