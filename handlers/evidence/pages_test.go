package evidence

import "testing"

func TestNoTenantTakesAllDownloads(t *testing.T) {
	var p Pages
	for i, c := range []struct {
		tenant  int64
		allowed bool
	}{{1, true}, {1, true}, {1, false}, {2, true}, {3, true}, {4, false}} {
		if p.begin(c.tenant) != c.allowed {
			t.Errorf("download %d, of tenant %d: want %t", i, c.tenant, c.allowed)
		}
	}
	if p.end(1); !p.begin(4) {
		t.Error("a finished download still counts")
	}
}
