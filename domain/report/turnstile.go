package report

import "sync"

// turnstile bounds how many workers of this process one key occupies, so that
// a slow receiver does not hold up other tenants.
type turnstile struct {
	turns  sync.Map // of *sync.Mutex
	mu     sync.Mutex
	inside map[string]int
}

func (t *turnstile) enter(key string, most int) (leave func(), ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.inside[key] >= most {
		return nil, false
	}
	if t.inside == nil {
		t.inside = map[string]int{}
	}
	t.inside[key]++
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.inside[key]--; t.inside[key] == 0 {
			delete(t.inside, key)
		}
	}, true
}

// beNext waits until a key is free and takes it, unless another worker is waiting for it already.
func (t *turnstile) beNext(key string) (leave func(), ok bool) {
	stopWaiting, ok := t.enter(key, 1)
	if !ok {
		return nil, false
	}
	defer stopWaiting()
	stored, _ := t.turns.LoadOrStore(key, &sync.Mutex{})
	turn := stored.(*sync.Mutex)
	turn.Lock()
	return turn.Unlock, true
}
