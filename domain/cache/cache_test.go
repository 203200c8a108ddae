package cache

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestValueFollowsItsStamp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var c Stamped[int, int]
		stamp, loads := "a", 0
		want := func(when string, n int) {
			t.Helper()
			got, _ := c.Get(1, func() (string, error) { return stamp, nil }, func() (int, error) { loads++; return loads, nil })
			if got != n {
				t.Errorf("%s: load %d is in use, want %d", when, got, n)
			}
		}
		want("at first", 1)
		time.Sleep(trust)
		want("with the same stamp", 1)
		stamp = "b"
		want("just after another process's change", 1)
		time.Sleep(trust)
		want("a second later", 2)
		c.Forget(1)
		want("after an own change", 3)
	})
}
