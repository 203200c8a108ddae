package report

import (
	"runtime"
	"testing"
)

func TestOneWorksOneWaitsAndTheRestGoAway(t *testing.T) {
	var busy turnstile
	leave, _ := busy.beNext("pack")
	second := make(chan bool)
	go func() {
		_, ok := busy.beNext("pack")
		second <- ok
	}()
	for waiting := 0; waiting == 0; runtime.Gosched() {
		busy.mu.Lock()
		waiting = busy.inside["pack"]
		busy.mu.Unlock()
	}
	if _, ok := busy.beNext("pack"); ok {
		t.Error("a third worker was let in")
	}
	if leave(); !<-second {
		t.Error("the second worker did not get its turn")
	}
}
