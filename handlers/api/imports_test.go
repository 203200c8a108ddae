package api_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/cmd/portal/demo"
	"meldeportal/domain/sheet"
	"meldeportal/handlers/api"
)

func TestEverySampleIsAcceptedAndAgainChangesNothing(t *testing.T) {
	t.Parallel()
	p := apptest.New(t, apptest.WithStories)
	for _, sample := range []struct{ tenant, name, records string }{
		{demo.Waste, "begleitscheine.csv", "3"}, {demo.Waste, "ebsm-meldung.xml", "1"},
		{demo.Grants, "foerderfaelle.csv", "3"}, {demo.Grants, "auszahlungen.csv", "3"}, {demo.Grants, "tdb-uebermittlung.xml", "1"},
	} {
		c, content := clientOf(t, p, sample.tenant), apptest.Sample(t, sample.name)
		for _, outcome := range []string{"new", "unchanged"} {
			status := c.imported("?submit=true", content).
				want(http.StatusOK, "records="+sample.records, outcome+"="+sample.records, "invalid=0", "accepted="+sample.records, "rejected=0", "findings/#=0")
			if rows := c.get("/imports/" + status.at("id") + "/rows"); t.Failed() {
				t.Fatalf("%s: %s", sample.name, rows.Body)
			}
		}
	}
}

func TestImportPreviewConfirmAndUndo(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c := clientOf(t, p, demo.Waste)
	table := bytes.Replace(apptest.Sample(t, "begleitscheine.csv"), []byte("24.11.2026"), []byte("31.02.2026"), 1)
	path := "/imports/" + c.imported("?preview=true", table).want(http.StatusOK, "state=preview", "new=2", "invalid=1").at("id")
	c.get("/records?kind=ebsm").want(http.StatusOK, "items/#=0")
	c.get(path+"/rows?outcome=faulty").want(http.StatusOK, "items/#=1", "items/0/line=3", "items/0/findings/0/cell=K3", "items/0/findings/0/field=start")
	c.get(path+"/rows?limit=2&cursor="+c.get(path+"/rows?limit=2").at("next")).want(http.StatusOK, "items/0/position=3", "next=")
	clientOf(t, p, demo.Grants).get(path).want(http.StatusNotFound)

	c.post(path+"/confirm", nil).want(http.StatusAccepted)
	c.until(path, "done=true").want(http.StatusOK, "states/draft=2", "accepted=0")
	c.post(path+"/undo", nil).want(http.StatusAccepted)
	c.until(path, "state=undone")
	c.get("/records?kind=ebsm").want(http.StatusOK, "items/#=0")

	sent := c.imported("?submit=true", table).want(http.StatusOK, "accepted=2", "invalid=1")
	c.post("/imports/"+sent.at("id")+"/undo", nil).want(http.StatusConflict)
}

func TestUploadsThatAreRefused(t *testing.T) {
	t.Parallel()
	p := apptest.New(t)
	c, sample := clientOf(t, p, demo.Waste), apptest.Sample(t, "begleitscheine.csv")
	c.upload("", []byte("a;b\n1;2")).want(http.StatusUnprocessableEntity, "errors/0/field=kind")
	c.upload("", apptest.Sample(t, "foerderfaelle.csv")).want(http.StatusUnprocessableEntity).Want("area TDB")
	c.upload("?submit=perhaps", sample).want(http.StatusUnprocessableEntity, "errors/0/field=submit")
	c.post("/imports", "{}").want(http.StatusUnprocessableEntity, "errors/0/field=file")

	// The stated length alone is enough for a refusal, so nothing has to be sent.
	huge, refusal := httptest.NewRequestWithContext(t.Context(), http.MethodPost, api.Base+"/imports", nil), httptest.NewRecorder()
	huge.Header, huge.ContentLength = c.Header.Clone(), 2*sheet.MaxBytes
	if p.Handler.ServeHTTP(refusal, huge); refusal.Code != http.StatusRequestEntityTooLarge || !strings.Contains(refusal.Body.String(), "100 MB") {
		t.Errorf("a huge file gets %d %s", refusal.Code, refusal.Body)
	}
	long := "Nummer;Abfallart\n" + strings.Repeat("1\n", sheet.MaxRows+1)
	c.imported("", []byte(long)).want(http.StatusOK, "state=failed", "records=0").Want("more than 500,000 rows")

	c.Header.Set("Idempotency-Key", "monday")
	first := c.upload("", sample).want(http.StatusAccepted)
	c.upload("", sample).want(http.StatusAccepted, "id="+first.at("id"))
	c.upload("", append(sample, '\n')).want(http.StatusUnprocessableEntity)
}
