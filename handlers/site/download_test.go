package site

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"meldeportal/domain/fault"
)

func TestNoTenantTakesAllDownloads(t *testing.T) {
	var d downloads
	for i, c := range []struct {
		tenant  int64
		allowed bool
	}{{1, true}, {1, true}, {1, false}, {2, true}, {3, true}, {4, false}} {
		if d.begin(c.tenant) != c.allowed {
			t.Errorf("download %d, of tenant %d: want %t", i, c.tenant, c.allowed)
		}
	}
	if d.end(1); !d.begin(4) {
		t.Error("a finished download still counts")
	}
}

func TestAStreamHoldsItsPlaceAndCanFailBeforeItsFirstByte(t *testing.T) {
	r := &Request{Request: httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil), site: &Site{}}
	w := httptest.NewRecorder()
	var nested func(io.Writer) error
	nested = func(io.Writer) error { return r.Stream(w, "a.csv", "text/csv", nested) }
	if err := nested(nil); !fault.Is(err, fault.TooMany) {
		t.Errorf("downloads without end fail with %v", err)
	}
	if len(w.Header()) > 0 || len(r.site.downloads.tenants) > 0 {
		t.Errorf("the refusal leaves the headers %v and the downloads %v", w.Header(), r.site.downloads.tenants)
	}
}
