// Package cache keeps what is costly to load and rarely changes.
package cache

import (
	"sync"
	"time"
)

// trust is how long a value is used without asking for its stamp, and so how
// long another process's change can go unnoticed.
const trust = time.Second

// Stamped holds values for as long as their stamps in the database stay the
// same. The zero Stamped is empty and ready.
type Stamped[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]entry[V]
	// epoch keeps a load that Forget overtook from being trusted.
	epoch int
}

type entry[V any] struct {
	value   V
	stamp   string
	checked time.Time
}

// Get returns a key's value. stamp must be cheap, and change with whatever load reads.
func (c *Stamped[K, V]) Get(key K, stamp func() (string, error), load func() (V, error)) (V, error) {
	c.mu.Lock()
	e, held := c.entries[key]
	epoch := c.epoch
	c.mu.Unlock()
	if held && time.Since(e.checked) < trust {
		return e.value, nil
	}
	// No lock is held here, because the caller may be inside a transaction that others wait for.
	current, err := stamp()
	if err == nil && (!held || current != e.stamp) {
		e.value, err = load()
	}
	if err != nil {
		return e.value, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries == nil {
		c.entries = map[K]entry[V]{}
	}
	if c.epoch == epoch {
		c.entries[key] = entry[V]{e.value, current, time.Now()}
	}
	return e.value, nil
}

// Forget makes this process see its own change at once.
func (c *Stamped[K, V]) Forget(key K) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.entries, key)
	c.epoch++
}
