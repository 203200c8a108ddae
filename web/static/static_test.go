package static

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestOnlyTheCurrentAddressIsCachedForGood(t *testing.T) {
	for address, want := range map[string]string{
		URL("portal.css"):          "public, max-age=31536000, immutable",
		"/static/older/portal.css": "",
	} {
		w := httptest.NewRecorder()
		Serve(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, address, nil))
		if got := w.Header().Get("Cache-Control"); got != want || w.Code != http.StatusOK || w.Body.Len() == 0 {
			t.Errorf("%s has status %d, %d bytes and Cache-Control %q", address, w.Code, w.Body.Len(), got)
		}
	}
}
